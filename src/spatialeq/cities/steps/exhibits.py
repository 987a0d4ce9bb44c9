"""The steps that show the model's results."""

from pathlib import Path

from spatialeq.cities.exhibits import results
from spatialeq.cities.parameters import Grid
from spatialeq.cities.settings import TypeTable
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table


def show_results(solved: list[Path], papers_solved: list[Path], sheet: Sheet) -> None:
    """Each list has the projections, then both calibrations' summaries, responses and declines."""
    for files, part in sheet.by_years(solved, None if papers_solved == solved else papers_solved):
        projections, *tables = map(read_table, files)
        results.show_results(projections, tables[:2], tables[2:4], tables[4:], part)


def show_types(
    panel: Path, summaries: list[Path], table: TypeTable, search_grid: Grid, sheet: Sheet
) -> None:
    calibrations = [read_table(path) for path in summaries]
    results.show_types(read_table(panel), calibrations, table, search_grid, sheet)


def show_uncertainty(
    draws: list[Path], summary: Path, responses: Path, projections: Path, sheet: Sheet
) -> None:
    batches = [read_table(path) for path in draws]
    solved = read_table(summary), read_table(responses), read_table(projections)
    results.show_uncertainty(batches, *solved, sheet)
