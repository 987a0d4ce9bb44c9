"""A solved economy, with labelled results: the entry point for notebooks."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.model import nonlinear, outcomes
from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import Economy, require_room
from spatialeq.capital.model.large.roots import slowest_roots
from spatialeq.capital.model.large.stacked import Stacked, can_stack
from spatialeq.capital.model.linear import Linearisation, Plans
from spatialeq.capital.model.shocks import Changes, Shock, as_changes
from spatialeq.capital.model.spectrum import Spectrum, decompose, half_lives, in_order, ranked
from spatialeq.errors import ConfigError
from spatialeq.numerics.complex_step import STEP, Array

Method = Literal["linear", "nonlinear"]
Solver = Literal["auto", "dense", "stacked"]
MOST_DENSE = 600
"""The most regions for which P is formed unasked."""
SLOWEST = 10
"""The roots that the stacked solver finds."""


class Model:
    """The dynamics of an economy, with or without extensions.

    A shock is unannounced and in force from period 0, so the state first moves in period 1. A list
    of shocks gives each period's fundamentals, foreseen from period 0; its last stays in force.
    Responses are log deviations from the path without the shock.

    The `dense` solver forms P, in a time that is cubic in the number of locations. The `stacked`
    one does not, and its `spectrum` and `half_lives` hold only the slowest roots. By default the
    size of the economy decides.
    """

    def __init__(self, economy: Economy, tolerance: float = 1e-10, solver: Solver = "auto") -> None:
        self.economy, self.tolerance = economy, tolerance
        if solver not in ("auto", "dense", "stacked"):
            raise ConfigError(f"The solver must be auto, dense or stacked (got {solver!r}).")
        if solver == "stacked" and not can_stack(economy):
            raise ConfigError("The stacked solver needs the same labour markets in every region.")
        large = solver == "auto" and len(economy.regions) > MOST_DENSE and can_stack(economy)
        self.stacked = Stacked(economy, tolerance) if large or solver == "stacked" else None
        self._plans: Plans = self.stacked or self.linear
        self._unshocked: dict[int, nonlinear.Solved] = {}

    @cached_property
    def linear(self) -> Linearisation:
        require_room(self.economy)
        return Linearisation(self.economy)

    @property
    def transition(self) -> xr.DataArray:
        """P, in x' = P x + R f."""
        states, solution = outcomes.state_labels(self.economy), self.linear.solution
        coords = {"next_state": states, "state": states}
        return xr.DataArray(solution.transition, coords, attrs={"residual": solution.residual})

    @cached_property
    def impact(self) -> xr.DataArray:
        """R, in x' = P x + R f."""
        states, shocks = outcomes.state_labels(self.economy), outcomes.shock_labels(self.economy)
        return xr.DataArray(self.linear.impact(), {"next_state": states, "shock": shocks})

    @cached_property
    def half_lives(self) -> pd.Series:
        """In years, for each non-zero root of P, slowest first."""
        if self.stacked:
            roots = self.spectrum.roots
        else:
            roots = np.linalg.eigvals(self.linear.solution.transition)
        years = half_lives(roots[ranked(roots)], self.economy.parameters.period_years)
        index = pd.RangeIndex(1, len(years) + 1, name="component")
        return pd.Series(years, index, name="half_life_years")

    @cached_property
    def spectrum(self) -> Spectrum:
        if not self.stacked:
            return self.full_spectrum
        return in_order(self.economy, *slowest_roots(self.stacked, SLOWEST), whole=False)

    @cached_property
    def full_spectrum(self) -> Spectrum:
        """Every root, at any size. With thousands of locations it takes many minutes."""
        return decompose(self.economy, self.linear.solution.transition)

    def path(
        self, shock: Shock | Sequence[Shock], periods: int = 40, method: Method = "linear"
    ) -> xr.Dataset:
        """The response in periods 0 to `periods`, and its effect on welfare."""
        _check(method, periods)
        shocks = [shock] if isinstance(shock, Shock) else shock
        horizon = self._horizon(max(periods, len(shocks)))
        require_room(self.economy, horizon)
        changes = self._changes(shocks, horizon)
        if method == "linear":
            step = 1j * STEP
            plan, residual, iterations = self._linear_plan(changes, horizon)
            moved = outcomes.along(self._plans.choices(step * plan, changes.scaled(step)))
            response = {name: value.imag / STEP for name, value in moved.items()}
        else:
            before = self._baseline(horizon)
            after = self._shocked(before, changes)
            old, new = outcomes.along(before.choices), outcomes.along(after.choices)
            response = {name: new[name] - old[name] for name in new}
            residual, iterations = max(before.residual, after.residual), after.iterations
        attrs = {"method": method, "residual": residual, "iterations": iterations}
        return outcomes.labelled(self.economy, response, periods).assign_attrs(attrs)

    def long_run(self, shock: Shock, method: Method = "linear") -> xr.Dataset:
        """The change in the steady state; to first order, (I − P)⁻¹ R f (eq. 28)."""
        _check(method)
        if method == "linear" and self.stacked:
            _, states, values = self.stacked.split(self.stacked.long_run(self._changes([shock], 1)))
            value = values[0, : len(self.economy.markets)]
            return outcomes.labelled_state(self.economy, states[0], value=value)
        if method == "linear":
            first_step = self.first_step(shock)
            state = self._cumulate(first_step)
            changes = as_changes(self.economy, [shock], 1)
            value = self.linear.split(self.linear.plan(changes, 1))[2][0]
            value = (value + self.linear.solution.policy @ state)[: len(self.economy.markets)]
            return outcomes.labelled_state(self.economy, state, value=value)
        before, after = self._rest(None), self._rest(shock)
        value = (after.next_value - before.next_value)[0]
        state = (after.next_state() - before.next_state())[0]
        return outcomes.labelled_state(self.economy, state, value=value)

    def first_step(self, shock: Shock) -> Array:
        """R f: the state in period 1 after a permanent shock of any kind, to first order."""
        periods = self._horizon(1) if self.stacked else 1
        return self._plans.split(self._linear_plan(self._changes([shock], 1), periods)[0])[1][0]

    def convergence(self, periods: int = 40, method: Method = "linear") -> xr.Dataset:
        """The path with unchanged fundamentals, in log changes from period 0 (eq. 25)."""
        _check(method, periods)
        states = np.zeros((periods + 1, self._plans.states))
        if method == "linear" and self.stacked:
            plan = self.stacked.decay(self.economy.first_step, self._horizon(periods))
            steps = np.vstack([self.economy.first_step, self.stacked.split(plan)[1]])
            states[1:] = steps[:periods].cumsum(axis=0)
        elif method == "linear":
            for t in range(periods):
                states[t + 1] = (
                    self.linear.solution.transition @ states[t] + self.economy.first_step
                )
        else:
            states[1:] = self._plans.split(self._baseline(self._horizon(periods)).plan)[1][:periods]
        return outcomes.labelled_state(self.economy, states)

    def gaps(self, method: Method = "linear") -> xr.Dataset:
        """The log ratio of period 0's state to the steady state that it heads for (eq. 26)."""
        _check(method)
        if method == "linear":
            return outcomes.labelled_state(self.economy, -self._cumulate(self.economy.first_step))
        return outcomes.labelled_state(self.economy, -self._rest(None).next_state()[0])

    def steady_state(self, shock: Shock | None = None) -> Economy:
        """The economy where it comes to rest, with or without a shock."""
        return nonlinear.observed_at(self._rest(shock))

    def _horizon(self, periods: int) -> int:
        """Long enough for the terminal condition to weigh under 1e-6 in any period shown."""
        return periods + 1 + math.ceil(math.log(1e-6, self.economy.parameters.discount_factor))

    def _changes(self, shocks: Sequence[Shock], periods: int) -> Changes:
        return as_changes(self.economy, shocks, periods, compact=self.stacked is not None)

    def _linear_plan(self, changes: Changes, periods: int) -> tuple[Array, float, int]:
        """With its residual and iterations."""
        if self.stacked:
            found = self.stacked.response(changes, periods)
            return found.value, found.residual, found.iterations
        solution = self.linear.solution
        return self.linear.plan(changes, periods), solution.residual, solution.iterations

    def _shocked(self, before: nonlinear.Solved, changes: Changes) -> nonlinear.Solved:
        if self.stacked:
            return self.stacked.shocked(before, changes)
        return nonlinear.shocked_path(self.linear, before, changes, self.tolerance)

    def _baseline(self, horizon: int) -> nonlinear.Solved:
        if horizon not in self._unshocked:
            self._unshocked[horizon] = (
                self.stacked.unshocked(horizon)
                if self.stacked
                else nonlinear.unshocked_path(self.linear, horizon, self.tolerance)
            )
        return self._unshocked[horizon]

    def _rest(self, shock: Shock | None) -> Choices:
        solved = self._baseline(self._horizon(1))
        if shock is not None:
            solved = self._shocked(solved, self._changes([shock], 1))
        if self.stacked:
            return self.stacked.rest(solved.choices.period.shock, solved.plan[-1])
        return nonlinear.rest(self.linear, solved.choices.period.shock, solved.plan[-1])[0]

    def _cumulate(self, first_step: Array) -> Array:
        if self.stacked:
            return self.stacked.cumulated(first_step, self._horizon(1))
        transition = self.linear.solution.transition
        return np.linalg.solve(np.eye(len(transition)) - transition, first_step)


def _check(method: str, periods: int = 1) -> None:
    if method not in ("linear", "nonlinear"):
        raise ConfigError(f"The method must be linear or nonlinear (got {method!r}).")
    if periods < 1:
        raise ConfigError(f"A path needs at least one period (got {periods}).")
