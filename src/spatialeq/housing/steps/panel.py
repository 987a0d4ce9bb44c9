"""The step that builds the panel of states."""

from pathlib import Path

import pandas as pd

from spatialeq.housing.data.flows import yearly_matrices
from spatialeq.housing.data.panel import join_panel
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table, write_arrays


def build_panel(
    tables: list[Path],
    county: list[Path],
    state: list[Path],
    first_year: int,
    last_training_year: int,
    last_year: int,
    panel: Path,
    sheet: Sheet,
) -> None:
    tidy = {path.stem: read_table(path) for path in tables}
    counties, states = _by_year(county), _by_year(state)
    matrices, errors = yearly_matrices(counties, states)
    years = pd.RangeIndex(first_year, last_year + 1, name="year")
    write_arrays(join_panel(tidy, matrices, years, last_training_year), panel)
    first = min(set(counties) & set(states))
    sheet.table(
        "rebuilt_flows",
        errors,
        title="State flows rebuilt from the county files, against the IRS's state files",
        note=f"Absolute errors over all routes. Out of sample: the method takes only {first}'s "
        "pattern of unlisted moves. Years further from it probably have larger errors.",
    )


def _by_year(paths: list[Path]) -> dict[int, pd.DataFrame]:
    return {int(table["year"].iloc[0]): table for table in map(read_table, paths)}
