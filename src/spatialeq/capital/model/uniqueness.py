"""Is the steady state with agglomeration unique? The conditions of S.4.2.3, and a search.

The steady state solves equations of the form Π x_i^Λ = Σ_n K_in Π x_n^Γ. By Allen, Arkolakis and Li
(2020) it is unique if the spectral radius of |Γ Λ⁻¹| is at most 1. The exponents are derived here
from the model's conditions, with the non-traded sector; at γ = 1 they are those of S.4.33-S.4.36.

The condition is far from necessary: at the published parameters it fails even without
agglomeration. `count_steady_states` searches instead.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.linalg import null_space

from spatialeq.capital.model import nonlinear
from spatialeq.capital.model.extensions import Agglomeration
from spatialeq.capital.model.linear import Linearisation
from spatialeq.capital.model.shocks import no_changes
from spatialeq.capital.model.solution import Model
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array


@dataclass(frozen=True)
class Uniqueness:
    """Spectral radii. A radius above 1 leaves the question open."""

    any_costs: float
    symmetric_costs: float
    """The sharper condition, for quasi-symmetric trade and migration costs."""

    @property
    def assured(self) -> bool:
        """Whether the steady state is known to be unique when costs are quasi-symmetric."""
        return min(self.any_costs, self.symmetric_costs) <= 1 + 1e-9


def uniqueness(parameters: Parameters, agglomeration: Agglomeration) -> Uniqueness:
    """Test a sufficient condition for a unique steady state (S.4.2.3), in the one-sector model.

    Parameters
    ----------
    parameters : Parameters
    agglomeration : Agglomeration
        The only extension that the condition allows for.

    Returns
    -------
    Uniqueness
        Two spectral radii, for `any_costs` and for `symmetric_costs`. If either is at most 1,
        `assured` is true.
    """
    left, right = exponents(parameters, agglomeration)
    # With symmetric costs, the two trade equations sum proportional terms, and so do the two
    # migration equations. That leaves two unknowns and two equations.
    free = null_space(np.array([right[0] - right[1], right[2] - right[3]]))
    kept = [0, 3]
    return Uniqueness(_radius(left, right), _radius(left[kept] @ free, right[kept] @ free))


def count_steady_states(model: Model, starts: int = 20, seed: int = 0) -> int:
    """The distinct steady states that Newton's method finds from random starts, and the known one.

    It suits any extension. More than one disproves uniqueness; one alone proves nothing.

    Parameters
    ----------
    model : Model
    starts : int, default 20
        The number of random starts.
    seed : int, default 0

    Returns
    -------
    int
    """
    linear, still = Linearisation(model.steady_state()), no_changes(model.economy)
    rng, found = np.random.default_rng(seed), [np.zeros(linear.states)]
    for _ in range(starts):
        start = np.zeros(linear.width)
        start[linear.unknowns : linear.unknowns + linear.states] = rng.normal(0, 2, linear.states)
        with suppress(ConvergenceError):
            state = nonlinear.rest(linear, still, start)[0].next_state()[0]
            if all(np.abs(state - other).max() > 1e-5 for other in found):
                found.append(state)
    return len(found)


def exponents(parameters: Parameters, agglomeration: Agglomeration) -> tuple[Array, Array]:
    """Λ and Γ, on the price of traded goods, the wage, population and the option value φ."""
    theta, mu = parameters.trade_elasticity, parameters.labour_share
    traded, on_capital = parameters.tradable_share, agglomeration.from_capital
    p, w, workers, options = np.eye(4)
    # With r ∝ P and k ∝ wℓ/P, the unit cost is this plus a multiple of P = γp + (1 − γ)c.
    direct = mu * w - agglomeration.in_productivity * workers - on_capital * (w + workers)
    through_prices = 1 - mu + on_capital
    cost = (direct + through_prices * traded * p) / (1 - through_prices * (1 - traded))
    utility = w - traded * p - (1 - traded) * cost + agglomeration.in_amenity * workers
    appeal = parameters.migration_elasticity * utility + parameters.discount_factor * options
    left = [-theta * p, w + workers + theta * cost, workers - appeal, options]
    right = [-theta * cost, w + workers + theta * p, workers - options, appeal]
    return np.array(left), np.array(right)


def _radius(left: Array, right: Array) -> float:
    return float(np.abs(np.linalg.eigvals(np.abs(right @ np.linalg.inv(left)))).max())
