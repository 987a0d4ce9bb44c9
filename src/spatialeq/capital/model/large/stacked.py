"""Paths and steady states with all periods stacked, so that a step is a few matrix products.

The conditions are those of `Period` and `Choices`. The linear model is their derivative along one
path, by the complex step; no matrix of derivatives is formed.
"""

import copy
from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

import numpy as np

from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.large.layout import Layout
from spatialeq.capital.model.large.preconditioner import TwoLevelPreconditioner, clusters
from spatialeq.capital.model.large.roots import slowest_roots
from spatialeq.capital.model.nonlinear import REMEDY, check_investment
from spatialeq.capital.model.period import Period, as_observed, count_unknowns
from spatialeq.capital.model.routes import OwnEffects
from spatialeq.capital.model.shocks import Changes, no_changes
from spatialeq.capital.model.solver import PathConditions, Solved
from spatialeq.capital.model.spectrum import Spectrum, in_order
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.cache import cached
from spatialeq.numerics.complex_step import STEP
from spatialeq.numerics.fixed_point import FixedPoint, fixed_point

SLOWEST = 10
"""The number of roots that this solver finds."""
_MEMORY = 12


def can_stack(economy: Economy) -> bool:
    """Whether every region has the same unknowns within a period."""
    return count_unknowns(economy) % len(economy.regions) == 0


class Stacked(PathConditions):
    """A `Solver` for economies that `can_stack`, to a largest residual of `tolerance`.

    `base` is nominal output, by default that which clears markets at the observed shares.
    """

    def __init__(self, economy: Economy, tolerance: float, base: Array | None = None) -> None:
        super().__init__(economy, balanced_output(economy) if base is None else base)
        self.tolerance, self._no_shock = tolerance, no_changes(economy)
        self.layout = Layout(economy, self.unknowns, self.width)
        self._cluster = clusters(economy, self.layout.width // len(economy.regions))
        self.preconditioner = self._preconditioner_at(np.zeros(self.width), self._no_shock)

    def policy(self, state: Array) -> Array:
        values = self.preconditioner.policy(self.layout.pad_state(state))
        return values[self.layout.in_state[: self.width - self.unknowns - self.states]]

    def correction(self, residuals: Array) -> Array:
        """Roughly, the change in a path that removes its residuals."""
        return self.layout.unpad(self.preconditioner.path(self.layout.pad(residuals)))

    def steady_correction(self, residuals: Array, preconditioner: Any = None) -> Array:
        """Roughly, the change in each row that removes its residuals as a steady state."""
        steady = (preconditioner or self.preconditioner).steady
        return self.layout.unpad(steady(self.layout.pad(residuals)))

    def within_period(self) -> Period:
        """The equilibrium without a shock, at the observed people and capital."""

        def period(unknowns: Array) -> Period:
            state = np.zeros((1, self.states))
            return Period(self.economy, self.base, unknowns, state, self._no_shock)

        correction, start = self.preconditioner.within_period, np.zeros((1, self.unknowns))
        what = "The equilibrium of the observed economy"
        return period(self._solve(lambda x: period(x).gaps(), correction, start, what).value)

    def derivative(self, rows: Array) -> Array:
        """The derivative of a period's outcome along rows of unknowns, state and next values."""
        return self._outcome(1j * STEP * rows, self._no_shock).imag / STEP

    def linear_path(self, shock: Changes, periods: int) -> FixedPoint:
        return self._linear_path(self.forcing_of(shock, periods))

    def linear_steady_state(self, shock: Changes) -> tuple[Array, Array]:
        moved = self._outcome(np.zeros((1, self.width)), shock.scaled(1j * STEP))
        _, states, values = self.split(self._linear_steady_state(moved.imag / STEP))
        return states[0], values[0]

    def decay(self, state: Array, periods: int) -> Array:
        return self.split(self._path_from(state, periods))[1]

    def cumulated(self, state: Array, periods: int) -> Array:
        """(I − P)⁻¹ x. The sums of a decaying path meet the conditions of a steady state."""
        opening = self.split(self._path_from(state, periods))[2][0]
        forcing = self._row(state=state) - self.derivative(self._row(values=opening))
        return self.split(self._linear_steady_state(forcing))[1][0]

    def roots(self) -> Array:
        return self.spectrum().roots

    def spectrum(self) -> Spectrum:
        return self._slowest

    @cached_property
    def _slowest(self) -> Spectrum:
        roots, vectors = cached(lambda: slowest_roots(self, SLOWEST), self._signature)
        return in_order(self.economy, roots, vectors, whole=False)

    @cached_property
    def _signature(self) -> Array:
        """The conditions at an arbitrary point. Any change in data or equations alters them."""
        point = 0.01 * np.random.default_rng(0).standard_normal((1, self.width))
        return self._outcome(point, self._no_shock)

    def _path_from(self, state: Array, periods: int) -> Array:
        """The first-order path from an opening state, without a shock."""
        forcing = np.zeros((periods, self.width))
        forcing[0] = self.derivative(self._row(state=state))
        return self._linear_path(forcing).value

    def unshocked(self, periods: int) -> Solved:
        """The path without a shock. Workers move as observed if period 1's values are 0."""
        economy, size = self.economy, periods * self.width
        if np.abs(economy.first_step).max(initial=0) > self.tolerance / 100:
            check_investment(economy)
        first = economy.first_step * (np.arange(self.states) >= len(economy.markets))

        def residuals(guess: Array) -> Array:
            path, wedges = guess[:size].reshape(periods, -1), guess[size:]
            first_step_error = first - self._first(path)
            return np.append(self.residuals(path, self._no_shock.plus(wedges)), first_step_error)

        def correction(residuals: Array) -> Array:
            layout, (each_period, first_step) = self.layout, np.split(residuals, [size])
            padded = layout.pad(each_period.reshape(periods, -1)), layout.pad_state(first_step)
            path, wedges = self.preconditioner.path_from(*padded)
            return np.append(layout.unpad(path), layout.unpad_state(wedges))

        solve = partial(self._solve, residuals, correction, what="The path without a shock")
        given = self._signature, first, periods, self.tolerance
        (start,) = cached(lambda: [solve(np.zeros(size + self.states)).value], *given)
        found = solve(start)  # So a path from the cache is checked like any other.
        path, wedges = found.value[:size].reshape(periods, -1), found.value[size:]
        choices = self.choices(path, self._no_shock.plus(wedges))
        return Solved(path, choices, wedges, found.residual, found.iterations)

    def _first(self, path: Array) -> Array:
        """What fixes the first step: workers' values in period 1, then capital in period 1."""
        _, state, values = self.split(path[:2])
        return np.append(
            values[1, : len(self.economy.markets)], state[0, len(self.economy.markets) :]
        )

    def shocked(self, unshocked: Solved, shock: Changes) -> Solved:
        shock = shock.plus(unshocked.drift)
        found = self._solve(
            lambda path: self.residuals(path, shock),
            self.correction,
            unshocked.plan,
            "The non-linear path",
        )
        choices = self.choices(found.value, shock)
        return Solved(found.value, choices, unshocked.drift, found.residual, found.iterations)

    def steady_state(self, shock: Changes, guess: Array) -> Choices:
        found = self._solve(
            lambda row: self._outcome(row, shock) - self.states_and_values(row),
            partial(self.steady_correction, preconditioner=self._preconditioner_at(guess, shock)),
            guess[None],
            "The steady state",
            self.tolerance / 100,
        )
        return self._period(found.value, shock)

    def states_and_values(self, rows: Array) -> Array:
        """Rows without their unknowns: what a steady state's conditions must come to."""
        return rows * (np.arange(self.width) >= self.unknowns)

    def _linear_path(self, forcing: Array) -> FixedPoint:
        def residuals(path: Array) -> Array:
            return forcing + self.residuals(1j * STEP * path, self._no_shock).imag / STEP

        return self._solve(residuals, self.correction, np.zeros_like(forcing), "The linear path")

    def _linear_steady_state(self, forcing: Array) -> Array:
        return self._solve(
            lambda row: forcing + self.derivative(row) - self.states_and_values(row),
            self.steady_correction,
            np.zeros_like(forcing),
            "The linear steady state",
            self.tolerance / 100,
        ).value

    def _solve(
        self,
        residuals: Callable[[Array], Array],
        correction: Callable[[Array], Array],
        start: Array,
        what: str,
        tolerance: float | None = None,
    ) -> FixedPoint:
        """Preconditioned iteration with Anderson acceleration, until the residuals are small."""
        residual, goal = np.inf, tolerance or self.tolerance

        def update(guess: Array) -> Array:
            nonlocal residual
            remaining = residuals(guess)
            residual = float(np.abs(remaining).max())
            return guess if residual <= goal else guess + correction(remaining)

        memory = _MEMORY if start.size > 10 * self.width else 5 * _MEMORY
        memory *= 2 if len(self.economy.sectors) > 1 else 1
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

    def _preconditioner_at(self, row: Array, shock: Changes) -> TwoLevelPreconditioner:
        """The preconditioner for the model linearised around a row."""
        economy, layout = self.economy, self.layout

        def derivative_of(economy: Economy, shock: Changes) -> Callable[[Array], Array]:
            def derivative(rows: Array, wedges: Array) -> Array:
                unknowns, state, values = self.split(row + 1j * STEP * rows)
                period = Period(economy, self.base, unknowns, state, shock.plus(1j * STEP * wedges))
                return Choices(period, values).gaps(np.zeros((1, 1))).imag / STEP

            return layout.padded_derivative(derivative)

        period = self._period(row[None], shock).period
        income, people = period.revenue[0], economy.population * np.exp(period.workers[0])
        stocks = period.rents(period.revenue).ravel()
        others = np.resize(income, self.unknowns - income.size)
        weights = np.concatenate([income.ravel(), others, people, stocks, people, stocks])
        weights = layout.pad(weights[: self.width]) + 1e-30
        own = None
        if len(economy.sectors) > 1:  # Probing each of so many variables would take too long.
            own = derivative_of(
                _decoupled(economy), shock._replace(trade_cost=None, migration_cost=None)
            )
        return TwoLevelPreconditioner(
            derivative_of(economy, shock), weights, layout.sizes, self._cluster, own
        )


def _decoupled(economy: Economy) -> Economy:
    """A copy of the economy in which no derivative passes from one region to another."""
    size, copied = len(economy.regions), copy.copy(economy)
    region = economy.markets % size
    masks = {"expenditure_shares": np.eye(size), "outmigration_shares": region[:, None] == region}
    masks |= {} if economy.tariffs is None else {"net_shares": np.eye(size)}
    for name, mask in masks.items():
        vars(copied)[name] = OwnEffects(whole := getattr(economy, name), whole * mask)
    return copied


def balanced_output(economy: Economy) -> Array:
    """`period.base_output`, without its matrix of derivatives."""

    def update(ratio: Array) -> Array:
        demand = as_observed(economy, economy.sales * ratio).demand[0]
        return demand / economy.sales * (economy.sales.sum() / demand.sum())

    what, even = "The balancing of trade", np.ones(economy.shape)
    found = fixed_point(update, even, tolerance=1e-13, max_iterations=2000, memory=60, what=what)
    return economy.sales * found.value
