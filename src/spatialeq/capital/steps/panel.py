"""The step that builds the panel."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from spatialeq.capital.data.panel import build_panel
from spatialeq.capital.settings import Sample
from spatialeq.sources.irs.interstate import rebuild_state_matrix, state_matrix, unlisted_flows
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
    pattern = None
    if pattern_flows:
        county, state = map(read_table, pattern_flows)
        pattern = unlisted_flows(county, state)
    rebuild = partial(rebuild_state_matrix, pattern=pattern)
    sources: list[tuple[str, list[int], list[Path], Callable[..., Any]]] = [
        ("IRS county files", sample.irs_county_years, county_flows, rebuild),
        ("IRS state files", sample.irs_state_years, state_flows, state_matrix),
        ("ACS", sample.acs_years, acs_flows, state_matrix),
    ]
    migration = {
        year: (source, as_matrix(read_table(path)))
        for source, years, paths, as_matrix in sources
        for year, path in zip(years, paths, strict=True)
    }
    named = {path.stem: read_table(path) for path in tables}
    write_arrays(build_panel(named, migration, sample, period_years), panel)
