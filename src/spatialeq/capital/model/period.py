"""The equilibrium within a period, given workers and capital. Every extension shares it.

Each condition is written once, in its non-linear form; the solvers differentiate it. Incomes and
spending are in levels, and all else in log changes from the observed economy. Arrays have a first
axis for periods, or for the directions of a derivative.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any

import numpy as np

from spatialeq.capital.model.economy import Economy, Extending
from spatialeq.capital.model.routes import RouteCosts, Routes
from spatialeq.capital.model.routes import times as times
from spatialeq.capital.model.shocks import Changes, no_changes
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import exp, log
from spatialeq.numerics.newton import newton
from spatialeq.toolkit import spec


class Extension(spec.Extension):
    """A variation on the model, which may bring its own inputs, variables and outputs.

    To alter a quantity of `Period`, define a method of its name. The method takes the value so far
    and the period, and returns the new value. These may be altered: `employment`, `productivity`,
    `value_added_share`, `rental`, `unit_cost`, `routes`, `budget_shares`, `final_spending`,
    `spending`, `demand`, `real_wage`, `amenity`, `landlords_rental`, `spending_ratio` and
    `transfer`. Any other public method is an error. A scenario's change in one of its `variables`
    is `period.shock.extra[name]`.

    Examples
    --------
    >>> class Crowding(Extension):
    ...     def amenity(self, value, period):
    ...         return value - 0.1 * period.workers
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

    def report(self, period: Period) -> dict[str, Array]:
        """Its `outputs` by name and period. A result shows 100 × the change in each."""
        return {}


def condition(formula: Callable[[Period], Any]) -> cached_property[Any]:
    """A quantity that is computed once, and that each extension may alter in turn."""

    @wraps(formula)
    def altered(period: Period) -> Array:
        value = formula(period)
        for extension in period.economy.extensions:
            if hook := getattr(extension, formula.__name__, None):
                value = hook(value.dense() if isinstance(value, Routes) else value, period)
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
        self.observed: Any = shock.shares.trade if shock.shares else economy.expenditure_shares
        """S: the economy's, or each period's in a history."""
        self.labour_share = economy.parameter("labour_share")
        self.trade_elasticity = economy.parameter("trade_elasticity")
        self.tradable_share = economy.parameters.tradable_share
        self._holds_trade = "trade" in economy.held
        self._responds = 0 * self.trade_elasticity if self._holds_trade else self.trade_elasticity
        """The elasticity with which buyers change their shares."""

    # Production

    @condition
    def employment(self) -> Array:
        """Where a region has one wage, each sector hires what it can pay at that wage."""
        workforce = self._workforce()
        if self.economy.one_wage is None:
            return workforce
        wage = log(self.wage_bill(self.revenue) / self.wage_bill(self.base)) - workforce[:, 0]
        return np.where(self.economy.one_wage, self.output - wage[:, None], workforce)

    def _workforce(self) -> Array:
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
        paid = paid.sum(axis=-2, keepdims=True) if self.economy.regional_capital else paid
        return paid[..., : self.economy.capital_shape[0], :]

    @cached_property
    def wage(self) -> Array:
        return self.output - self.employment

    @condition
    def rental(self) -> Array:
        """Eq. 9: the rate that clears the market for each stock."""
        if not self.capital.size:
            return np.zeros_like(self.output)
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

    @condition
    def routes(self) -> Array | Routes:
        """The observed shares S, times the change in τ^(−θ): by sector, importer and exporter."""
        if self.shock.trade_cost is None:
            return self.observed
        if isinstance(cost := self.shock.trade_cost, RouteCosts):
            return cost.applied(self.observed, self._responds, self._tariffs)
        elasticity = np.asarray(self.trade_elasticity)[..., None]
        return self.economy.expenditure_shares * exp(-elasticity * cost)

    @cached_property
    def _tariffs(self) -> Array | float:
        """The rates in force before any shock, laid out like S."""
        return 0.0 if self.economy.tariffs is None else self.economy.tariffs.swapaxes(1, 2)

    @cached_property
    def receipts(self) -> Array | Routes:
        """`routes`, less the part of each that tariffs take."""
        cost = self.shock.trade_cost
        if self.economy.tariffs is None and not getattr(cost, "tariffs", None):
            return self.routes
        if isinstance(self.routes, Routes) and isinstance(cost, RouteCosts):
            return cost.applied(self.observed, self._responds, self._tariffs, net=True)
        if self.routes is self.economy.expenditure_shares:
            return self.economy.net_shares
        change = cost.tariff_changes() if isinstance(cost, RouteCosts) else 0
        return self.routes / (1 + self._tariffs + change)

    @cached_property
    def competitiveness(self) -> Array:
        if self._holds_trade and self.shock.baseline:
            return self.shock.baseline.period.competitiveness
        return exp(-self._responds * self.unit_cost)

    @cached_property
    def market_access(self) -> Array:
        """The change in the price of traded goods, to the power −θ (eq. S.5.3)."""
        return times(self.competitiveness, self.routes.swapaxes(-1, -2))

    @cached_property
    def sector_price(self) -> Array:
        """Eq. S.5.2: traded and non-traded goods together."""
        traded = (
            self._mean_cost()
            if self._holds_trade
            else log(self.market_access) / -self.trade_elasticity
        )
        return self.tradable_share * traded + (1 - self.tradable_share) * self.unit_cost

    def _mean_cost(self) -> Array:
        """At the baseline's shares, traded goods' log price moves with their mean log cost."""
        before, cost, shares = self.shock.baseline, self.shock.trade_cost, self.observed
        dearer = self.unit_cost - (before.period.unit_cost if before else 0)
        total = times(self.competitiveness * dearer, shares.swapaxes(-1, -2))
        if isinstance(cost, RouteCosts):
            total = total + times(
                self.competitiveness, cost.weighted(shares, self._tariffs).swapaxes(-1, -2)
            )
        return total / self.market_access - log(self.market_access) / self.trade_elasticity

    @condition
    def budget_shares(self) -> Array:
        if self.shock.shares:
            return self.shock.shares.budget
        return self.economy.purchases / self.economy.purchases.sum(axis=0)

    @cached_property
    def price_index(self) -> Array:
        """Eq. S.4.67: the price of consumption and of investment."""
        return (self.budget_shares * self.sector_price).sum(axis=-2, keepdims=True)

    @condition
    def final_spending(self) -> Array:
        earned = (self.value_added_share * self.revenue).sum(axis=-2)
        return (
            earned + self.transfer * self.wage_bill(self.revenue)
            if np.ndim(self.transfer)
            else earned
        )

    @condition
    def spending(self) -> Array:
        return self.budget_shares * self.final_spending[:, None]

    @cached_property
    def tariff_share(self) -> Array:
        """The share of a region's spending on each sector that goes in tariffs."""
        kept = times(self.competitiveness, self.receipts.swapaxes(-1, -2)) / self.market_access
        return self.tradable_share * (1 - kept)

    @cached_property
    def rebate(self) -> Array | float:
        """Each country's tariff revenue, as a share of the wages of its workers, who receive it.

        They spend it, and so pay further tariffs, which the denominator allows for.
        """
        if self.receipts is self.routes:
            return 0.0
        country = self.economy.in_country
        paid = (self.tariff_share * self.spending).sum(axis=1)
        leak = (self.tariff_share * self.budget_shares).sum(axis=1)
        return (
            paid @ country / ((self.wage_bill(self.revenue) * (1 - leak)) @ country)
        ) @ country.T

    @cached_property
    def purchases(self) -> Array:
        """`spending`, with what the rebate of tariffs buys."""
        if not np.ndim(self.rebate):
            return self.spending
        return (
            self.spending
            + self.budget_shares * (self.rebate * self.wage_bill(self.revenue))[:, None]
        )

    @condition
    def demand(self) -> Array:
        """Eq. S.5.14: spending from everywhere on each producer's goods, after tariffs."""
        traded = self.competitiveness * times(self.purchases / self.market_access, self.receipts)
        return self.tradable_share * traded + (1 - self.tradable_share) * self.purchases

    def flows(self, row: int) -> Array:
        """A period's trade before tariffs, by sector, exporter and importer."""
        receipts = self.receipts
        if isinstance(receipts, Routes):
            receipts = receipts.in_period(row)
        elif receipts.ndim == 4:
            receipts = receipts[min(row, len(receipts) - 1)]
        bought = self.tradable_share * self.purchases[row] / self.market_access[row]
        return receipts.swapaxes(1, 2) * self.competitiveness[row, :, :, None] * bought[:, None]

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
    def spending_ratio(self) -> Array | float:
        """Workers' spending over their wages, before any transfer or rebate."""
        return 1.0

    @condition
    def transfer(self) -> Array | float:
        """What workers get from the government after taxes, as a share of their wages."""
        return 0.0

    @cached_property
    def public_income(self) -> Array | float:
        """The log change in workers' consumption that is due to transfers and rebates."""
        if not np.ndim(received := self.transfer + self.rebate):
            return 0.0
        gain = log(1 + received / self.spending_ratio)
        if self.economy.tariffs is not None:
            observed = as_observed(self.economy, self.base)
            gain = gain - log(1 + observed.rebate / observed.spending_ratio)
        return gain[:, None]

    @condition
    def landlords_rental(self) -> Array:
        return self.rental

    @cached_property
    def utility(self) -> Array:
        """Workers' flow utility. The non-employed consume what they make at home (eq. S.4.317)."""
        earned = (self.real_wage + self.public_income).reshape(len(self.output), -1)
        if not self.economy.all_mobile:
            at_home = np.zeros((len(earned), len(self.economy.regions)))
            earned = np.hstack([earned, at_home])[:, self.economy.markets]
        return earned + self.amenity

    @cached_property
    def real_rental(self) -> Array:
        real = (self.landlords_rental - self.price_index)[:, : self.economy.capital_shape[0]]
        return real.reshape(len(real), real[0].size) + self.shock.rental


def as_observed(economy: Economy, base: Array) -> Period:
    """The period in which nothing has changed, at nominal output `base`, or at each of several."""
    rows = base.size // economy.sales.size
    sizes = (count_unknowns(economy), len(economy.first_step))
    unknowns, state = (np.zeros((rows, size)) for size in sizes)
    return Period(economy, base, unknowns, state, no_changes(economy))


def base_output(economy: Economy) -> Array:
    """The output that clears markets at the observed shares S (S.2.2, step 5).

    It is observed output if trade is balanced, or if the deficits are modelled.
    """

    def gaps(ratio: Array) -> Array:
        base = economy.sales * ratio.reshape(-1, *economy.shape)
        demand = as_observed(economy, base).demand
        total = base.sum(axis=(1, 2), keepdims=True) / economy.sales.sum()
        return ((demand - base) / economy.sales + total - 1).reshape(ratio.shape)

    ratio = newton(gaps, np.ones(economy.sales.size), what="The balancing of trade").value
    return economy.sales * ratio.reshape(economy.shape)
