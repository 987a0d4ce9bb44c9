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
from spatialeq.capital.model.linear import Linearisation
from spatialeq.capital.model.shocks import Shock, as_changes
from spatialeq.capital.model.spectrum import Spectrum, decompose, half_lives, ranked
from spatialeq.errors import ConfigError
from spatialeq.numerics.complex_step import STEP, Array

Method = Literal["linear", "nonlinear"]


class Model:
    """The dynamics of an economy, with or without extensions.

    A shock is unannounced and in force from period 0, so the state first moves in period 1. A list
    of shocks gives each period's fundamentals, foreseen from period 0; its last stays in force.
    Responses are log deviations from the path without the shock.
    """

    def __init__(self, economy: Economy, tolerance: float = 1e-10) -> None:
        self.economy, self.tolerance = economy, tolerance
        require_room(economy)
        self.linear = Linearisation(economy)
        self._unshocked: dict[int, nonlinear.Solved] = {}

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
        roots = np.linalg.eigvals(self.linear.solution.transition)
        years = half_lives(roots[ranked(roots)], self.economy.parameters.period_years)
        index = pd.RangeIndex(1, len(years) + 1, name="component")
        return pd.Series(years, index, name="half_life_years")

    @cached_property
    def spectrum(self) -> Spectrum:
        return decompose(self.economy, self.linear.solution.transition)

    def path(
        self, shock: Shock | Sequence[Shock], periods: int = 40, method: Method = "linear"
    ) -> xr.Dataset:
        """The response in periods 0 to `periods`, and its effect on welfare."""
        _check(method, periods)
        shocks = [shock] if isinstance(shock, Shock) else shock
        horizon = self._horizon(max(periods, len(shocks)))
        require_room(self.economy, horizon)
        changes = as_changes(self.economy, shocks, horizon)
        if method == "linear":
            step = 1j * STEP
            plan = self.linear.plan(changes, horizon)
            moved = outcomes.along(self.linear.choices(step * plan, changes.scaled(step)))
            response = {name: value.imag / STEP for name, value in moved.items()}
            residual, iterations = self.linear.solution.residual, self.linear.solution.iterations
        else:
            before = self._baseline(horizon)
            after = nonlinear.shocked_path(self.linear, before, changes, self.tolerance)
            old, new = outcomes.along(before.choices), outcomes.along(after.choices)
            response = {name: new[name] - old[name] for name in new}
            residual, iterations = max(before.residual, after.residual), after.iterations
        attrs = {"method": method, "residual": residual, "iterations": iterations}
        return outcomes.labelled(self.economy, response, periods).assign_attrs(attrs)

    def long_run(self, shock: Shock, method: Method = "linear") -> xr.Dataset:
        """The change in the steady state; to first order, (I − P)⁻¹ R f (eq. 28)."""
        _check(method)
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
        plan = self.linear.plan(as_changes(self.economy, [shock], 1), 1)
        return self.linear.split(plan)[1][0]

    def convergence(self, periods: int = 40, method: Method = "linear") -> xr.Dataset:
        """The path with unchanged fundamentals, in log changes from period 0 (eq. 25)."""
        _check(method, periods)
        states = np.zeros((periods + 1, self.linear.states))
        if method == "linear":
            for t in range(periods):
                states[t + 1] = (
                    self.linear.solution.transition @ states[t] + self.economy.first_step
                )
        else:
            states[1:] = self.linear.split(self._baseline(self._horizon(periods)).plan)[1][:periods]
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

    def _baseline(self, horizon: int) -> nonlinear.Solved:
        if horizon not in self._unshocked:
            self._unshocked[horizon] = nonlinear.unshocked_path(
                self.linear, horizon, self.tolerance
            )
        return self._unshocked[horizon]

    def _rest(self, shock: Shock | None) -> Choices:
        solved = self._baseline(self._horizon(1))
        if shock is not None:
            changes = as_changes(self.economy, [shock], 1)
            solved = nonlinear.shocked_path(self.linear, solved, changes, self.tolerance)
        return nonlinear.rest(self.linear, solved.choices.period.shock, solved.plan[-1])[0]

    def _cumulate(self, first_step: Array) -> Array:
        transition = self.linear.solution.transition
        return np.linalg.solve(np.eye(len(transition)) - transition, first_step)


def _check(method: str, periods: int = 1) -> None:
    if method not in ("linear", "nonlinear"):
        raise ConfigError(f"The method must be linear or nonlinear (got {method!r}).")
    if periods < 1:
        raise ConfigError(f"A path needs at least one period (got {periods}).")
