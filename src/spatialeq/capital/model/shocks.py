"""Changes in fundamentals, in logs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from spatialeq.capital.model.economy import NON_EMPLOYMENT, Economy
from spatialeq.capital.model.routes import RouteCosts, Routes
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.meaning import refuse_per_cent
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.square import axes_turned
from spatialeq.toolkit.spec import Variable, brought

ByLocation: TypeAlias = float | Mapping[Any, float] | pd.Series | xr.DataArray | Array
ByRoute: TypeAlias = float | Mapping[tuple[Any, ...], float] | pd.DataFrame | Array


@dataclass(frozen=True, eq=False)
class Shock:
    """Log changes from the fundamentals of the economy as observed. What is left out stays put.

    Each is a lone number, which applies everywhere; a mapping or Series by location; or an array
    by sector and region. A location is a region or a (region, sector) pair. Costs are by route: an
    (origin, destination) pair, with a sector as a third part for trade; a DataFrame with origins
    in rows; or an array. A lone cost applies to every route between two regions.

    Parameters
    ----------
    productivity, amenity : float or mapping, default 0
    trade_cost, migration_cost : float, mapping or DataFrame, default 0
    spending : float or mapping, default 0
        In workers' ratio of spending to income, by region. It needs the extension `Deficits`.
    capital : float or mapping, default 0
        In the stock, at the start of each period in force. A single loss needs a list of shocks.
    extra : dict, optional
        Changes in the extensions' own variables, by name and in their units.
    tariff : float, mapping or DataFrame, default 0
        The change in the rate, laid out like `trade_cost`: 0.25 is 25 points. Only routes between
        countries bear one.
    """

    productivity: ByLocation = 0.0
    amenity: ByLocation = 0.0
    trade_cost: ByRoute = 0.0
    migration_cost: ByRoute = 0.0
    spending: ByLocation = 0.0
    capital: ByLocation = 0.0
    extra: Mapping[str, Any] = field(default_factory=dict)
    tariff: ByRoute = 0.0

    def __post_init__(self) -> None:
        refuse_per_cent(self.productivity, "productivity")
        refuse_per_cent(self.amenity, "amenity")


class Shares(NamedTuple):
    """An observed history's shares by period: S, D, and each sector's share of spending."""

    trade: Routes
    migration: Routes
    budget: Array


class Changes(NamedTuple):
    """A shock as arrays. The first axis is time, and has length 1 if the shock is constant."""

    productivity: Array
    amenity: Array
    spending: Array
    rental: Array
    """In the real rental rate of each stock: how far it starts from its steady state."""
    trade_cost: Array | RouteCosts | None = None
    """By importer and exporter, like S."""
    migration_cost: Array | RouteCosts | None = None
    capital: Array | None = None
    """What befalls each stock as the period starts. The state holds the stock before that."""

    extra: Mapping[str, Array] = {}
    """The extensions' own variables, each on its declared dimensions."""
    baseline: Any = None
    """The `Choices` whose shares a held margin keeps. By default those are the observed ones."""
    shares: Shares | None = None
    """Those of a history, in place of the economy's own."""

    def scaled(self, factor: complex) -> "Changes":
        parts: Any = (None if part is None else factor * part for part in self[:-3])
        extra = {name: factor * values for name, values in self.extra.items()}
        return Changes(*parts)._replace(extra=extra, baseline=self.baseline, shares=self.shares)

    def plus(self, drift: Array) -> "Changes":
        """With constants added to the amenities, then the rental rates."""
        amenity, rental = np.split(drift, [self.amenity.shape[1]], axis=-1)
        return self._replace(amenity=self.amenity + amenity, rental=self.rental + rental)


def no_changes(economy: Economy) -> Changes:
    """No shock, as arrays of zeros."""
    sizes = economy.shape, economy.markets.shape, economy.shape[1:], economy.rental_weight.shape
    length = {"sector": len(economy.sectors)}
    extra = {
        variable.name: np.zeros((1, *(length.get(d, len(economy.regions)) for d in variable.dims)))
        for extension in economy.extensions
        for variable in brought(extension, "variables")
    }
    zeros: Any = (np.zeros((1, *size)) for size in sizes)
    return Changes(*zeros)._replace(extra=extra)


def as_changes(economy: Economy, shocks: Sequence[Shock], periods: int) -> Changes:
    """One shock for each of the first periods; the last of them stays in force."""

    def over_time(name: str, each_period: list[Array]) -> Array:
        values = np.stack(each_period)
        if not np.isfinite(values).all():
            raise DataError(f"The shock to {name} has a missing or infinite value.")
        if (values == values[0]).all():
            return values[:1]
        return values[np.minimum(np.arange(periods), len(values) - 1)]

    parts: dict[str, Any] = {}
    for name in "productivity", "amenity", "spending", "capital":
        values = over_time(name, [_local(economy, name, getattr(s, name)) for s in shocks])
        parts |= {name: values} if values.any() else {}
    if "spending" in parts and not any(e.takes_spending for e in economy.extensions):
        raise DataError("A shock to spending needs the extension Deficits.")
    for name in "trade_cost", "migration_cost":
        parts[name] = _route_costs(economy, name, [getattr(s, name) for s in shocks], periods)
    tariffs = (s.tariff for s in shocks)
    if any(np.any(list(x.values()) if isinstance(x, Mapping) else np.asarray(x)) for x in tariffs):
        parts["trade_cost"] = _with_tariffs(economy, parts["trade_cost"], shocks, periods)
    declared = {
        v.name: v for extension in economy.extensions for v in brought(extension, "variables")
    }
    for name in {name for shock in shocks for name in shock.extra} - set(declared):
        raise DataError(f"No extension of this economy has the variable {name}.")
    parts["extra"] = {
        name: over_time(name, [_extra(economy, variable, s.extra.get(name, 0.0)) for s in shocks])
        for name, variable in declared.items()
    }
    return no_changes(economy)._replace(**parts)


def _with_tariffs(
    economy: Economy, costs: RouteCosts | None, shocks: Sequence[Shock], periods: int
) -> RouteCosts:
    """Trade costs with the tariffs beside them. A regime begins whenever either changes."""
    tariff = Variable("tariff", "", ("sector", "origin", "destination"))
    costs = costs or RouteCosts([sparse.csr_array(economy.abroad.shape)], np.zeros(1, int))
    regimes: list[tuple[int, Array]] = []
    when = []
    for period, shock in enumerate(shocks):
        cost = costs.when[min(period, len(costs.when) - 1)]
        if not period or shock.tariff is not shocks[period - 1].tariff:
            given = _extra(economy, tariff, shock.tariff)
            change = given * economy.abroad
            if given.any() and not change.any():
                raise DataError("The tariff is only on routes within a country, which bear none.")
            if not (change + (0 if economy.tariffs is None else economy.tariffs) > -1).all():
                raise DataError("A tariff is missing, or falls to −100% or less. Check the shock.")
            change = change.swapaxes(1, 2)
        if not regimes or regimes[-1][0] != cost or not np.array_equal(regimes[-1][1], change):
            regimes.append((cost, change))
        when.append(len(regimes) - 1)
    index = np.array(when)[np.minimum(np.arange(periods if len(regimes) > 1 else 1), len(when) - 1)]
    return RouteCosts([costs.costs[k] for k, _ in regimes], index, tariffs=[t for _, t in regimes])


def acts_on(economy: Economy) -> dict[str, tuple[Array, str]]:
    """The cells, by sector and region, in which a variable has an effect; and why not elsewhere."""
    markets = np.zeros((len(economy.sectors) + 1, len(economy.regions)), bool)
    markets.flat[economy.markets] = True
    if economy.one_wage is not None:
        markets[:, economy.one_wage] = markets[0, economy.one_wage]
    producers = np.ones_like(markets)
    producers[-1] = False
    no_market, no_output = "no workers move in or out there", "the non-employed produce nothing"
    return {
        "productivity": (producers, no_output),
        "capital": (producers, no_output)
        if economy.capital_shape[0]
        else (markets & False, "there is no capital"),
        "amenity": (markets, no_market),
    }


def _route_costs(economy: Economy, name: str, given: list[Any], periods: int) -> RouteCosts | None:
    """Periods in a row with the same costs share one matrix, or one list of them by sector."""
    regimes: list[list[Any]] = []
    when, region = [], economy.markets % len(economy.regions)
    for period, values in enumerate(given):
        if not period or values is not given[period - 1]:
            costs = _by_route(economy, name, values, by_sector=name == "trade_cost")
            if not np.isfinite(sum(cost.sum() for cost in costs)):
                raise DataError(f"The shock to {name} has a missing or infinite value.")
            changed = any(abs(cost).max() > 0 for cost in costs)
            if name == "migration_cost" and not len(region):
                if changed:
                    raise DataError("Nobody migrates in this economy, so migration has no cost.")
                continue
            costs = [cost.T if name == "trade_cost" else cost[region][:, region] for cost in costs]
            if changed and not any(abs(cost).max() > 0 for cost in costs):
                raise DataError(f"The shock to {name} is only on routes that no worker can take.")
            last = regimes[-1] if regimes else []
            differences = (abs(new - old).max() for new, old in zip(costs, last, strict=True))
            if len(costs) != len(last) or any(differences):
                regimes.append(costs)
        when.append(len(regimes) - 1)
    if len(regimes) <= 1 and not changed:
        return None
    index = np.array(when)[np.minimum(np.arange(periods), len(when) - 1)]
    matrices = [costs if len(costs) > 1 else costs[0] for costs in regimes]
    return RouteCosts(matrices, index if len(regimes) > 1 else index[:1])


def _local(economy: Economy, name: str, values: Any) -> Array:
    """A shock by location, in the shape that `Changes` has for it."""
    grid = _by_location(economy, name, values)
    if name == "amenity":
        if economy.one_wage is not None and np.ptp(grid[:-1, economy.one_wage], axis=0).any():
            raise DataError(
                "A region with one wage has one amenity. Give its shock without a sector."
            )
        return grid.ravel()[economy.markets]
    if name == "capital" and not economy.capital_shape[0]:
        if grid.any():
            raise DataError("With a labour_share of 1 there is no capital to change.")
        return grid[:0]
    if name == "productivity" or (name == "capital" and not economy.regional_capital):
        return grid[:-1]
    if np.ptp(grid[:-1], axis=0).max() > 0:
        raise DataError(f"A region's sectors share their {name}. Give its shock by region alone.")
    return grid[:1] if name == "capital" else grid[0]


def _extra(economy: Economy, variable: Variable, values: Any) -> Array:
    """A shock to an extension's variable, on that variable's dimensions."""
    by_sector = "sector" in variable.dims
    if "origin" in variable.dims:
        costs = np.array([_dense(c) for c in _by_route(economy, variable.name, values, by_sector)])
        return np.broadcast_to(costs, economy.trade.shape) if by_sector else costs[0]
    if by_sector:
        return _by_location(economy, variable.name, values)[:-1]
    return _local(economy, variable.name, values)


def _by_location(economy: Economy, name: str, values: Any) -> Array:
    """By sector, with non-employment last, and region."""
    sectors = (*economy.sectors, NON_EMPLOYMENT)
    grid = np.zeros((len(sectors), len(economy.regions)))
    values = values.to_series() if isinstance(values, xr.DataArray) else values
    if not hasattr(values, "items"):
        grid[: len(values) if np.ndim(values) == 2 and len(values) > 1 else None] = values
        return grid
    pairs = [(k if isinstance(k, tuple) else (k,), value) for k, value in values.items()]
    regions = _find_all(economy.regions, [key[0] for key, _ in pairs])
    effective, reason = acts_on(economy).get(name, (np.ones(grid.shape, bool), ""))
    for (key, value), region in zip(pairs, regions, strict=True):
        if len(key) > 2:
            raise DataError(f"The shock to {name} names {key}. Give a region, or it and a sector.")
        cells = _find(sectors, key[1]) if len(key) == 2 else slice(None), region
        if value and not effective[cells].any():
            raise DataError(f"The shock to {name} in {listed(key)} would do nothing, for {reason}.")
        grid[cells] += value
    return grid


def _by_route(economy: Economy, name: str, values: Any, by_sector: bool) -> list[Any]:
    """A matrix by origin and destination, or one for each sector; sparse if few routes change."""
    size, regions = len(economy.regions), economy.regions
    if isinstance(values, pd.DataFrame):
        turned = axes_turned(values.index.name, values.columns.name, "The shock to costs")
        values = values.T if turned else values
        grids = np.zeros((1, size, size))
        cells = np.ix_(*(_find_all(regions, axis) for axis in values.axes))
        grids[0][cells] = values.to_numpy(float)
    elif hasattr(values, "items"):
        routes = dict(values.items())
        for route in routes:
            if not isinstance(route, tuple) or len(route) not in (2, 2 + by_sector):
                parts = "an origin, a destination and any sector" if by_sector else "two regions"
                raise DataError(f"The shock to {name} names {route}, but its routes are {parts}.")
        ends = [_find_all(regions, [route[end] for route in routes]) for end in (0, 1)]
        names_sectors = max(map(len, routes), default=2) > 2
        grids = np.zeros((len(economy.sectors) if names_sectors else 1, size, size))
        for (route, value), origin, destination in zip(routes.items(), *ends, strict=True):
            sector = _find(economy.sectors, route[2]) if len(route) > 2 else slice(None)
            grids[sector, origin, destination] += value
    elif np.any(values):
        grids = (values * (1 - np.eye(size))).reshape(-1, size, size)[: len(economy.sectors)]
    else:
        return [sparse.csr_array((size, size))]
    return [sparse.csr_array(x) if np.count_nonzero(x) < 0.05 * x.size else x for x in grids]


def _dense(matrix: Any) -> Array:
    return matrix.toarray() if sparse.issparse(matrix) else matrix


def _find_all(labels: Sequence[Any], wanted: Any) -> Array:
    known = {label: position for position, label in enumerate(labels)}
    for label in set(wanted) - set(known):
        known[label] = _find(labels, label)
    return np.array([known[label] for label in wanted], int)


def _find(labels: Sequence[Any], label: Any) -> int:
    if label in labels:
        return labels.index(label)
    keys = [location_key(label_text(each)) for each in labels]
    if keys.count(key := location_key(label_text(label))) != 1:
        raise DataError(f"The shock names {label}, which the economy lacks. Check its spelling.")
    return keys.index(key)
