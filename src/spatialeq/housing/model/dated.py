"""Responses to changes that start and end in given years, and their effect on workers' welfare."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass, field
from itertools import tee

import numpy as np
import xarray as xr

from spatialeq.housing.model.balanced import balanced_year
from spatialeq.housing.model.economy import Economy
from spatialeq.housing.model.paths import Forcing
from spatialeq.housing.model.period import Period, solve_period
from spatialeq.housing.model.responses import VARIABLES, histories, mean_responses
from spatialeq.numerics.arrays import Array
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
    hold: Collection[str] = ()
    """`migration` keeps the baseline's shares, and `investment` its new houses."""


def dated_responses(
    economy: Economy, changes: Changes, replications: int = 0, seed: int = 0
) -> xr.Dataset:
    """As `impulse_responses`, for one set of changes, and with `expected_utility`.

    That is σ ln Σ α^(−1/σ) exp(u/σ) over destinations, for a worker who starts the year there.
    `baseline` holds the mean logs without the changes.
    """
    years, size = changes.productivity.shape
    needed = 8 * years * (5 * len(OUTCOMES) * size + 60_000) + 50 * size**2
    require_bytes(needed, f"{size:,} regions over {years:,} years", "Use fewer years")
    start, still = balanced_year(economy), Changes(*np.zeros((2, years, 1)))
    total, squares, baseline = np.zeros((3, len(OUTCOMES), years, size))
    residual = start.residual
    for forcing in histories(economy, years, replications, seed):
        shown, guiding = tee(_outcomes(economy, start, forcing, still))
        paths = shown, _outcomes(economy, start, forcing, changes, (year for _, year in guiding))
        for t, ((before, first), (after, second)) in enumerate(zip(*paths, strict=True)):
            total[:, t] += (after - before).sum(axis=1)
            baseline[:, t] += before.sum(axis=1)
            squares[:, t] += ((after - before) ** 2).sum(axis=1)
            residual = max(residual, first.residual, second.residual)
    solved = mean_responses(economy, {"variable": OUTCOMES}, total, squares, replications)
    solved["baseline"] = solved["response"].dims, baseline / max(replications, 1)
    return solved.assign_attrs(residual=residual)


def _outcomes(
    economy: Economy,
    now: Period,
    forcing: Forcing,
    changes: Changes,
    baseline: Iterator[Period] | None = None,
) -> Iterator[tuple[Array, Period]]:
    """Each year's `OUTCOMES` by replication and location, and its equilibrium."""
    p, sigma = economy.parameters, 1 / economy.parameters.migration_elasticity
    holds_moves = "migration" in changes.hold
    for t, growth in enumerate(forcing.growth):
        if t == 0 or t in changes.dates:
            # What each route gains by amenities and costs, in units of the log real wage.
            gain = np.zeros((1, 1)) if changes.amenity is None else changes.amenity[t][None]
            gain = gain - changes.migration_cost(t) if changes.migration_cost else gain
            routes = economy.routes * np.exp(gain / sigma) if gain.any() else economy.routes
        before = next(baseline) if baseline else now
        people = before.population if holds_moves else None
        built = before.construction if "investment" in changes.hold else None
        productivity = forcing.log_productivity[t] + changes.productivity[t]
        land = forcing.log_land[t] + changes.land[t]
        with np.errstate(all="ignore"):  # An overflow shows in the residual, which raises.
            now = solve_period(economy, now, growth, productivity, land, routes, people, built)
        real = now.wage - p.housing_share * now.rent
        chosen = before if holds_moves else now
        acted_on = chosen.wage - p.housing_share * chosen.rent
        top = acted_on.max(axis=-1, keepdims=True)
        pull = np.exp((acted_on - top) / sigma)
        options = pull @ (economy.routes if holds_moves else routes).T
        expected = top + sigma * np.log(options)
        if holds_moves:  # The mean gain over the baseline's moves.
            in_wages = (pull * (real - acted_on)) @ economy.routes.T
            expected += (in_wages + pull @ (economy.routes * gain).T) / options
        own = [getattr(now, name) for name in VARIABLES[:-1]]
        yield np.array([*own, now.price - now.wage, expected]), now
