"""A solved economy, with labelled results: the entry point for notebooks."""

import math
from collections.abc import Collection, Sequence
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.model import nonlinear, outcomes
from spatialeq.capital.model.dense import Dense
from spatialeq.capital.model.dynamics import Choices
from spatialeq.capital.model.economy import Economy, require_room
from spatialeq.capital.model.large.stacked import Stacked, can_stack
from spatialeq.capital.model.outcomes import Comparison
from spatialeq.capital.model.shocks import Changes, Shock, as_changes, no_changes
from spatialeq.capital.model.solver import Solved, Solver
from spatialeq.capital.model.spectrum import Spectrum, half_lives, ranked
from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import STEP

Method = Literal["linear", "nonlinear"]
Choice = Literal["auto", "dense", "stacked"]
MOST_DENSE = 600
"""The most regions for which P is formed unasked."""
MOST_DENSE_FOR_PATHS = 199
"""A path needs no P. The stacked solver is twice as fast at 200 regions, and six times at 600."""


class Model:
    """The dynamics of an economy, with or without extensions.

    A shock is unannounced and in force from period 0, so the state first moves in period 1. A list
    of shocks gives each period's fundamentals, foreseen from period 0; its last stays in force.
    Responses are log deviations from the path without the shock.

    Parameters
    ----------
    economy : Economy
    tolerance : float, default 1e-10
        The largest residual in any condition of a non-linear solution.
    solver : {"auto", "dense", "stacked"}, default "auto"
        The dense solver forms the transition matrix P. The stacked one solves all periods at once
        without it, and finds only the slowest roots. By default paths and steady states are
        stacked from 200 regions or 600 producers on, and roots past 600 regions.

    Examples
    --------
    >>> from spatialeq.capital import Shock, from_flows
    >>> files = "docs/examples/capital/"
    >>> model = Model(from_flows(files + "trade.csv", files + "migration.csv"))
    >>> path = model.path(Shock(productivity={"Coast": 0.05}), periods=10)
    >>> bool(path["population"].sel(location="Coast", period=10) > 0)
    True
    """

    def __init__(self, economy: Economy, tolerance: float = 1e-10, solver: Choice = "auto") -> None:
        self.economy, self.tolerance, self._choice = economy, tolerance, solver
        if solver not in ("auto", "dense", "stacked"):
            raise ConfigError(f"The solver must be auto, dense or stacked (got {solver!r}).")
        if solver == "stacked" and not can_stack(economy):
            raise ConfigError("The stacked solver needs the same unknowns in every region.")
        self._unshocked: dict[int, Solved] = {}
        self._held: dict[frozenset[str], Solver] = {}
        many = len(economy.regions) > MOST_DENSE_FOR_PATHS or economy.sales.size > MOST_DENSE
        self._stacks_paths = self._stacks(many or not len(economy.markets))
        self._stacks_roots = self._stacks(len(economy.regions) > MOST_DENSE)
        if not self._stacks_paths:
            require_room(economy)

    @cached_property
    def linear(self) -> Dense:
        """The linearised model, as matrices."""
        return Dense(self.economy, self.tolerance)

    @cached_property
    def stacked(self) -> Stacked | None:
        """The stacked solver, if paths use it."""
        return Stacked(self.economy, self.tolerance) if self._stacks_paths else None

    @property
    def base_output(self) -> Array:
        """Each producer's output once trade is balanced at the observed shares."""
        return self.solver.base

    def _stacks(self, if_free_to_choose: bool) -> bool:
        automatic = self._choice == "auto" and if_free_to_choose and can_stack(self.economy)
        return automatic or self._choice == "stacked"

    @property
    def solver(self) -> Solver:
        """The solver of paths and steady states."""
        return self.stacked or self.linear

    @property
    def _for_roots(self) -> Solver:
        return self.solver if self._stacks_roots else self.linear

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
        roots = self._for_roots.roots()
        years = half_lives(roots[ranked(roots)], self.economy.parameters.period_years)
        index = pd.RangeIndex(1, len(years) + 1, name="component")
        return pd.Series(years, index, name="half_life_years")

    @cached_property
    def spectrum(self) -> Spectrum:
        """The roots of P and their eigenvectors; past 600 regions, only the slowest."""
        return self._for_roots.spectrum()

    @cached_property
    def full_spectrum(self) -> Spectrum:
        """Every root, at any size. With thousands of locations it takes many minutes."""
        return self.linear.spectrum()

    def path(
        self, shock: Shock | Sequence[Shock], periods: int = 40, method: Method = "linear"
    ) -> xr.Dataset:
        """The response in periods 0 to `periods`, and its effect on welfare, in logs.

        `method` is `linear` or `nonlinear`. The attributes hold the `residual` and `iterations`.
        """
        return self.compare(shock, periods, method).labelled(periods)

    def compare(
        self,
        shock: Shock | Sequence[Shock],
        periods: int = 40,
        method: Method = "linear",
        hold: Collection[str] = (),
    ) -> Comparison:
        """The decisions with and without a shock, from which any outcome of `path` follows.

        The margins in `hold` (`migration`, `investment`, `trade`) keep the baseline's shares.
        """
        _check(method, periods)
        shocks = [shock] if isinstance(shock, Shock) else shock
        horizon = self.horizon(max(periods, len(shocks)))
        if not self.economy.first_step.size:  # Without a state, only shocks tell periods apart.
            horizon = max(len(shocks), 2)
        require_room(self.economy, horizon)
        changes, solver = as_changes(self.economy, shocks, horizon), self._holding(hold)
        if method == "linear":
            found = solver.linear_path(changes, horizon)
            before = solver.choices(np.zeros((1, solver.width)), no_changes(self.economy))
            after = solver.choices(1j * STEP * found.value, changes.scaled(1j * STEP))
            return Comparison(before, after, method, found.residual, found.iterations)
        old, changes = self._baseline(horizon), self._in_setting(changes, horizon)
        new = solver.shocked(old, changes._replace(baseline=old.choices) if hold else changes)
        residual = max(old.residual, new.residual)
        return Comparison(old.choices, new.choices, method, residual, new.iterations)

    def long_run(self, shock: Shock, method: Method = "linear") -> xr.Dataset:
        """The log change in the steady state; to first order, (I − P)⁻¹ R f (eq. 28)."""
        _check(method)
        if method == "linear":
            state, values = self.solver.linear_steady_state(as_changes(self.economy, [shock], 1))
            value = values[: len(self.economy.markets)]
        else:
            before, after = self._steady_state(None), self._steady_state(shock)
            value = (after.next_value - before.next_value)[0]
            state = (after.next_state() - before.next_state())[0]
        return outcomes.labelled_state(self.economy, state, value=value)

    def first_step(self, shock: Shock) -> Array:
        """R f: the state in period 1 after a permanent shock of any kind, to first order."""
        found = self.solver.linear_path(as_changes(self.economy, [shock], 1), self.horizon(1))
        return self.solver.split(found.value)[1][0]

    def convergence(self, periods: int = 40, method: Method = "linear") -> xr.Dataset:
        """The path with unchanged fundamentals, in log changes from period 0 (eq. 25)."""
        _check(method, periods)
        step, horizon = self.economy.first_step, self.horizon(periods)
        if method == "linear":
            states = np.vstack([step, self.solver.decay(step, horizon)]).cumsum(axis=0)
        else:
            states = self.solver.split(self._baseline(horizon).plan)[1]
        return outcomes.labelled_state(self.economy, np.vstack([0 * step, states[:periods]]))

    def gaps(self, method: Method = "linear") -> xr.Dataset:
        """The log ratio of period 0's state to the steady state that it heads for (eq. 26)."""
        _check(method)
        if method == "linear":
            state = self.solver.cumulated(self.economy.first_step, self.horizon(1))
        else:
            state = self._steady_state(None).next_state()[0]
        return outcomes.labelled_state(self.economy, -state)

    def steady_state(self, shock: Shock | None = None) -> Economy:
        """The economy in the steady state that it heads for, with or without a shock."""
        return nonlinear.observed_at(self._steady_state(shock))

    def horizon(self, periods: int) -> int:
        """Long enough for the terminal condition to weigh under 1e-6 in any period shown."""
        return periods + 1 + math.ceil(math.log(1e-6, self.economy.parameters.discount_factor))

    def _holding(self, hold: Collection[str]) -> Solver:
        if hold and (held := frozenset(hold)) not in self._held:
            self._held[held] = Stacked(
                self.economy.replace(held=held), self.tolerance, self.base_output
            )
        return self._held[held] if hold else self.solver

    def _in_setting(self, changes: Changes, horizon: int) -> Changes:
        """A shock together with whatever changes in the baseline too: here, nothing."""
        return changes

    def _baseline(self, horizon: int) -> Solved:
        if horizon not in self._unshocked:
            self._unshocked[horizon] = self.solver.unshocked(horizon)
        return self._unshocked[horizon]

    def _steady_state(self, shock: Shock | None) -> Choices:
        solved = self._baseline(self.horizon(1))
        if shock is not None:
            solved = self.solver.shocked(solved, as_changes(self.economy, [shock], 1))
        return self.solver.steady_state(solved.choices.period.shock, solved.plan[-1])


def _check(method: str, periods: int = 1) -> None:
    if method not in ("linear", "nonlinear"):
        raise ConfigError(f"The method must be linear or nonlinear (got {method!r}).")
    if periods < 1:
        raise ConfigError(f"A path needs at least one period (got {periods}).")
