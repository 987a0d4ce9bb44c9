"""The solver that forms the transition matrix P, in a time that is cubic in the locations."""

import numpy as np

from spatialeq.capital.model import nonlinear
from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import Economy, require_room
from spatialeq.capital.model.linear import Linearisation
from spatialeq.capital.model.shocks import Changes
from spatialeq.capital.model.solver import Solved
from spatialeq.capital.model.spectrum import Spectrum, decompose
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import FixedPoint


class Dense(Linearisation):
    """A `Solver` for any economy, to a largest residual of `tolerance`."""

    def __init__(self, economy: Economy, tolerance: float) -> None:
        require_room(economy)
        super().__init__(economy)
        self.tolerance = tolerance

    def linear_path(self, shock: Changes, periods: int) -> FixedPoint:
        solution = self.solution
        return FixedPoint(self.plan(shock, periods), solution.residual, solution.iterations)

    def linear_steady_state(self, shock: Changes) -> tuple[Array, Array]:
        _, first_step, values = self.split(self.plan(shock, 1))
        state = self.cumulated(first_step[0], 1)
        return state, values[0] + self.policy(state)

    def decay(self, state: Array, periods: int) -> Array:
        return np.array([state := self.solution.transition @ state for _ in range(periods)])

    def cumulated(self, state: Array, periods: int) -> Array:
        return np.linalg.solve(np.eye(self.states) - self.solution.transition, state)

    def unshocked(self, periods: int) -> Solved:
        return nonlinear.unshocked_path(self, periods, self.tolerance)

    def shocked(self, unshocked: Solved, shock: Changes) -> Solved:
        return nonlinear.shocked_path(self, unshocked, shock, self.tolerance)

    def steady_state(self, shock: Changes, guess: Array) -> Choices:
        return nonlinear.rest(self, shock, guess)[0]

    def roots(self) -> Array:
        return np.linalg.eigvals(self.solution.transition)

    def spectrum(self) -> Spectrum:
        return decompose(self.economy, self.solution.transition)
