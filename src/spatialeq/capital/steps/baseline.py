"""The step that writes this paper's part of the baseline `us-states`, with its places and map."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from spatialeq.capital.data.groups import group_of
from spatialeq.capital.data.panel import REFERENCE_YEAR, economy_in, irs_flows
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Estimation
from spatialeq.errors import DataError
from spatialeq.numerics.complex_step import Array
from spatialeq.sources.census.divisions import DIVISIONS
from spatialeq.sources.census.outlines import outlines as county_outlines
from spatialeq.sources.irs.interstate import state_matrix
from spatialeq.sources.states import CONTIGUOUS, STATES
from spatialeq.storage import read_arrays, read_table
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.boundaries import Boundaries, dissolve

_POSTAL = STATES["postal"][CONTIGUOUS]


def write_states(
    year: str,
    panel: Path,
    outlines: Path,
    state_flows: list[Path],
    parameters: Parameters,
    estimation: Estimation,
    folder: Path,
) -> None:
    data, when = read_arrays(panel), REFERENCE_YEAR if year == "default" else int(year)
    if when not in (years := data.indexes["year"]):
        raise DataError(
            f"us-states has the years {years[0]} to {years[-1]}, and not {when}. Give another "
            "--year, or raise capital.sample.last_year."
        )
    economy, now = economy_in(data, when, parameters), data.sel(year=when)
    capital, length = now["capital"].to_numpy(), parameters.period_years
    initial = {"capital": capital / np.exp(economy.capital_growth), "next_capital": capital}
    tables = {
        "trade": _long(economy.trade[0]),
        "migration": _long(economy.migration),
        "initial": pd.DataFrame({"location": _POSTAL.to_numpy(), **initial}),
        "places": _places(now),
        **_yearly(data, state_flows, estimation),
    }
    note = (
        f"capital: trade is {now['trade_status'].item()} for {when}, and migration is "
        f"{now['migration_status'].item()}. Moves and investment are those of the {length} years "
        "up to then. States' capital is imputed."
    )
    write_baseline(
        folder,
        tables,
        year=when,
        boundaries=_boundaries(read_table(outlines)),
        parameters={"capital": parameters.model_dump()},
        options={"capital": {"migration_years": length, "initial_years": length}},
        notes=[note],
    )


def _long(flows: Array) -> pd.DataFrame:
    pairs = pd.MultiIndex.from_product([_POSTAL, _POSTAL], names=["origin", "destination"])
    return pd.DataFrame({"value": flows.ravel()}, pairs).reset_index()


def _places(now: xr.Dataset) -> pd.DataFrame:
    states = STATES.loc[CONTIGUOUS].rename(columns={"postal": "location"}).reset_index(drop=True)
    return states.assign(
        division=states["location"].map(DIVISIONS),
        belt=group_of(states["location"]).to_numpy(),
        **{name: now[name].to_numpy() for name in ("lat", "lon", "population")},
    )


def _yearly(
    panel: xr.Dataset, state_flows: list[Path], estimation: Estimation
) -> dict[str, pd.DataFrame]:
    """What `spatialeq estimate migration` takes: the data behind the replication's estimate."""
    tables = zip(estimation.state_years, map(read_table, state_flows), strict=True)
    flows = irs_flows(panel, {year: state_matrix(table) for year, table in tables})
    first, last = estimation.window
    wages = panel["real_income"].rename(resident_year="year").sel(year=slice(first - 1, last + 1))
    return {
        "yearly_flows": pd.concat(
            [_long(flows[t]).assign(year=t) for t in sorted(flows) if first <= t <= last],
            ignore_index=True,
        ),
        "yearly_wages": wages.to_series().dropna().rename("value").reset_index(),
    }


def _boundaries(table: pd.DataFrame) -> Boundaries:
    counties = county_outlines(table)
    states = {county: _POSTAL[county[:2]] for county in counties if county[:2] in _POSTAL}
    return {
        state: shapely.set_precision(outline.simplify(0.02), 1e-3)
        for state, outline in dissolve(counties, states).items()
    }
