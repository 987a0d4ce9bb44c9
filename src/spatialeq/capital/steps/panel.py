"""The step that builds the panel."""

from pathlib import Path

from spatialeq.capital.data.panel import build_panel
from spatialeq.capital.settings import Sample
from spatialeq.sources.irs.interstate import (
    read_state_matrices,
    rebuild_state_matrix,
    unlisted_flows,
)
from spatialeq.sources.reading import read_by_year
from spatialeq.storage import read_table, write_arrays


def make_panel(
    tables: list[Path],
    county_flows: list[Path],
    pattern_flows: list[Path],
    state_flows: list[Path],
    acs_flows: list[Path],
    sample: Sample,
    period_years: int,
    panel: Path,
) -> None:
    pattern = unlisted_flows(*map(read_table, pattern_flows)) if pattern_flows else None
    migration = {
        year: ("IRS county files", rebuild_state_matrix(table, pattern=pattern))
        for year, table in read_by_year(county_flows).items()
    }
    for source, paths in ("IRS state files", state_flows), ("ACS", acs_flows):
        migration |= {year: (source, moves) for year, moves in read_state_matrices(paths).items()}
    named = {path.stem: read_table(path) for path in tables}
    write_arrays(build_panel(named, migration, sample, period_years), panel)
