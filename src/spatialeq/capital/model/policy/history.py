"""Counterfactuals around an observed path, which agents foresaw.

The conditions are those of `Period` and `Choices`, at each period's own shares. Wedges in
productivity, amenities, deficits and rental rates make the data their solution. They are the same
with and without a scenario, and no effect of a scenario depends on how they split the data.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
import xarray as xr

from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.extensions import Deficits
from spatialeq.capital.model.large.stacked import balanced_output
from spatialeq.capital.model.levels import PAIR, invert
from spatialeq.capital.model.networks import shares
from spatialeq.capital.model.outcomes import Comparison, up_to
from spatialeq.capital.model.period import as_observed
from spatialeq.capital.model.routes import Routes
from spatialeq.capital.model.shocks import Changes, Shares, Shock, no_changes
from spatialeq.capital.model.solution import Method, Model
from spatialeq.capital.model.solver import Solved
from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array


@dataclass(frozen=True, eq=False)
class History:
    """Economies a period apart. Each one's moves and investment lead to the next."""

    years: Sequence[int]
    periods: Sequence[Economy]

    def capital(self) -> Array:
        """The log change in each stock since period 0, up to the period after the last."""
        steps = [each.first_step[len(each.markets) :] for each in self.periods]
        return np.cumsum([0 * steps[0], *steps], axis=0)


class HistoryModel(Model):
    """A `Model` whose baseline is the data in each period, and then has constant fundamentals."""

    def __init__(self, history: History, tolerance: float = 1e-10) -> None:
        super().__init__(history.periods[0], tolerance)
        if self.economy.parameters.intertemporal_elasticity != 1:
            raise ConfigError("A history needs intertemporal_elasticity=1.")
        if any(each.tariffs is not None for each in history.periods):
            raise ConfigError(
                "A history takes no tariffs in force. Leave the column tariff out, so that they "
                "count among the costs of trade, or start from a single year."
            )
        self.history = history
        self._settings: dict[int, Changes] = {}

    def compare(
        self,
        shock: Shock | Sequence[Shock],
        periods: int = 40,
        method: Method = "nonlinear",
        hold: Collection[str] = (),
    ) -> Comparison:
        if method == "linear":
            raise ConfigError("A history is solved exactly. Leave `method` out.")
        return super().compare(shock, max(periods, len(self.history.years)), method, hold)

    def _in_setting(self, changes: Changes, horizon: int) -> Changes:
        self._baseline(horizon)
        setting = self._settings[horizon]
        return changes._replace(
            productivity=changes.productivity + setting.productivity,
            spending=changes.spending + setting.spending,
            shares=setting.shares,
        )

    def _baseline(self, horizon: int) -> Solved:
        if horizon not in self._unshocked:
            self._unshocked[horizon] = self._observed_path(horizon)
        return self._unshocked[horizon]

    def _observed_path(self, horizon: int) -> Solved:
        solver, periods, markets = self.solver, self.history.periods, len(self.economy.markets)
        last, capital = len(periods) - 1, self.history.capital()

        # The data as a path, which stands still from the last period on.
        plan = np.zeros((horizon, solver.width))
        unknowns, next_state, values = solver.split(plan)
        output = [shares(balanced_output(each).ravel()) for each in periods]
        unknowns[:, : output[0].size] = up_to(np.log(np.array(output) / output[0]), horizon - 1)
        people = np.log([each.population / self.economy.population for each in periods])
        next_state[:] = up_to(np.hstack([people, capital[:-1]]), horizon)[1:]

        # The wedges at which unit costs and values stay put, and landlords invest as observed.
        setting = no_changes(self.economy)._replace(shares=_dated_shares(periods, horizon))
        if ratios := [
            x.ratio for each in periods for x in each.extensions if isinstance(x, Deficits)
        ]:
            setting = setting._replace(spending=up_to(np.log(ratios / ratios[0]), horizon - 1))
        setting = setting._replace(productivity=solver.choices(plan, setting).period.factor_cost)
        observed = solver.choices(plan, setting).period
        drift = -np.hstack([observed.utility, observed.real_rental])
        weight = self.economy.rental_weight
        drift[:last, markets:] += np.log(1 + np.expm1(np.diff(capital[:-1], axis=0)) / weight)

        # From the last period on, the path is that of its economy without a shock.
        later = Model(periods[-1], self.tolerance).solver.unshocked(horizon - last)
        plan[last:] += later.plan
        drift[last:] += later.drift
        drift[last, :markets] -= values[last]
        values[last] = 0

        choices = solver.choices(plan, setting.plus(drift))
        if np.abs(choices.gaps(plan[:, unknowns.shape[1] :])[: last + 1]).max() > 1e-7:
            raise ConfigError(
                "With these extensions the history is no equilibrium. Solve it without them, or "
                "start from a single year."
            )
        self._settings[horizon] = setting
        return solver.shocked(Solved(plan, choices, drift, np.inf, 0), setting)


def implied_fundamentals(history: History) -> xr.Dataset:
    """Log changes since the first year in `productivity` and in symmetric `trade_cost`.

    It is the inversion of S.2.1, for one sector. Flows reveal productivity only up to a common
    factor, so each period's change has a mean of zero, weighted by the incomes before it.
    """
    found, incomes = [], []
    for economy, capital in zip(history.periods, history.capital(), strict=False):
        incomes.append(shares(balanced_output(economy)[0]))
        by_place = {
            "income": incomes[-1],
            "population": economy.population,
            "capital": np.exp(capital),
        }
        moves = economy.migration + economy.migration.T  # They enter amenities alone.
        flows = {"trade": economy.trade[0], "arrivals": moves, "departures": moves}
        observed = xr.Dataset(
            {name: ("location", x) for name, x in by_place.items()}
            | {name: (PAIR, x) for name, x in flows.items()},
            {"location": list(economy.regions)},
        )
        found.append(invert(observed, economy.parameters)[["productivity", "trade_cost"]])
    levels = xr.concat(found, "year").assign_coords(year=list(history.years))
    with np.errstate(invalid="ignore"):
        changes = levels.map(np.log) - levels.isel(year=0, drop=True).map(np.log)
    common = (np.diff(changes["productivity"], axis=0) * incomes[:-1]).sum(axis=1)
    changes["productivity"] -= np.append(0, common.cumsum())[:, None]
    return changes


def _dated_shares(periods: Sequence[Economy], horizon: int) -> Shares:
    when = np.minimum(np.arange(horizon), len(periods) - 1)
    return Shares(
        Routes.of([each.expenditure_shares for each in periods], when),
        Routes.of([each.outmigration_shares[None] for each in periods], when),
        np.array([as_observed(each, each.sales).budget_shares for each in periods])[when],
    )
