"""The step that writes this paper's part of the baseline `us-states`, with its places and map."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from spatialeq.capital.data.groups import group_of
from spatialeq.capital.data.panel import REFERENCE_YEAR, economy_in, history_in, irs_flows
from spatialeq.capital.estimate.migration import Elasticity
from spatialeq.capital.estimate.own_flows import estimate_migration
from spatialeq.capital.model.policy.history import History, implied_fundamentals
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Estimation
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.census.divisions import DIVISIONS
from spatialeq.sources.census.outlines import outlines as county_outlines
from spatialeq.sources.irs.interstate import read_state_matrices
from spatialeq.sources.states import CONTIGUOUS, STATES
from spatialeq.storage import read_arrays, read_table
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.boundaries import Boundaries, dissolve

_POSTAL = STATES["postal"][CONTIGUOUS]
Tables = dict[str, pd.DataFrame]


def write_states(
    year: str,
    panel: Path,
    outlines: Path,
    state_flows: list[Path],
    parameters: Parameters,
    estimation: Estimation,
    folder: Path,
) -> None:
    """`year` is one year, or the first and the last of a history, as in 1990-2015."""
    data = read_arrays(panel)
    options: dict[str, Any] = {}
    if "-" in year:
        when, last = map(int, year.split("-"))
        tables, note = _history(data, when, last, parameters)
    else:
        when = REFERENCE_YEAR if year == "default" else int(year)
        tables, note = _one_year(data, when, parameters)
        tables |= _yearly(data, state_flows, estimation)
        length, estimated = parameters.period_years, _estimated(tables, parameters)
        options = {"migration_years": length, "initial_years": length, "estimated": estimated}
    write_baseline(
        folder,
        tables,
        year=when,
        boundaries=_boundaries(read_table(outlines)),
        parameters={"capital": parameters.model_dump()},
        options={"capital": options | {"money": "millions of dollars"}},
        notes=[f"capital: {note} States' capital is imputed."],
    )


def _one_year(panel: xr.Dataset, when: int, parameters: Parameters) -> tuple[Tables, str]:
    """A year's tables, and a note on where they come from."""
    if when not in (years := panel.indexes["year"]):
        raise DataError(
            f"us-states has the years {years[0]} to {years[-1]}, and not {when}. Give another "
            "--year. The setting capital.sample.last_year can be raised as far as 2021."
        )
    economy, now = economy_in(panel, when, parameters), panel.sel(year=when)
    capital, length = now["capital"].to_numpy(), parameters.period_years
    initial = {"capital": capital / np.exp(economy.capital_growth), "next_capital": capital}
    tables = {
        "trade": _long(economy.trade[0]),
        "migration": _long(economy.migration),
        "initial": pd.DataFrame({"location": _POSTAL.to_numpy(), **initial}),
        "places": _places(now),
    }
    return tables, (
        f"trade is {now['trade_status'].item()} for {when}, and migration is "
        f"{now['migration_status'].item()}. Moves and investment are those of the {length} years "
        f"up to then, so year 0 has the people of {when - length}."
    )


def _estimated(tables: Tables, parameters: Parameters) -> dict[str, float]:
    rates = parameters.model_dump(include={"annual_discount_factor"})
    yearly = estimate_migration(tables["yearly_flows"], tables["yearly_wages"], **rates)
    elasticity = Elasticity(yearly["estimate"].item(), 0, 0)
    return {"migration_elasticity": elasticity.for_period(parameters)}


def _history(
    panel: xr.Dataset, first: int, last: int, parameters: Parameters
) -> tuple[Tables, str]:
    """As `_one_year`, for the periods from `first` to `last`."""
    history = history_in(panel, first, last, parameters)
    years, length = list(history.years), parameters.period_years
    places = _places(panel.sel(year=first)).drop(columns="gdp")
    stocks = panel["capital"].sel(year=first).to_numpy() * np.exp(history.capital())
    capital = pd.DataFrame(stocks, [*years, last + length], _POSTAL.to_numpy()).stack()
    status = pd.DataFrame({"year": years, "trade": panel["trade_status"].sel(year=years)})
    status["migration"] = panel["migration_status"].sel(year=np.add(years, length))

    def dated(flows: list[Array]) -> pd.DataFrame:
        tables = dict(zip(years, map(_long, flows), strict=True))
        return pd.concat(tables, names=["year"]).reset_index("year")

    tables = {
        "trade_history": dated([each.trade[0] for each in history.periods]),
        "migration_history": dated([each.migration for each in history.periods]),
        "capital_history": capital.rename_axis(["year", "location"]).reset_index(name="capital"),
        "places": places,
        "periods": status,
        "shocks": _shocks(history, places.set_index("location")["belt"]),
    }
    marks = "; ".join(f"{x.year}: {x.trade}, {x.migration}" for x in status.itertuples())
    fitted = "Trade is fitted to each year's GDP, and moves to its populations."
    return tables, f"trade and migration by period are {marks}. {fitted}"


def _shocks(history: History, belts: pd.Series) -> pd.DataFrame:
    """Each period's change in the fundamentals that the history implies, as a scenario table."""
    steps = implied_fundamentals(history).diff("year").rename(year="start")
    rows = pd.concat(
        steps[name].to_series().reset_index(name="value").assign(variable=name) for name in steps
    )
    rows = rows[rows["origin"].ne(rows["destination"]) & np.isfinite(rows["value"])]
    columns = ["variable", "location", "origin", "destination", "value", "start"]
    return rows[columns].assign(note=rows["location"].map(belts).to_numpy())


def _long(flows: Array) -> pd.DataFrame:
    pairs = pd.MultiIndex.from_product([_POSTAL, _POSTAL], names=["origin", "destination"])
    return pd.DataFrame({"value": flows.ravel()}, pairs).reset_index()


def _places(now: xr.Dataset) -> pd.DataFrame:
    states = STATES.loc[CONTIGUOUS].rename(columns={"postal": "location"}).reset_index(drop=True)
    return states.assign(
        division=states["location"].map(DIVISIONS),
        belt=group_of(states["location"]).to_numpy(),
        **{name: now[name].to_numpy() for name in ("lat", "lon", "population", "gdp")},
    )


def _yearly(panel: xr.Dataset, state_flows: list[Path], estimation: Estimation) -> Tables:
    """What `spatialeq estimate migration` takes: the data behind the replication's estimate."""
    flows = irs_flows(panel, read_state_matrices(state_flows))
    first, last = estimation.window
    wages = panel["real_income"].rename(resident_year="year").sel(year=slice(first - 1, last + 1))
    moves = [_long(flows[t]).assign(year=t) for t in sorted(flows) if first <= t <= last]
    return {
        "yearly_flows": pd.concat(moves, ignore_index=True),
        "yearly_wages": wages.to_series().dropna().rename("value").reset_index(),
    }


def _boundaries(table: pd.DataFrame) -> Boundaries:
    counties = county_outlines(table)
    states = {county: _POSTAL[county[:2]] for county in counties if county[:2] in _POSTAL}
    return {
        state: shapely.set_precision(outline.simplify(0.02), 1e-3)
        for state, outline in dissolve(counties, states).items()
    }
