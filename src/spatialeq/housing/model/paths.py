"""The economy through time, under given paths of productivity, land and intrinsic growth."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import DataError
from spatialeq.housing.model.economy import Economy, building_rate
from spatialeq.housing.model.period import Period, solve_period
from spatialeq.numerics.arrays import Array

LOGGED = ["population", "wage", "rent", "price", "construction", "stock"]


@dataclass(frozen=True)
class Forcing:
    """The exogenous variables, with years on the first axis and locations on the last."""

    log_productivity: Array
    log_land: Array
    growth: Array
    routes: Sequence[Array] | None = None
    """Each year's α^(−1/σ), if they are not the economy's."""


def trends(economy: Economy, years: int) -> Forcing:
    """Years 1, 2, ... without shocks (eqs. 41-44)."""
    p, time = economy.parameters, np.arange(1, years + 1)[:, None]
    return Forcing(
        economy.traits["log_productivity"] + p.productivity_growth * time,
        economy.traits["log_land"] + economy.land_growth * time,
        np.full((years, 1), p.population_growth),
    )


def simulate(economy: Economy, start: Period, forcing: Forcing) -> Iterator[Period]:
    """The years that follow `start`."""
    year = start
    for t, growth in enumerate(forcing.growth):
        routes = economy.routes if forcing.routes is None else forcing.routes[t]
        productivity, land = forcing.log_productivity[t], forcing.log_land[t]
        with np.errstate(all="ignore"):  # An overflow shows in the residual, which raises.
            year = solve_period(economy, year, growth, productivity, land, routes)
        yield year


def observed_year(economy: Economy, data: pd.DataFrame) -> Period:
    """The year whose `population`, `wage`, `rent` and `price` are these, by location.

    Houses in use follow from eq. 22, and those at the end of the year from eq. 33.
    """
    p, columns = economy.parameters, ["population", "wage", "rent", "price"]
    levels = data.reindex(economy.locations)[columns]
    if not (usable := (levels > 0).all(axis=1)).all():
        raise DataError(f"{usable.idxmin()} needs a positive {', '.join(columns)}.")
    population, wage, rent, price = np.log(levels.to_numpy(float).T)
    in_use = np.log(p.housing_share) + wage + population - rent
    building = building_rate(p, economy.traits["investment_cost"], np.exp(rent - price))
    stock = in_use + np.log(1 - p.depreciation + building)
    construction = economy.traits["log_land"] + economy.supply_elasticity * price
    return Period(population, wage, rent, price, construction, stock, 0 * population, 0.0)


def transition(economy: Economy, start: pd.DataFrame, years: int) -> xr.Dataset:
    """The path without shocks from an observed year.

    Parameters
    ----------
    economy : Economy
    start : DataFrame
        That year's `population`, `wage`, `rent` and `price`, by location.
    years : int

    Returns
    -------
    Dataset
        Levels by year and location, in the units of `start`.
    """
    path = simulate(economy, observed_year(economy, start), trends(economy, years))
    return in_levels(economy, path, range(1, years + 1))


def in_levels(economy: Economy, path: Iterable[Period], years: Iterable[int]) -> xr.Dataset:
    """One replication's variables by year and location, with the largest `residual`."""
    path, axes = list(path), ("year", "location")
    values = {name: np.exp([getattr(year, name) for year in path]) for name in LOGGED}
    values["output"] = values["wage"] * values["population"] / economy.parameters.labour_share
    values["net_migration"] = np.array([year.net_migration for year in path])
    return xr.Dataset(
        {name: (axes, array) for name, array in values.items()},
        {"year": list(years), "location": economy.locations.to_numpy()},
        {"residual": max(year.residual for year in path)},
    )
