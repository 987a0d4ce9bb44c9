"""The step that builds the panel of states."""

from pathlib import Path

import pandas as pd

from spatialeq.housing.data.flows import yearly_matrices
from spatialeq.housing.data.panel import join_panel
from spatialeq.report.sheet import Sheet
from spatialeq.sources.reading import read_by_year
from spatialeq.storage import read_table, write_arrays


def write_panel(
    tables: list[Path],
    county: list[Path],
    state: list[Path],
    first_year: int,
    last_training_year: int,
    last_year: int,
    panel: Path,
) -> tuple[pd.DataFrame, int]:
    """Returns the errors of the rebuilt flows, and the year that gave their pattern."""
    tidy = {path.stem: read_table(path) for path in tables}
    counties, states = read_by_year(county), read_by_year(state)
    matrices, errors = yearly_matrices(counties, states)
    years = pd.RangeIndex(first_year, last_year + 1, name="year")
    write_arrays(join_panel(tidy, matrices, years, last_training_year), panel)
    return errors, min(set(counties) & set(states))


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
    years = first_year, last_training_year, last_year
    errors, first = write_panel(tables, county, state, *years, panel)
    sheet.table(
        "rebuilt_flows",
        errors,
        title="State flows rebuilt from the county files, against the IRS's state files",
        note=f"Absolute errors over all routes. Out of sample: the method takes only {first}'s "
        "pattern of unlisted moves. Years further from it probably have larger errors.",
    )
