"""An economy's conditions along a whole path, and what every solver of them offers.

A *path* is an array with a row for each period. Row t holds period t's unknowns, the state that it
leaves to t + 1, and its values. *Residuals* have the same shape, and are zero in equilibrium.
"""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from spatialeq.capital.model.dynamics import Choices, count_values
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.period import Period, count_unknowns
from spatialeq.capital.model.shocks import Changes
from spatialeq.capital.model.spectrum import Spectrum
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import STEP
from spatialeq.numerics.fixed_point import FixedPoint


@dataclass(frozen=True)
class Solved:
    """A path, the decisions along it, and its largest residual."""

    plan: Array
    """The path."""
    choices: Choices
    drift: Array
    """The wedges in amenities and rental rates that account for the observed first step."""
    residual: float
    iterations: int


class PathConditions:
    """The conditions of `Period` and `Choices`, for all periods at once."""

    def __init__(self, economy: Economy, base: Array) -> None:
        self.economy, self.base = economy, base
        self.unknowns, self.states = count_unknowns(economy), len(economy.first_step)
        self.width = self.unknowns + self.states + count_values(economy)

    def policy(self, state: Array) -> Array:
        """The values that go with a state, to first order."""
        raise NotImplementedError

    def choices(self, plan: Array, shock: Changes) -> Choices:
        """The decisions along a path. Beyond its end, values follow the linear solution."""
        unknowns, next_state, values = self.split(plan)
        state = np.vstack([np.zeros(self.states), next_state[:-1]])
        last = values[-1] + self.policy(next_state[-1] - state[-1])
        period = Period(self.economy, self.base, unknowns, state, shock)
        return Choices(period, np.vstack([values[1:], last]))

    def residuals(self, plan: Array, shock: Changes) -> Array:
        """How far a path is from meeting each non-linear condition."""
        return self.choices(plan, shock).gaps(plan[:, self.unknowns :])

    gaps = residuals

    def forcing_of(self, shock: Changes, periods: int) -> Array:
        """The residuals that a shock causes, to first order."""
        return self.residuals(np.zeros((periods, self.width)), shock.scaled(1j * STEP)).imag / STEP

    def split(self, plan: Array) -> tuple[Array, Array, Array]:
        """The unknowns, the states and the values in the rows of a path."""
        end = self.unknowns + self.states
        return plan[:, : self.unknowns], plan[:, self.unknowns : end], plan[:, end:]


class Solver(Protocol):
    """What `Model` asks of the dense and of the stacked solver. P is the transition matrix.

    `periods` is a horizon that is long enough for its end not to matter.
    """

    width: int
    base: Array

    def choices(self, plan: Array, shock: Changes) -> Choices: ...
    def split(self, plan: Array) -> tuple[Array, Array, Array]: ...

    def linear_path(self, shock: Changes, periods: int) -> FixedPoint:
        """The first-order path after any shock, now or foreseen."""

    def linear_steady_state(self, shock: Changes) -> tuple[Array, Array]:
        """The first-order change in the steady state, and in its values, for a permanent shock."""

    def decay(self, state: Array, periods: int) -> Array:
        """P x, P² x and so on, in rows."""

    def cumulated(self, state: Array, periods: int) -> Array:
        """(I − P)⁻¹ x."""

    def unshocked(self, periods: int) -> Solved:
        """The exact path with constant fundamentals, whose first step is the observed one."""

    def shocked(self, unshocked: Solved, shock: Changes) -> Solved:
        """The exact path when news of a shock arrives in period 0."""

    def steady_state(self, shock: Changes, guess: Array) -> Choices:
        """The exact steady state under a permanent shock, near a row of a path."""

    def roots(self) -> Array:
        """The eigenvalues of P that `spectrum` holds."""

    def spectrum(self) -> Spectrum:
        """Eigenvalues and eigenvectors of P: all of them, or the slowest."""
