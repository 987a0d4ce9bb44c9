"""The same shocks in the `capital` model among states, commuting zones and counties."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.model.build import from_squares
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Model
from spatialeq.counties.regions import Regions
from spatialeq.counties.trade import county_trade
from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.states import CONTIGUOUS, STATES
from spatialeq.toolkit.aggregation import aggregate_flows


@dataclass(frozen=True)
class Case:
    """A level of aggregation, and a way to impute trade."""

    title: str
    level: str = "county"
    distance: float = 1.0
    """The factor on trade's elasticity to distance."""
    by_pair: bool = True


CASES = {
    "states": Case("States", "state"),
    "zones": Case("Commuting zones", "zone"),
    "counties": Case("Counties"),
    "flatter": Case("Counties; distance matters half as much", distance=0.5),
    "steeper": Case("Counties; distance matters half as much again", distance=1.5),
    "gravity": Case("Counties; shipments by pair of states unused", by_pair=False),
}
SHOCKS = ("state", "zone")
OUTCOMES = ("population", "capital")


def hit(places: pd.DataFrame, county: str, group: str) -> pd.Series:
    """Which counties share a `state` or a `zone` with one."""
    if county not in places.index:
        raise ConfigError(f"counties.county: {county} is no county of the 48 states and DC.")
    return places[group] == places.loc[county, group]


def respond(counties: Regions, case: Case, county: str, size: float, periods: int) -> xr.Dataset:
    """First-order responses in per cent, by `shock` and by county: each gets its location's.

    A location that is hit only in part gets the shock times that part's share of its GDP.
    """
    places = counties.places
    if case.distance != 1 or not case.by_pair:
        order = STATES["postal"][CONTIGUOUS]
        shipments = aggregate_flows(counties.square("trade"), places["state"]).loc[order, order]
        slope = case.distance * np.asarray(counties.about["trade_elasticity_to_distance"]).item()
        sales = county_trade(places, shipments.to_numpy(), slope, case.by_pair)
        counties = replace(counties, trade=sales)
    is_county = case.level == "county"
    regions = counties if is_county else counties.by(case.level)
    location = places.index.to_series() if is_county else places[case.level]
    flows = regions.square("trade"), regions.square("migration")
    model = Model(from_squares(*flows, migration_years=1, population=regions.places["population"]))

    found, residual = [], 0.0
    for group in SHOCKS:
        share = (places["gdp"] * hit(places, county, group)).groupby(location).sum()
        shock = Shock(productivity=size * share / regions.places["gdp"])
        path, last = model.path(shock, periods), model.long_run(shock)
        ends = {f"long_run_{name}": last[name] for name in OUTCOMES}
        found.append(100 * path[[*OUTCOMES, "worker_welfare"]].assign(ends))
        residual = max(residual, path.attrs["residual"])
    arrays = xr.concat(found, pd.Index(SHOCKS, name="shock", dtype=object))
    arrays = arrays.sel(location=location.to_numpy()).assign_coords(location=list(places.index))
    about = {"locations": len(regions.places), "slowest_half_life": model.half_lives.iloc[0]}
    return arrays.assign_attrs(about, residual=residual, notes=counties.about["notes"])


def years_to_half(path: Array, long_run: Array, years: Array) -> Array:
    """For each column, when it first covers half of its way; NaN if not within the path."""
    covered = path / long_run
    after, columns = (covered >= 0.5).argmax(axis=0), np.arange(path.shape[1])
    low, high = covered[after - 1, columns], covered[after, columns]
    when = years[after - 1] + (years[after] - years[after - 1]) * (0.5 - low) / (high - low)
    return np.where(after > 0, when, np.nan)


def compare(
    results: dict[str, xr.Dataset], people: pd.Series, where: pd.Series, shock: str
) -> pd.DataFrame:
    """A row for each case: the means over the people `where` the shock hits, and two spreads."""
    inside, everyone = (
        xr.DataArray(x.to_numpy(), dims="location") for x in (people * where, people)
    )
    finest, rows = results["counties"]["worker_welfare"].sel(shock=shock), {}
    for name, result in results.items():
        own = result.sel(shock=shock)
        mean = own.weighted(inside).mean("location")
        path, end = mean["population"].to_numpy(), mean["long_run_population"].to_numpy()
        gap = ((own["worker_welfare"] - finest) ** 2).weighted(everyone).mean() ** 0.5
        rows[CASES[name].title] = {
            "Locations": result.attrs["locations"],
            "Welfare there, %": float(mean["worker_welfare"]),
            "Welfare of all, %": float(own["worker_welfare"].weighted(everyone).mean()),
            "Population there, long run, %": float(end),
            "Years to half of that": years_to_half(path[:, None], end, own["years"].to_numpy())[0],
            "Slowest half-life, years": result.attrs["slowest_half_life"],
            "Welfare's RMS gap to counties', points": float(gap),
        }
    return pd.DataFrame(rows).T.rename_axis("Economy")
