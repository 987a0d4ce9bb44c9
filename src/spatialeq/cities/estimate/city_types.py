"""The economy with a permanent type for each city in the data (Section 3.4).

A type's problem depends on its attractiveness ς and attachment ψ₁ alone, since its productivity κ
only scales it. So the planner's problem is solved on a small table of the two, each city is placed
in that table, and some cities are then solved outright to check.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.polynomial.chebyshev import chebpts1, chebvander2d

from spatialeq.cities.estimate.regressions import decompose, wide
from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.distribution import invariant_distribution
from spatialeq.cities.model.planner import resident_price, solve_planner
from spatialeq.cities.parameters import COARSE, Grid, Parameters
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point


@dataclass(frozen=True)
class CityTypes:
    """Each city's data and parameters; `solved_size` and `solved_effect` for those checked."""

    cities: pd.DataFrame
    residual: float

    @property
    def errors(self) -> tuple[float, float]:
        """The checked cities' largest errors in log size, and in the effect in points."""
        size = np.log(self.cities["solved_size"] / self.cities["size"])
        effect = self.cities["solved_effect"] - self.cities["effect"]
        return float(size.abs().max()), float(effect.abs().max())


def permanent_traits(panel: pd.DataFrame, parameters: Parameters) -> pd.DataFrame:
    """Each city's mean `size`, its `effect` in eq. 1, and ln κ as in footnote 25.

    Parameters
    ----------
    panel : DataFrame
        From `read_panel`.
    parameters : Parameters

    Returns
    -------
    DataFrame
        By city.
    """
    level = (1 - parameters.capital_share) * np.log(wide(panel, "wage"))
    level += np.log(wide(panel, "employment")) / parameters.elasticity
    traits = {
        "size": wide(panel, "population").mean(),
        "effect": decompose(panel, parameters.slope).groupby("city")["city_effect"].first(),
        "log_productivity": level.sub(level.mean(axis=1), axis=0).mean(),
    }
    return pd.DataFrame(traits).dropna()


def solve_type(parameters: Parameters, surplus: float, intercept: float, grid: Grid) -> Array:
    """A type's ln size for κ = 1 less a constant, ln effect and ln mean surplus."""
    own = parameters.with_migration(parameters.slope, parameters.recruiting_cost, intercept)
    policy = solve_planner(own, surplus, grid)
    cities = invariant_distribution(policy)
    motion = cities.motion
    size = cities.over_cities(np.exp(motion.log_population)) * surplus ** (-1 / own.crowding)
    arrivals = gross_flows.arrivals(motion.value, own)
    effect = cities.over_cities(arrivals - own.slope * motion.net_migration)
    mean = cities.over_people(policy.surplus(motion.gap), movers_in=True)
    return np.log([size, effect, mean])


def fit_types(
    traits: pd.DataFrame,
    parameters: Parameters,
    grid: Grid = COARSE,
    nodes: int = 5,
    checks: int = 5,
) -> CityTypes:
    """The ς and ψ₁ that give every city its size and effect, in general equilibrium.

    A city that often stops recruiting gets a lower ψ₁ than eq. 23 alone would give it.

    Parameters
    ----------
    traits : DataFrame
        From `permanent_traits`.
    parameters : Parameters
    grid : Grid, default COARSE
    nodes : int, default 5
        The types that are solved, between which the others are interpolated.
    checks : int, default 5
        The cities on which that interpolation is checked.

    Returns
    -------
    CityTypes
    """
    people = (traits["size"] / traits["size"].sum()).to_numpy()
    scale = parameters.elasticity * traits["log_productivity"].to_numpy()
    log_size = np.log(people) - scale
    effects = np.maximum(traits["effect"].to_numpy() / 100, 3 * parameters.personal_moves)
    log_effect = np.log(effects)
    surplus = np.exp(-parameters.crowding * log_size)
    start = np.array([np.log(surplus * parameters.mean_surplus / (people @ surplus)), log_effect])
    low, high = start.min(axis=1) - [0.05, 0.25], start.max(axis=1) + 0.05

    # Sizes are close to log-linear in the surplus, which therefore needs few nodes.
    x, y = (axis.ravel() for axis in np.meshgrid(chebpts1(3), chebpts1(nodes)))
    points = np.exp(low + (high - low) * (np.c_[x, y] + 1) / 2)
    solved = np.array([solve_type(parameters, r, phi, grid) for r, phi in points])
    coefficients = np.linalg.solve(chebvander2d(x, y, [2, nodes - 1]), solved)

    def table(types: Array) -> Array:
        x, y = (2 * (types.T - low) / (high - low) - 1).T
        return np.asarray(chebvander2d(x, y, [2, nodes - 1]) @ coefficients).T

    def update(types: Array) -> Array:
        size, effect, mean = table(types)
        too_large = size - log_size - people @ (size - log_size)
        shortfall = np.log(parameters.mean_surplus / (people @ np.exp(mean)))  # Eqs. 18-19.
        return types + np.array([parameters.crowding * too_large + shortfall, log_effect - effect])

    found = fixed_point(update, start, tolerance=1e-9, what="The fit of permanent city types")
    surplus, intercept = np.exp(found.value)
    slope, cost = parameters.slope, parameters.recruiting_cost
    types = [parameters.with_migration(slope, cost, value) for value in intercept]
    price = np.array(list(map(resident_price, types, surplus)))
    cities = traits.assign(
        attachment_shift=[own.attachment_shift for own in types],
        attractiveness=people @ price - price,
        solved_size=np.nan,
        solved_effect=np.nan,
    )
    unit = people @ (np.log(traits["size"]) - scale - table(found.value)[0])
    for i in np.argsort(people)[np.linspace(0, len(people) - 1, checks).astype(int)]:
        size, effect = solve_type(parameters, surplus[i], intercept[i], grid)[:2]
        cities.iloc[i, -2:] = np.exp(unit + scale[i] + size), 100 * np.exp(effect)
    return CityTypes(cities, found.residual)
