"""An observed economy: one period's trade, and the moves and investment that follow it."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.capital.model.networks import check_network, check_values, listed, shares
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.connected import components
from spatialeq.numerics.memory import require_bytes
from spatialeq.toolkit import spec

NON_EMPLOYMENT = "Non-employment"


CONDITIONS = (
    *("employment", "productivity", "value_added_share", "rental", "unit_cost", "routes"),
    *("budget_shares", "final_spending", "spending", "demand", "real_wage", "amenity"),
    *("landlords_rental", "spending_ratio", "transfer"),
)
"""The quantities of `Period` that an extension may alter."""
HOOKS = (*CONDITIONS, "unknown_shape", "gap", "rebased", "report", *spec.HOOKS)
Extending = Any
"""An extension. `period.Extension` is their base class."""


@dataclass(frozen=True, eq=False)
class Economy:
    """Flows are all that the model needs: they stand in for the unobserved fundamentals.

    Build one with `from_flows` or `from_sector_flows`. Arrays over producers have the shape
    (sector, region). A producer outside the migration network, such as a foreign one, has a fixed
    workforce.

    Parameters
    ----------
    regions, sectors : tuple
        Their labels.
    trade : array
        Sales by sector, exporter and importer, in any one currency.
    migration : array
        People by labour market in this period (rows) and the next (columns).
    markets : array
        Each labour market's flat index in the grid of (sectors, then non-employment) × regions.
    parameters : Parameters, optional
    capital_growth : array or float, default 0.0
        ln(k₁/k₀) of each stock. At zero, capital is at its steady state given period 0's prices.
    regional_capital : bool, default False
        Whether capital moves freely between a region's sectors (S.4.3) or is stuck (S.4.4).
    varying : dict, optional
        Values that replace `labour_share` (by sector and region), `trade_elasticity` or
        `annual_depreciation` (by sector, in a column).
    extensions : tuple of Extension, optional
    tariffs : array, optional
        The rates in force, laid out like `trade`, which is before tariffs. 0.05 is 5%.
    country : array, optional
        A number for each region. A country pools its revenue. By default each region is one.
    one_wage : array, optional
        The regions whose workers move freely between sectors. Such a region's one labour market,
        if its people migrate, stands in the first sector's cell.
    held : set of str, optional
        The margins whose shares stay at the baseline's. `Model.compare` sets it.
    """

    regions: tuple[Any, ...]
    sectors: tuple[str, ...]
    trade: Array
    migration: Array
    markets: Array
    parameters: Parameters = field(default_factory=Parameters)
    capital_growth: Array | float = 0.0
    regional_capital: bool = False
    varying: dict[str, Array] = field(default_factory=dict)
    extensions: tuple[Extending, ...] = ()
    tariffs: Array | None = None
    country: Array | None = None
    one_wage: Array | None = None
    held: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        for extension in self.extensions:
            spec.check_hooks(extension, HOOKS)
        if len(self.regions) < 2:
            raise DataError("The model needs at least two locations.")
        for sector, flows in zip(self.sectors, self.trade, strict=True):
            check_values(flows, self.regions, "Trade" + f" in {sector}" * (len(self.sectors) > 1))
        check_network(self.trade.sum(axis=0), self.regions, "Trade")
        idle = np.flatnonzero((self.trade.sum(axis=1) == 0) | (self.trade.sum(axis=2) == 0))
        if idle.size:
            raise DataError(
                f"No sales or no purchases in {listed(self.labels(idle))}. Merge the sector with "
                "another, or give it a small flow."
            )
        names = np.array(self.market_labels, object)
        for pool in self.pools.T.astype(bool) if len(self.markets) else ():
            moves = self.migration if pool.all() else self.migration[np.ix_(pool, pool)]
            check_network(moves, list(names[pool]), "Migration")

    def replace(self, **changes: Any) -> Economy:
        """A checked copy with some fields changed."""
        return replace(self, **changes)

    def with_parameters(self, **changes: Any) -> Economy:
        return replace(self, parameters=self.parameters.replace(**changes))

    def extend(self, *extensions: Extending) -> Economy:
        return replace(self, extensions=(*self.extensions, *extensions))

    def parameter(self, name: str) -> Any:
        """A parameter that may differ between producers."""
        return self.varying.get(name, getattr(self.parameters, name))

    def labels(self, cells: Array) -> list[Any]:
        """Names for flat indices in the grid: the region, and the sector if there are several."""
        sectors, regions = np.divmod(cells, len(self.regions))
        names = (*self.sectors, NON_EMPLOYMENT)
        return [
            self.regions[r] if j == 0 and len(names) == 2 else f"{self.regions[r]}: {names[j]}"
            for j, r in zip(sectors, regions, strict=True)
        ]

    @cached_property
    def market_labels(self) -> list[Any]:
        """Names for the labour markets. That of a region with one wage has no sector."""
        regions, names = self.markets % len(self.regions), self.labels(self.markets)
        whole = np.zeros(len(regions), bool) if self.one_wage is None else self.one_wage[regions]
        return [self.regions[r] if w else x for r, w, x in zip(regions, whole, names, strict=True)]

    @cached_property
    def pools(self) -> Array:
        """Ones where a labour market (row) is in a pool (column), whose total of people is fixed.

        Countries between which nobody moves are separate pools. Without countries there is one.
        """
        if self.country is None or len(np.unique(self.country)) < 2 or not len(self.markets):
            return np.ones((len(self.markets), 1))
        home = self.in_country[self.markets % len(self.regions)]
        pool = home @ components(home.T @ (self.migration + self.migration.T != 0) @ home)
        return (pool[:, None] == np.unique(pool)).astype(float)

    def pooled(self, values: Array) -> Array:
        """For each labour market, the sum of `values` over its pool."""
        return values @ self.pools @ self.pools.T

    def pool_means(self) -> Array:
        """The matrix that gives each labour market its pool's mean, over next period's people."""
        return self.pools @ self.pools.T * (self.next_population / self.pooled(self.population))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sectors), len(self.regions)

    @property
    def capital_shape(self) -> tuple[int, int]:
        if np.all(self.parameter("labour_share") == 1):
            return 0, len(self.regions)
        return (1, len(self.regions)) if self.regional_capital else self.shape

    @cached_property
    def in_country(self) -> Array:
        """Ones where a region (row) is in a country (column)."""
        codes = np.arange(len(self.regions)) if self.country is None else self.country
        return (codes[:, None] == np.unique(codes)).astype(float)

    @cached_property
    def abroad(self) -> Array:
        """Which pairs of regions lie in different countries."""
        return self.in_country @ self.in_country.T == 0

    @cached_property
    def spent(self) -> Array:
        """`trade` as its buyers pay for it, tariffs included."""
        return self.trade if self.tariffs is None else self.trade * (1 + self.tariffs)

    @cached_property
    def all_mobile(self) -> bool:
        """Whether the labour markets are just the producers, in order."""
        return np.array_equal(self.markets, np.arange(self.sales.size))

    @cached_property
    def stocks(self) -> list[Any]:
        """The names of the capital stocks."""
        if self.regional_capital:
            return list(self.regions) * self.capital_shape[0]
        return self.labels(np.arange(len(self.rental_weight)))

    @cached_property
    def population(self) -> Array:
        """ℓ: each labour market's share of the mobile population in period 0."""
        return shares(self.migration.sum(axis=1))

    @cached_property
    def next_population(self) -> Array:
        return shares(self.migration.sum(axis=0))

    @cached_property
    def expenditure_shares(self) -> Array:
        """S[j, n, i]: the share of importer n's spending on traded goods j that goes to i."""
        return np.ascontiguousarray(shares(self.spent.transpose(0, 2, 1)))

    @cached_property
    def net_shares(self) -> Array:
        """S, less the part of each share that tariffs take."""
        return self.trade.swapaxes(1, 2) / self.spent.sum(axis=1)[..., None]

    @cached_property
    def outmigration_shares(self) -> Array:
        """D[i, g]: the share of i's workers who move to g."""
        return shares(self.migration)

    @cached_property
    def inmigration_shares(self) -> Array:
        """E[g, i]: the share of g's workers who came from i."""
        return shares(self.migration.T)

    @cached_property
    def purchases(self) -> Array:
        """Observed spending on each sector's goods, with the non-traded ones."""
        return self.spent.sum(axis=1) / self.parameters.tradable_share

    @cached_property
    def sales(self) -> Array:
        """Observed output, with the non-traded goods."""
        return self.trade.sum(axis=2) + (1 - self.parameters.tradable_share) * self.purchases

    @cached_property
    def rental_weight(self) -> Array:
        """1 − β(1 − δ) for each stock: rent's share of the gross return in the steady state."""
        kept = (1 - self.parameter("annual_depreciation")) ** self.parameters.period_years
        if self.capital_shape[0] < len(self.sectors):
            kept = np.mean(kept)
        weight = 1 - self.parameters.discount_factor * kept
        return np.broadcast_to(weight, self.capital_shape).ravel()

    @property
    def fastest_decline(self) -> Array:
        """ψ ln β(1 − δ): the log growth of a stock that will never earn any rent."""
        with np.errstate(divide="ignore"):
            return self.parameters.intertemporal_elasticity * np.log(1 - self.rental_weight)

    @cached_property
    def first_step(self) -> Array:
        """The observed change in the state x = [ℓ; k] from period 0 to period 1, in logs."""
        capital = np.broadcast_to(self.capital_growth, self.capital_shape).ravel()
        return np.concatenate([np.log(self.next_population / self.population), capital])


def require_room(economy: Economy, periods: int = 0) -> None:
    """Refuse a model, or a path of so many periods, that will not fit in memory."""
    states = len(economy.first_step)
    needed = states * periods * 1_000 if periods else states**2 * 130
    what = f"{states:,} states of population and capital" + f" over {periods:,} periods" * (
        periods > 0
    )
    require_bytes(needed, what, "Use fewer locations or periods")


def aligned(table: Any, labels: Any, what: str) -> Array:
    """A series or square table in the order of `labels`, which it must have exactly once each."""
    labels = pd.Index(labels)
    for axis in table.axes:
        for problem, names in (
            ("repeats", axis[axis.duplicated()]),
            ("lacks", labels[~labels.isin(axis)]),
            ("has the unknown", axis[~axis.isin(labels)]),
        ):
            if len(names):
                raise DataError(f"{what} {problem} {listed(names)}. Use the same locations in all.")
    order = np.ix_(*(axis.get_indexer(labels) for axis in table.axes))
    return table.to_numpy(dtype=float)[order]
