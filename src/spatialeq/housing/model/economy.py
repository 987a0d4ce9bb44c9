"""A calibrated economy, and the equations that tie one location's prices to its quantities."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
import pandas as pd

from spatialeq.errors import DataError
from spatialeq.housing.parameters import Parameters
from spatialeq.numerics.arrays import Array

PROCESSES = ["factor_loading", "productivity_rho", "productivity_sigma", "land_rho", "land_sigma"]
TRAITS = ["land_share", "investment_cost", "log_productivity", "log_land", *PROCESSES]


@dataclass(frozen=True, eq=False)
class Economy:
    """A calibrated economy, as `calibrate` returns it. Levels are those of year 0.

    Parameters
    ----------
    parameters : Parameters
    regions : DataFrame
        By location: ϑ, θ, ln a, ln τκ, and the shock processes of eqs. 19, 21 and 27.
    route_costs : DataFrame
        ln α, with origins in rows: zero for staying, and infinite for a closed route.
    population : float
        Of all locations together, in persons.
    """

    parameters: Parameters
    regions: pd.DataFrame
    route_costs: pd.DataFrame
    population: float

    def __post_init__(self) -> None:
        if not all(self.locations.equals(axis) for axis in self.route_costs.axes):
            raise DataError("The route costs must list the regions' locations, in their order.")
        for name, values in self.traits.items():
            valid = np.isfinite(values)
            if name == "land_share":
                valid &= (values > 0) & (values < 1)
            if not valid.all():
                where = int(valid.argmin())
                raise DataError(f"{self.locations[where]}: {name} cannot be {values[where]:g}.")

    @property
    def locations(self) -> pd.Index:
        return self.regions.index

    @cached_property
    def traits(self) -> dict[str, Array]:
        return {name: self.regions[name].to_numpy(float) for name in TRAITS}

    @cached_property
    def routes(self) -> Array:
        """α^(−1/σ): the odds of each move against staying, between equally good places."""
        return np.exp(-self.parameters.migration_elasticity * self.route_costs.to_numpy(float))

    @cached_property
    def supply_elasticity(self) -> Array:
        """λ_p (eq. 25)."""
        return 1 / self.traits["land_share"] - 1

    @property
    def land_growth(self) -> Array:
        """g*_κ, the growth of new land that keeps the economy balanced (eq. 44)."""
        return balanced_land_growth(self.parameters, self.traits["land_share"])

    def with_parameters(self, **changes: Any) -> Self:
        """The same locations and route costs under other parameters."""
        return replace(self, parameters=self.parameters.replace(**changes))


def log_wage(p: Parameters, log_productivity: Any, log_population: Any) -> Any:
    """Labour demand (eq. 17)."""
    gain = p.wage_to_productivity * log_productivity
    return np.log(p.labour_share) + gain - p.wage_to_crowding * log_population


def implied_log_productivity(p: Parameters, wage: Any, population: Any) -> Any:
    """Labour demand, solved for ln a (eq. 69)."""
    return (np.log(wage) - log_wage(p, 0.0, np.log(population))) / p.wage_to_productivity


def log_real_wage(p: Parameters, wage: Any, rent: Any) -> Any:
    """Indirect utility, less its constant (eq. 11)."""
    return np.log(wage) - p.housing_share * np.log(rent)


def implied_investment_cost(p: Parameters, rent_to_price: Any) -> Any:
    """The θ at which landlords accept this yield on the balanced path (eq. 68)."""
    return 1 - 1 / (p.discount * (rent_to_price + 1 - p.depreciation))


def balanced_rent_to_price(p: Parameters, investment_cost: Any) -> Any:
    """Eq. 54."""
    return 1 / (p.discount * (1 - investment_cost)) - (1 - p.depreciation)


def building_rate(p: Parameters, investment_cost: Any, rent_to_price: Any) -> Any:
    """New houses over those in use, as landlords' saving demands them (eqs. 28 and 33)."""
    left = 1 - p.depreciation
    return p.patience * (1 - investment_cost) * (rent_to_price + left) - left


def balanced_land_growth(p: Parameters, land_share: Any) -> Any:
    """Eq. 44."""
    return p.population_growth - (1 / land_share - 1) * p.wage_growth


def migration_shares(routes: Array, appeal: Array) -> Array:
    """ρ (eq. 12), where `appeal` is each destination's log real wage over σ."""
    odds = routes * np.exp(appeal - appeal.max())
    return odds / odds.sum(axis=1, keepdims=True)
