"""Responses to changes that start and end in given years, and their effect on workers' welfare."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from spatialeq.housing.model.balanced import balanced_year
from spatialeq.housing.model.economy import Array, Economy
from spatialeq.housing.model.paths import Forcing
from spatialeq.housing.model.period import Period, solve_period
from spatialeq.housing.model.responses import VARIABLES, histories
from spatialeq.numerics.memory import require_bytes

OUTCOMES = [*VARIABLES, "expected_utility"]


@dataclass(frozen=True, eq=False)
class Changes:
    """Log changes by year and location. The first simulated year is 0.

    An amenity adds to the log real wage that a worker sees in a destination.
    """

    productivity: Array
    land: Array
    amenity: Array | None = None
    migration_cost: Callable[[int], Array] | None = None
    """From a year to the changes in ln α, with origins in rows."""
    dates: Collection[int] = field(default_factory=tuple)
    """The years in which amenities or migration costs change."""


def dated_responses(
    economy: Economy, changes: Changes, replications: int = 0, seed: int = 0
) -> xr.Dataset:
    """As `impulse_responses`, for one set of changes, and with `expected_utility`.

    That is σ ln Σ α^(−1/σ) exp(u/σ) over destinations, for a worker who starts the year there.
    """
    years, size = changes.productivity.shape
    needed = 8 * years * (5 * len(OUTCOMES) * size + 60_000) + 50 * size**2
    require_bytes(needed, f"{size:,} regions over {years:,} years", "Use fewer years")
    start, still = balanced_year(economy), Changes(*np.zeros((2, years, 1)))
    total, squares = np.zeros((2, len(OUTCOMES), years, size))
    residual = start.residual
    for forcing in histories(economy, years, replications, seed):
        paths = (_outcomes(economy, start, forcing, each) for each in (still, changes))
        for t, ((before, first), (after, second)) in enumerate(zip(*paths, strict=True)):
            total[:, t] += (after - before).sum(axis=1)
            squares[:, t] += ((after - before) ** 2).sum(axis=1)
            residual = max(residual, first, second)
    count = max(replications, 1)
    mean = total / count
    variance = np.maximum(squares / count - mean**2, 0) / (count - 1) if replications else 0 * mean
    labels = {
        "variable": OUTCOMES,
        "year": np.arange(1, years + 1),
        "location": economy.locations.to_numpy(),
    }
    return xr.Dataset(
        {"response": (list(labels), 100 * mean), "error": (list(labels), 100 * np.sqrt(variance))},
        labels,
        {"replications": replications, "residual": residual},
    )


def _outcomes(
    economy: Economy, now: Period, forcing: Forcing, changes: Changes
) -> Iterator[tuple[Array, float]]:
    """Each year's `OUTCOMES` by replication and location, and its residual."""
    p = economy.parameters
    for t, growth in enumerate(forcing.growth):
        if t == 0 or t in changes.dates:
            routes = economy.routes
            if changes.amenity is not None:
                routes = routes * np.exp(p.migration_elasticity * changes.amenity[t])
            if changes.migration_cost:
                routes = routes * np.exp(-p.migration_elasticity * changes.migration_cost(t))
        productivity = forcing.log_productivity[t] + changes.productivity[t]
        land = forcing.log_land[t] + changes.land[t]
        with np.errstate(all="ignore"):  # An overflow shows in the residual, which raises.
            now = solve_period(economy, now, growth, productivity, land, routes)
        appeal = p.migration_elasticity * (now.wage - p.housing_share * now.rent)
        top = appeal.max(axis=-1, keepdims=True)
        expected = (top + np.log(np.exp(appeal - top) @ routes.T)) / p.migration_elasticity
        own = [getattr(now, name) for name in VARIABLES[:-1]]
        yield np.array([*own, now.price - now.wage, expected]), now.residual
