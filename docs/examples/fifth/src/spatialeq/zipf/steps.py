"""What the rules call."""

from pathlib import Path

from spatialeq.zipf.estimate import rank_size_slope

from spatialeq.report.sheet import Sheet
from spatialeq.sources.bea.accounts import by_state
from spatialeq.storage import read_table


def show_slope(accounts: Path, year: int, sheet: Sheet) -> None:
    population = by_state(read_table(accounts), line=2).loc[year]
    sheet.table("sizes", population.rename("Persons").to_frame(), title="The states by size")
    sheet.score("zipf.slope", rank_size_slope(population), f"The states in {year}.")
