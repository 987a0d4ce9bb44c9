"""The balanced growth path (Section 5)."""

import numpy as np
import xarray as xr

from spatialeq.errors import DataError
from spatialeq.housing.model.economy import (
    Economy,
    balanced_rent_to_price,
    log_wage,
    migration_shares,
)
from spatialeq.housing.model.paths import in_levels
from spatialeq.housing.model.period import Period
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.connected import main_component
from spatialeq.numerics.fixed_point import fixed_point
from spatialeq.sources.user.notes import listed


def balanced_path(economy: Economy) -> xr.Dataset:
    """The balanced growth path (Section 5).

    Parameters
    ----------
    economy : Economy

    Returns
    -------
    Dataset
        Each location's levels in year 0, in the units of the data, and the `migration` shares.
    """
    year = balanced_year(economy)
    labels = {"origin": economy.locations.to_numpy(), "destination": economy.locations.to_numpy()}
    shares = xr.DataArray(_shares(economy, year), labels, list(labels))
    return in_levels(economy, [year], [0]).squeeze("year", drop=True).assign(migration=shares)


def balanced_year(economy: Economy) -> Period:
    """Year 0 of the path on which each location's arrivals equal its departures (eqs. 47-54)."""
    _require_connected(economy)
    p, size = economy.parameters, len(economy.locations)
    rent_push = p.housing_share * economy.traits["land_share"] * p.wage_to_productivity
    crowding = p.migration_elasticity * (p.wage_to_crowding + rent_push)  # φ of eq. 55
    away = economy.routes * ~np.eye(size, dtype=bool)

    def update(log_population: Array) -> Array:
        appeal = _appeal(economy, _given(economy, log_population))
        pull = np.exp(appeal - appeal.max())
        elsewhere = away @ pull
        choosers = np.exp(log_population) / (elsewhere + economy.routes.diagonal() * pull)
        excess = np.log(pull * (choosers @ away) / (choosers * elsewhere))
        moved = log_population + 0.7 * excess / (1 + 2 * crowding)
        return moved + np.log(economy.population / np.exp(moved).sum())

    even = np.full(size, np.log(economy.population / size))
    solved = fixed_point(
        update,
        even,
        tolerance=1e-12,
        max_iterations=5000,
        memory=20,
        what="The balanced path",
        remedy="Check that enough people move between all parts of the economy.",
    )
    return _given(economy, solved.value, solved.residual)


def _given(economy: Economy, population: Array, residual: float = 0.0) -> Period:
    """The balanced prices and quantities that go with a log population (eqs. 50-54)."""
    p, traits = economy.parameters, economy.traits
    wage = log_wage(p, traits["log_productivity"], population)
    spending = np.log(p.housing_share) + wage + population
    yields = np.log(balanced_rent_to_price(p, traits["investment_cost"]))
    price = traits["land_share"] * (np.log(p.replacement) + spending - yields - traits["log_land"])
    in_use = spending - yields - price
    return Period(
        population=population,
        wage=wage,
        rent=price + yields,
        price=price,
        construction=in_use + np.log(p.replacement),
        stock=in_use + p.population_growth,
        net_migration=np.zeros_like(population),
        residual=residual,
    )


def _shares(economy: Economy, year: Period) -> Array:
    return migration_shares(economy.routes, _appeal(economy, year))


def _appeal(economy: Economy, year: Period) -> Array:
    p = economy.parameters
    return p.migration_elasticity * (year.wage - p.housing_share * year.rent)


def _require_connected(economy: Economy) -> None:
    if len(apart := economy.locations[~main_component(economy.routes)]):
        raise DataError(
            f"No chain of moves leads both to and from {listed(apart)}, so there "
            "is no one balanced path. Add their flows, or leave them out."
        )
