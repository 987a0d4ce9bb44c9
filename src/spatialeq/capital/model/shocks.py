"""Changes in fundamentals, in logs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr
from scipy import sparse

from spatialeq.capital.model.economy import NON_EMPLOYMENT, Economy
from spatialeq.capital.model.routes import RouteCosts
from spatialeq.errors import DataError
from spatialeq.numerics.complex_step import Array
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.meaning import refuse_per_cent
from spatialeq.sources.user.square import axes_turned

ByLocation: TypeAlias = float | Mapping[Any, float] | pd.Series | xr.DataArray
ByRoute: TypeAlias = float | Mapping[tuple[Any, Any], float] | pd.DataFrame


@dataclass(frozen=True, eq=False)
class Shock:
    """Log changes from the fundamentals of the economy as observed. What is left out stays put.

    A location is a region or a (region, sector) pair, and a route an (origin, destination) pair of
    regions. A lone number applies everywhere; for costs, to every route between two regions.
    """

    productivity: ByLocation = 0.0
    amenity: ByLocation = 0.0
    trade_cost: ByRoute = 0.0
    migration_cost: ByRoute = 0.0
    spending: ByLocation = 0.0
    """In workers' ratio of spending to income, by region. It needs the extension `Deficits`."""
    capital: ByLocation = 0.0
    """In the stock, at the start of each period in force. A single loss needs a list of shocks."""

    def __post_init__(self) -> None:
        refuse_per_cent(self.productivity, "productivity")
        refuse_per_cent(self.amenity, "amenity")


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

    def scaled(self, factor: complex) -> "Changes":
        parts: Any = (None if part is None else factor * part for part in self)
        return Changes(*parts)

    def plus(self, drift: Array) -> "Changes":
        """With constants added to the amenities, then the rental rates."""
        amenity, rental = np.split(drift, [self.amenity.shape[1]], axis=-1)
        return self._replace(amenity=self.amenity + amenity, rental=self.rental + rental)


def no_changes(economy: Economy) -> Changes:
    sizes = economy.shape, economy.markets.shape, economy.shape[1:], economy.rental_weight.shape
    return Changes(*(np.zeros((1, *size)) for size in sizes))


def as_changes(
    economy: Economy, shocks: Sequence[Shock], periods: int, compact: bool = False
) -> Changes:
    """One shock for each of the first periods; the last of them stays in force.

    If `compact`, changes in costs come as `RouteCosts`.
    """
    parts, costs = {}, dict[str, Any]()
    for name in (field.name for field in fields(Shock)):
        if compact and name.endswith("_cost"):
            costs[name] = _route_costs(economy, name, [getattr(s, name) for s in shocks], periods)
            continue
        values = np.stack([_spread(economy, name, getattr(shock, name)) for shock in shocks])
        if not np.isfinite(values).all():
            raise DataError(f"The shock to {name} has a missing or infinite value.")
        if (values == values[0]).all():
            parts[name] = values[:1]
        else:
            parts[name] = values[np.minimum(np.arange(periods), len(values) - 1)]
    if parts["spending"].any() and not any(e.takes_spending for e in economy.extensions):
        raise DataError("A shock to spending needs the extension Deficits.")
    changed: dict[str, Any] = {name: v for name, v in parts.items() if v.any()}
    return no_changes(economy)._replace(**changed, **costs)


def _route_costs(economy: Economy, name: str, given: list[Any], periods: int) -> RouteCosts | None:
    """Periods in a row with the same costs share one matrix."""
    costs: list[Any] = []
    when, region = [], economy.markets % len(economy.regions)
    for period, values in enumerate(given):
        if not period or values is not given[period - 1]:
            cost = _by_route(economy, values)
            if not np.isfinite(cost.sum()):
                raise DataError(f"The shock to {name} has a missing or infinite value.")
            cost = cost.T if name == "trade_cost" else cost[region][:, region]
            if not costs or abs(cost - costs[-1]).max() > 0:
                costs.append(cost)
        when.append(len(costs) - 1)
    if len(costs) == 1:
        return RouteCosts(costs, np.zeros(1, int)) if abs(costs[0]).max() > 0 else None
    return RouteCosts(costs, np.array(when)[np.minimum(np.arange(periods), len(when) - 1)])


def _spread(economy: Economy, name: str, values: Any) -> Array:
    if name == "trade_cost":
        return _dense(_by_route(economy, values)).T[None]
    if name == "migration_cost":
        region = economy.markets % len(economy.regions)
        return _dense(_by_route(economy, values))[np.ix_(region, region)]
    grid = _by_location(economy, values)
    if name == "capital":
        return grid[: economy.capital_shape[0]]
    return {"productivity": grid[:-1], "amenity": grid.ravel()[economy.markets]}.get(name, grid[0])


def _by_location(economy: Economy, values: Any) -> Array:
    sectors = (*economy.sectors, NON_EMPLOYMENT)
    grid = np.zeros((len(sectors), len(economy.regions)))
    values = values.to_series() if isinstance(values, xr.DataArray) else values
    if not hasattr(values, "items"):
        return grid + values
    pairs = list(values.items())
    regions = _find_all(economy.regions, [k[0] if isinstance(k, tuple) else k for k, _ in pairs])
    for (key, value), region in zip(pairs, regions, strict=True):
        grid[_find(sectors, key[1]) if isinstance(key, tuple) else slice(None), region] += value
    return grid


def _by_route(economy: Economy, values: Any) -> Any:
    """By origin and destination; sparse if few routes change."""
    size, regions = len(economy.regions), economy.regions
    if isinstance(values, pd.DataFrame):
        turned = axes_turned(values.index.name, values.columns.name, "The shock to costs")
        values = values.T if turned else values
        grid = np.zeros((size, size))
        grid[np.ix_(*(_find_all(regions, axis) for axis in values.axes))] = values.to_numpy(float)
    elif hasattr(values, "items"):
        pairs = dict(values.items())
        ends = [_find_all(regions, [route[end] for route in pairs]) for end in (0, 1)]
        grid = np.zeros((size, size))
        grid[ends[0], ends[1]] = list(pairs.values())
    elif np.any(values):
        grid = values * (1 - np.eye(size))
    else:
        return sparse.csr_array((size, size))
    return sparse.csr_array(grid) if np.count_nonzero(grid) < 0.05 * grid.size else grid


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
