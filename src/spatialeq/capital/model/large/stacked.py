"""Paths and steady states with all periods stacked, so that a step is a few matrix products.

The conditions are those of `Period` and `Choices`. The linear model is their derivative along one
plan, by the complex step; no matrix of derivatives is formed.
"""

from collections.abc import Callable

import numpy as np

from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.large.levels import TwoLevels, clusters
from spatialeq.capital.model.linear import Plans
from spatialeq.capital.model.nonlinear import REMEDY, Solved, check_investment
from spatialeq.capital.model.period import Period, count_unknowns
from spatialeq.capital.model.shocks import Changes, no_changes
from spatialeq.numerics.complex_step import STEP, Array
from spatialeq.numerics.fixed_point import FixedPoint, fixed_point

_MEMORY = 12


def can_stack(economy: Economy) -> bool:
    """Whether every region has the same labour markets and unknowns."""
    size, markets = len(economy.regions), economy.markets
    whole = len(markets) % size == 0 and count_unknowns(economy) % size == 0
    return whole and np.array_equal(markets % size, np.arange(len(markets)) % size)


class Stacked(Plans):
    """An economy's solutions, each to a largest gap of `tolerance`."""

    def __init__(self, economy: Economy, tolerance: float) -> None:
        super().__init__(economy, _base_output(economy))
        self.tolerance, self._still = tolerance, no_changes(economy)
        self._cluster = clusters(economy)
        self.guide = self._guide(np.zeros(self.width), self._still)

    def policy(self, state: Array) -> Array:
        return self.guide.policy(state)

    def correction(self, gaps: Array) -> Array:
        return self.guide.path(gaps)

    def derivative(self, rows: Array) -> Array:
        """Of market gaps, next state and values, along rows of unknowns, state and next values."""
        return self._outcome(1j * STEP * rows, self._still).imag / STEP

    def response(self, shock: Changes, periods: int) -> FixedPoint:
        """The first-order plan after any shock, now or foreseen."""
        return self._linear_path(self.forcing_of(shock, periods))

    def decay(self, state: Array, periods: int) -> Array:
        """The first-order plan from an opening state x, whose states are P x, P² x and so on."""
        forcing = np.zeros((periods, self.width))
        forcing[0] = self.derivative(self._row(state=state))
        return self._linear_path(forcing).value

    def cumulated(self, state: Array, periods: int) -> Array:
        """(I − P)⁻¹ x. The sums of a decaying plan meet the conditions of a steady state."""
        opening = self.split(self.decay(state, periods))[2][0]
        forcing = self._row(state=state) - self.derivative(self._row(values=opening))
        return self.split(self._linear_rest(forcing))[1][0]

    def long_run(self, shock: Changes) -> Array:
        """The row of the first-order steady state under a permanent shock."""
        moved = self._outcome(np.zeros((1, self.width)), shock.scaled(1j * STEP))
        return self._linear_rest(moved.imag / STEP)

    def unshocked(self, periods: int) -> Solved:
        """`nonlinear.unshocked_path`. Workers move as observed if period 1's values are 0."""
        economy, size = self.economy, periods * self.width
        if np.abs(economy.first_step).max() > self.tolerance / 100:
            check_investment(economy)
        first = economy.first_step * (np.arange(self.states) >= len(economy.markets))

        def gaps(guess: Array) -> Array:
            plan, drift = guess[:size].reshape(periods, -1), guess[size:]
            missed = first - self.guide.local.first(plan)
            return np.append(self.gaps(plan, self._still.plus(drift)), missed)

        def correction(gaps: Array) -> Array:
            return np.append(*self.guide.path_from(gaps[:size].reshape(periods, -1), gaps[size:]))

        start = np.zeros(size + self.states)
        found = self._solve(gaps, correction, start, "The path without a shock")
        plan, drift = found.value[:size].reshape(periods, -1), found.value[size:]
        choices = self.choices(plan, self._still.plus(drift))
        return Solved(plan, choices, drift, found.residual, found.iterations)

    def shocked(self, unshocked: Solved, shock: Changes) -> Solved:
        """`nonlinear.shocked_path`."""
        shock = shock.plus(unshocked.drift)
        found = self._solve(
            lambda plan: self.gaps(plan, shock),
            self.correction,
            unshocked.plan,
            "The non-linear path",
        )
        choices = self.choices(found.value, shock)
        return Solved(found.value, choices, unshocked.drift, found.residual, found.iterations)

    def rest(self, shock: Changes, guess: Array) -> Choices:
        """`nonlinear.rest`."""
        found = self._solve(
            lambda row: self._outcome(row, shock) - self.planned(row),
            self._guide(guess, shock).steady,
            guess[None],
            "The steady state",
            self.tolerance / 100,
        )
        return self._period(found.value, shock)

    def planned(self, rows: Array) -> Array:
        """Rows without their unknowns: what a steady state's conditions must come to."""
        return rows * (np.arange(self.width) >= self.unknowns)

    def _linear_path(self, forcing: Array) -> FixedPoint:
        def gaps(plan: Array) -> Array:
            return forcing + self.gaps(1j * STEP * plan, self._still).imag / STEP

        return self._solve(gaps, self.correction, np.zeros_like(forcing), "The linear path")

    def _linear_rest(self, forcing: Array) -> Array:
        return self._solve(
            lambda row: forcing + self.derivative(row) - self.planned(row),
            self.guide.steady,
            np.zeros_like(forcing),
            "The linear steady state",
            self.tolerance / 100,
        ).value

    def _solve(
        self,
        gaps: Callable[[Array], Array],
        correction: Callable[[Array], Array],
        start: Array,
        what: str,
        tolerance: float | None = None,
    ) -> FixedPoint:
        """Its residual is the largest gap, whatever the corrections come to."""
        residual, goal = np.inf, tolerance or self.tolerance

        def update(guess: Array) -> Array:
            nonlocal residual
            left = gaps(guess)
            residual = float(np.abs(left).max())
            return guess if residual <= goal else guess + correction(left)

        memory = _MEMORY if start.size > 10 * self.width else 5 * _MEMORY
        found = fixed_point(update, start, tolerance=0, memory=memory, what=what, remedy=REMEDY)
        return FixedPoint(found.value, residual, found.iterations)

    def _period(self, rows: Array, shock: Changes) -> Choices:
        unknowns, state, next_values = self.split(rows)
        return Choices(Period(self.economy, self.base, unknowns, state, shock), next_values)

    def _outcome(self, rows: Array, shock: Changes) -> Array:
        return self._period(rows, shock).gaps(np.zeros((1, 1)))

    def _row(self, state: Array | float = 0.0, values: Array | float = 0.0) -> Array:
        row = np.zeros((1, self.width))
        _, states, next_values = self.split(row)
        states[:], next_values[:] = state, values
        return row

    def _guide(self, row: Array, shock: Changes) -> TwoLevels:
        """The two levels of the model around a row."""
        economy, markets = self.economy, len(self.economy.markets)

        def derivative(directions: Array) -> Array:
            rows, drift = np.split(1j * STEP * directions, [self.width], axis=1)
            return self._outcome(row + rows, shock.plus(drift)).imag / STEP

        period = self._period(row[None], shock).period
        income, people = period.revenue[0], economy.population * np.exp(period.workers[0])
        stocks = period.rents(period.revenue).ravel()
        others = np.resize(income.sum(axis=0), self.unknowns - income.size)
        weights = np.concatenate([income.ravel(), others, people, stocks, people, stocks])
        sizes = self.unknowns, self.states, markets
        return TwoLevels(derivative, weights[: self.width], sizes, self._cluster)


def _base_output(economy: Economy) -> Array:
    """`period.base_output`, without its matrix of derivatives."""
    unknowns, state = np.zeros((1, count_unknowns(economy))), np.zeros((1, len(economy.first_step)))

    def update(ratio: Array) -> Array:
        base = economy.sales * ratio
        demand = Period(economy, base, unknowns, state, no_changes(economy)).demand[0]
        return demand / economy.sales * (economy.sales.sum() / demand.sum())

    what, even = "The balancing of trade", np.ones(economy.shape)
    found = fixed_point(update, even, tolerance=1e-13, max_iterations=2000, memory=60, what=what)
    return economy.sales * found.value
