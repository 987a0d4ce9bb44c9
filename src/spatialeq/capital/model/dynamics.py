"""What links periods: workers' migration and landlords' saving, in log changes.

The state is x = [ℓ; k]. The forward-looking values are workers' v and, unless ψ = 1, landlords'
m = ln(R^(ψ−1)/ς), from Lemma 1. Rows are periods.
"""

from functools import cached_property

import numpy as np

from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.period import Period
from spatialeq.capital.model.routes import RouteCosts, Routes, times
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import exp, log


def count_values(economy: Economy) -> int:
    myopic = economy.parameters.intertemporal_elasticity == 1
    return len(economy.markets) if myopic else len(economy.first_step)


class Choices:
    """A period's decisions, given next period's values."""

    def __init__(self, period: Period, next_values: Array) -> None:
        self.period, self.economy = period, period.economy
        self.parameters = period.economy.parameters
        markets = period.workers.shape[1]
        self.next_value, self.next_wealth_value = next_values[:, :markets], next_values[:, markets:]
        self.myopic = self.next_wealth_value.size == 0
        self.capital = period.capital.reshape(len(next_values), len(self.economy.rental_weight))

    # Workers

    @property
    def _observed(self) -> Array | Routes:
        """D: the economy's, or each period's in a history."""
        history = self.period.shock.shares
        return history.migration if history else self.economy.outmigration_shares[None]

    @cached_property
    def routes(self) -> Array | Routes:
        """The observed shares D, times the change in κ^(−1/ρ)."""
        observed, cost = self._observed, self.period.shock.migration_cost
        if cost is None or "migration" in self.economy.held:
            return observed
        if isinstance(cost, RouteCosts):
            return cost.applied(observed, 1 / self.parameters.migration_dispersion)
        return observed * exp(cost[:, None] / -self.parameters.migration_dispersion)

    @cached_property
    def appeal(self) -> Array:
        return exp(self.parameters.migration_elasticity * self._expected)

    @cached_property
    def _expected(self) -> Array:
        """The values on which workers act: under a hold, the baseline's."""
        if "migration" not in self.economy.held:
            return self.next_value
        before = self.period.shock.baseline
        return before.next_value if before else 0 * self.next_value

    @cached_property
    def options(self) -> Array:
        return times(self.appeal[:, None], self.routes.swapaxes(-1, -2))[:, 0]

    def value(self) -> Array:
        """Eq. 14. Workers who move as in the baseline get the mean change in values, less costs."""
        value = self.period.utility + self.parameters.migration_dispersion * log(self.options)
        if "migration" not in self.economy.held:
            return value
        gained = self.appeal * self.parameters.discount_factor * (self.next_value - self._expected)
        total = times(gained[:, None], self.routes.swapaxes(-1, -2))
        if isinstance(cost := self.period.shock.migration_cost, RouteCosts):
            costs = cost.weighted(self._observed)
            total = total - times(self.appeal[:, None], costs.swapaxes(-1, -2))
        return value + total[:, 0] / self.options

    def next_workers(self) -> Array:
        """Eqs. 15 and 16. Each pool's total is held, which rules out a unit root."""
        people, pooled = self.economy.population, self.economy.pooled
        leaving = people * exp(self.period.workers) / self.options
        arriving = self.appeal * times(leaving[:, None], self.routes)[:, 0]
        return log(arriving / pooled(arriving) * (pooled(people) / people))

    # Landlords

    @cached_property
    def gross_return(self) -> Array:
        """ln βR, where R = 1 − δ + r/p."""
        weight = self.economy.rental_weight
        return log(1 - weight + weight * exp(self.period.real_rental))

    @cached_property
    def thrift(self) -> Array | float:
        """Lemma 1: the fall in ln ς, the share of wealth consumed, from ln(1 − β)."""
        patience = self.parameters.discount_factor
        return 0.0 if self.myopic else log(1 - patience + patience * exp(self.next_wealth_value))

    def wealth_value(self) -> Array:
        """A foreseen loss of capital lowers the return on what is saved for that period."""
        lost = self.period.shock.capital
        earned = self.gross_return + (0.0 if lost is None else lost.reshape(len(lost), -1))
        return (self.parameters.intertemporal_elasticity - 1) * earned + self.thrift

    def next_capital(self) -> Array:
        """Lemma 1: k' = (1 − ς) R k."""
        if "investment" in self.economy.held:
            return self.capital + self._held_growth
        saving = 0.0 if self.myopic else self.next_wealth_value - self.thrift
        return self.capital + self.gross_return + saving

    @cached_property
    def _held_growth(self) -> Array | float:
        """ln(k'/k) in the baseline, which a hold on investment keeps."""
        before = self.period.shock.baseline
        return before.next_capital() - before.capital if before else 0.0

    def consumption(self) -> Array:
        if "investment" in self.economy.held:
            patience = self.parameters.discount_factor
            left = exp(self.gross_return) - patience * np.exp(self._held_growth)
            return self.capital + log(left / (1 - patience))
        return self.capital + self.gross_return - self.thrift

    # Both

    def next_state(self) -> Array:
        return np.hstack([self.next_workers(), self.next_capital()])

    def gaps(self, planned: Array) -> Array:
        """Zero if markets clear, and the next state and the values are as `planned`."""
        values = [self.value()] if self.myopic else [self.value(), self.wealth_value()]
        gaps = np.hstack([self.period.gaps(), self.next_workers(), self.next_capital(), *values])
        gaps[:, gaps.shape[1] - planned.shape[1] :] -= planned
        return gaps
