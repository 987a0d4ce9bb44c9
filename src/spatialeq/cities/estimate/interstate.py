"""Appendix E: do interstate moves overstate the gain from a move between cities?

People choose among cities with fixed wages, under extreme-value taste shocks and two moving costs.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import root

from spatialeq.errors import ConvergenceError, DataError
from spatialeq.numerics.arrays import Array


class Costs(NamedTuple):
    """c₁, c₂ and α, in the unit of wages."""

    in_state: float
    out_of_state: float
    taste_scale: float


class Moments(NamedTuple):
    """The shares who move and who change state, and movers' mean gain over the mean wage."""

    moves: float
    interstate_moves: float
    gain: float


@dataclass(frozen=True)
class LogitEconomy:
    """A steady state. `choices` has origins in rows; `values` is V, in units of α."""

    costs: Costs
    values: Array
    choices: Array
    population: Array
    mean_wage: float
    moments: Moments
    interstate_gain: float

    @property
    def bias(self) -> float:
        """The percent by which interstate movers' gain exceeds that of all movers."""
        return 100 * (self.interstate_gain / self.moments.gain - 1)


def logit_economy(
    wages: ArrayLike, states: ArrayLike, costs: Costs, discount: float = 0.96
) -> LogitEconomy:
    """Solve for values by Newton's method, and for the population that they keep constant."""
    wages, states = np.asarray(wages, float), np.asarray(states)
    away, stay = states[:, None] != states, np.eye(len(wages))
    ease = np.exp(-np.where(away, costs.out_of_state, costs.in_state) / costs.taste_scale)
    np.fill_diagonal(ease, 1)
    values = np.zeros(len(wages))
    for _ in range(100):
        appeal = np.exp(discount * (values - values.max()))
        total = ease @ appeal
        choices = ease * appeal / total[:, None]
        best = np.log(total) + discount * values.max() + np.euler_gamma
        error = wages / costs.taste_scale + best - values
        if np.abs(error).max() < 1e-11:
            break
        values += np.linalg.solve(stay - discount * choices, error)
    else:
        raise ConvergenceError("The values of Appendix E", float(np.abs(error).max()), 100)

    # Costs are symmetric, so flows balance pair by pair at this population.
    population = appeal * total / (appeal @ total)
    moves, mean_wage = choices * (1 - stay), float(population @ wages)
    leaving = moves.sum(axis=1)
    gains = (-np.log1p(-leaving) / leaving)[:, None] - discount * (values - values[:, None])
    gains *= costs.taste_scale / mean_wage

    def mean_gain(among: Array) -> float:
        """Origins are weighted by their population, as in the paper, not by their movers."""
        return float(population @ ((among * gains).sum(axis=1) / among.sum(axis=1)))

    interstate = float(population @ (moves * away).sum(axis=1))
    moments = Moments(float(population @ leaving), interstate, mean_gain(moves))
    interstate_gain = mean_gain(moves * away)
    return LogitEconomy(costs, values, choices, population, mean_wage, moments, interstate_gain)


def estimate_costs(
    wages: ArrayLike, states: ArrayLike, targets: Moments, discount: float = 0.96
) -> LogitEconomy:
    """The economy whose three moments are `targets`."""
    wages, states = np.asarray(wages, float), np.asarray(states)
    neighbours = (states[:, None] == states).sum(axis=1).mean() - 1
    if not (0 < neighbours < len(wages) - 1 and 0 < targets.interstate_moves < targets.moves):
        raise DataError("Appendix E needs moves between cities both within and across states.")

    def economy(x: Array) -> LogitEconomy:
        scale = float(np.exp(x[2]))
        return logit_economy(wages, states, Costs(x[0] * scale, x[1] * scale, scale), discount)

    start = [
        np.log(neighbours / (targets.moves - targets.interstate_moves)),
        np.log((len(wages) - neighbours - 1) / targets.interstate_moves),
        np.log(targets.gain * wages.mean()),
    ]
    found = root(
        lambda x: np.log(np.divide(economy(x).moments, targets)), start, options={"factor": 0.2}
    )
    if not (miss := float(np.abs(found.fun).max())) < 1e-6:
        raise ConvergenceError("The estimation of Appendix E", miss, found.nfev)
    return economy(found.x)


def first_year_moments(panel: pd.DataFrame, gain: float) -> tuple[pd.DataFrame, Moments]:
    """The cities with wages in the first year that has migration, and that year's moments."""
    data = panel.dropna(subset="wage")
    known = data.dropna(subset="interstate_departures")
    year = known["year"].min()
    cities, known = data[data["year"] == year], known[known["year"] == year]
    rates = known[["departures", "interstate_departures"]].sum() / known["start_population"].sum()
    return cities, Moments(rates["departures"], rates["interstate_departures"], gain)
