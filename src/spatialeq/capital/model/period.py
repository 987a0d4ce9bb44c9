"""The equilibrium within a period, given workers and capital. Every extension shares it.

Each condition is written once, in its non-linear form; the solvers differentiate it. Incomes and
spending are in levels, and all else in log changes from the observed economy. Arrays have a first
axis for periods, or for the directions of a derivative.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, wraps

import numpy as np

from spatialeq.capital.model.economy import Economy, Extending
from spatialeq.capital.model.routes import RouteCosts, Routes
from spatialeq.capital.model.routes import times as times
from spatialeq.capital.model.shocks import Changes, no_changes
from spatialeq.numerics.complex_step import Array, exp, log
from spatialeq.numerics.newton import newton


class Extension:
    """A variation on the model.

    To alter a `@condition` of `Period`, define a method of the same name. It takes the value so
    far and the period, and returns the new value.
    """

    takes_spending = False

    def unknown_shape(self, economy: Economy) -> tuple[int, ...]:
        """The shape of any further unknowns, which `period.unknowns[self]` then holds."""
        return (0,)

    def gap(self, period: Period) -> Array:
        """The conditions that fix those unknowns: zero in equilibrium."""
        return period.unknowns[self]

    def rebased(self, period: Period) -> Extension:
        """This extension for an economy that is observed at `period`."""
        return self


def condition(formula: Callable[[Period], Array]) -> cached_property[Array]:
    """A quantity that is computed once, and that each extension may alter in turn."""

    @wraps(formula)
    def altered(period: Period) -> Array:
        value = formula(period)
        for extension in period.economy.extensions:
            if hook := getattr(extension, formula.__name__, None):
                value = hook(value, period)
        return value

    return cached_property(altered)


def count_unknowns(economy: Economy) -> int:
    shapes = [economy.shape, *(e.unknown_shape(economy) for e in economy.extensions)]
    return sum(map(math.prod, shapes))


class Period:
    """Prices and incomes at a guess of the unknowns, of which the first is each producer's output.

    `base` is nominal output in the observed equilibrium, and `state` is [ℓ; k].
    """

    def __init__(
        self, economy: Economy, base: Array, unknowns: Array, state: Array, shock: Changes
    ) -> None:
        self.economy, self.base, self.shock = economy, base, shock
        rows, end = len(state), economy.sales.size
        self.output = unknowns[:, :end].reshape(rows, *economy.shape)
        self.unknowns: dict[Extending, Array] = {}
        for extension in economy.extensions:
            shape = extension.unknown_shape(economy)
            start, end = end, end + math.prod(shape)
            self.unknowns[extension] = unknowns[:, start:end].reshape(rows, *shape)
        self.workers = state[:, : len(economy.markets)]
        self.capital = state[:, len(economy.markets) :].reshape(rows, *economy.capital_shape)
        if shock.capital is not None:
            self.capital = self.capital + shock.capital
        self.labour_share = economy.parameter("labour_share")
        self.trade_elasticity = economy.parameter("trade_elasticity")
        self.tradable_share = economy.parameters.tradable_share

    # Production

    @cached_property
    def employment(self) -> Array:
        if self.economy.all_mobile:
            return self.workers.reshape(self.output.shape)
        cells = self.economy.sales.size + len(self.economy.regions)
        grid = np.zeros_like(self.workers, shape=(len(self.workers), cells))
        grid[:, self.economy.markets] = self.workers
        return grid[:, : self.economy.sales.size].reshape(self.output.shape)

    @condition
    def productivity(self) -> Array:
        return self.shock.productivity

    @condition
    def value_added_share(self) -> Array:
        return np.ones(self.economy.shape)

    @cached_property
    def revenue(self) -> Array:
        return self.base * exp(self.output)

    def wage_bill(self, revenue: Array) -> Array:
        """Each region's labour income."""
        return (self.labour_share * self.value_added_share * revenue).sum(axis=-2)

    def rents(self, revenue: Array) -> Array:
        """What producers pay for each stock of capital."""
        paid = (1 - self.labour_share) * self.value_added_share * revenue
        return paid.sum(axis=-2, keepdims=True) if self.economy.regional_capital else paid

    @cached_property
    def wage(self) -> Array:
        return self.output - self.employment

    @condition
    def rental(self) -> Array:
        """Eq. 9: the rate that clears the market for each stock."""
        if not self.economy.regional_capital:
            return self.output - self.capital
        return log(self.rents(self.revenue) / self.rents(self.base)) - self.capital

    @cached_property
    def factor_cost(self) -> Array:
        share = self.labour_share
        return share * self.wage + (1 - share) * self.rental - self.productivity

    @condition
    def unit_cost(self) -> Array:
        return self.factor_cost

    # Trade

    @cached_property
    def routes(self) -> Array | Routes:
        """The observed shares S, times the change in τ^(−θ)."""
        if self.shock.trade_cost is None:
            return self.economy.expenditure_shares
        if isinstance(cost := self.shock.trade_cost, RouteCosts):
            return cost.applied(self.economy.expenditure_shares, self.trade_elasticity)
        elasticity = np.asarray(self.trade_elasticity)[..., None]
        return self.economy.expenditure_shares * exp(-elasticity * cost)

    @cached_property
    def competitiveness(self) -> Array:
        return exp(-self.trade_elasticity * self.unit_cost)

    @cached_property
    def market_access(self) -> Array:
        """The change in the price of traded goods, to the power −θ (eq. S.5.3)."""
        return times(self.competitiveness, self.routes.swapaxes(-1, -2))

    @cached_property
    def sector_price(self) -> Array:
        """Eq. S.5.2: traded and non-traded goods together."""
        traded = log(self.market_access) / -self.trade_elasticity
        return self.tradable_share * traded + (1 - self.tradable_share) * self.unit_cost

    @condition
    def budget_shares(self) -> Array:
        return self.economy.purchases / self.economy.purchases.sum(axis=0)

    @cached_property
    def price_index(self) -> Array:
        """Eq. S.4.67: the price of consumption and of investment."""
        return (self.budget_shares * self.sector_price).sum(axis=-2, keepdims=True)

    @condition
    def final_spending(self) -> Array:
        return (self.value_added_share * self.revenue).sum(axis=-2)

    @condition
    def spending(self) -> Array:
        return self.budget_shares * self.final_spending[:, None]

    @cached_property
    def demand(self) -> Array:
        """Eq. S.5.14: spending from everywhere on each producer's goods."""
        traded = self.competitiveness * times(self.spending / self.market_access, self.routes)
        return self.tradable_share * traded + (1 - self.tradable_share) * self.spending

    def gaps(self) -> Array:
        """Zero in equilibrium. By Walras' law one is spare, so each also holds the numéraire."""
        total = self.revenue.sum(axis=(1, 2), keepdims=True) / self.base.sum()
        gaps = [log(self.demand / self.revenue * total), *(e.gap(self) for e in self.unknowns)]
        return np.hstack([gap.reshape(len(gap), -1) for gap in gaps])

    # What workers and landlords get

    @condition
    def real_wage(self) -> Array:
        return self.wage - self.price_index

    @condition
    def amenity(self) -> Array:
        return self.shock.amenity

    @condition
    def landlords_rental(self) -> Array:
        return self.rental

    @cached_property
    def utility(self) -> Array:
        """Workers' flow utility. The non-employed consume what they make at home (eq. S.4.317)."""
        earned = self.real_wage.reshape(len(self.output), -1)
        if not self.economy.all_mobile:
            at_home = np.zeros((len(earned), len(self.economy.regions)))
            earned = np.hstack([earned, at_home])[:, self.economy.markets]
        return earned + self.amenity

    @cached_property
    def real_rental(self) -> Array:
        real = self.landlords_rental - self.price_index
        return real.reshape(len(real), -1) + self.shock.rental


def base_output(economy: Economy) -> Array:
    """The output that clears markets at the observed shares S (S.2.2, step 5).

    It is observed output if trade is balanced, or if the deficits are modelled.
    """
    sizes = count_unknowns(economy), len(economy.first_step)

    def gaps(ratio: Array) -> Array:
        base = economy.sales * ratio.reshape(-1, *economy.shape)
        unknowns, state = (np.zeros((len(ratio), size)) for size in sizes)
        demand = Period(economy, base, unknowns, state, no_changes(economy)).demand
        total = base.sum(axis=(1, 2), keepdims=True) / economy.sales.sum()
        return ((demand - base) / economy.sales + total - 1).reshape(ratio.shape)

    ratio = newton(gaps, np.ones(economy.sales.size), what="The balancing of trade").value
    return economy.sales * ratio.reshape(economy.shape)
