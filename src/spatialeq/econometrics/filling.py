"""Flows that no one reports: gravity, scaled to the totals that are known."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from spatialeq.numerics.arrays import Array
from spatialeq.numerics.sphere import arc_km, unit_vectors

Codes = NDArray[np.intp]
STEEPEST = -4.0


@dataclass(frozen=True, eq=False)
class Margin:
    """Known sums of flows, from groups of origins (rows) to groups of destinations (columns).

    `origins` and `destinations` give each location's group; by default each is its own. If several
    pairs of groups share a total, `cells` gives each pair's index in `totals`. NaN is unknown.
    """

    totals: Array
    origins: Codes | None = None
    destinations: Codes | None = None
    cells: Codes | None = None

    @classmethod
    def leaving(cls, totals: Array) -> "Margin":
        return cls(totals[:, None], destinations=np.zeros(len(totals), np.intp))

    @classmethod
    def arriving(cls, totals: Array) -> "Margin":
        return cls(totals[None], origins=np.zeros(len(totals), np.intp))

    def sums(self, flows: Array) -> Array:
        if self.destinations is not None:
            flows = flows @ members(self.destinations)
        if self.origins is not None:
            flows = members(self.origins).T @ flows
        if self.cells is None:
            return flows
        sums = np.bincount(self.cells.ravel(), flows.ravel(), self.totals.size)
        return sums.reshape(self.totals.shape)

    def factors(self, flows: Array) -> Array:
        """What each flow must be multiplied by to meet the totals."""
        sums = self.sums(flows)
        known = (sums > 0) & ~np.isnan(self.totals)
        ratio = np.divide(self.totals, sums, out=np.ones_like(sums), where=known)
        ratio = ratio if self.cells is None else ratio.ravel()[self.cells]
        for axis, groups in (1, self.destinations), (0, self.origins):
            if groups is not None and ratio.shape[axis] > 1:
                ratio = ratio.take(groups, axis=axis)
        return ratio

    def missed(self, flows: Array) -> float:
        """The sum of the misses, as a share of the totals."""
        whole = np.nansum(self.totals) or 1.0
        return float(np.nansum(np.abs(self.sums(flows) - self.totals)) / whole)


def members(groups: Codes) -> Array:
    """Ones where a location (row) is in a group (column)."""
    return np.eye(groups.max() + 1)[groups]


def scale_to(
    pattern: Array,
    margins: Sequence[Margin],
    ceiling: float = np.inf,
    tolerance: float = 1e-8,
    most_sweeps: int = 2000,
) -> tuple[Array, float]:
    """The flows under `ceiling` that meet the margins and are nearest to `pattern` in entropy.

    Also gives the largest share by which a margin is missed. That stays above `tolerance` if the
    margins contradict each other or the ceiling, and it is for the caller to judge.
    """
    odds = pattern * margins[0].factors(pattern)
    flows, missed = under(odds, ceiling), np.inf
    for sweep in range(most_sweeps):
        for margin in margins:
            odds *= margin.factors(flows)
            flows = under(odds, ceiling)
        if sweep % 5 == 4 or sweep == most_sweeps - 1:
            before, missed = missed, max(margin.missed(flows) for margin in margins)
            if missed <= tolerance or missed > 0.9999 * before:
                break
            np.minimum(odds, 1e6 * ceiling, out=odds)
    return flows, missed


def under(flows: Array, ceiling: float) -> Array:
    """Small flows stay as they are, and large ones come near the ceiling."""
    if ceiling == np.inf:
        return flows
    room = flows / ceiling
    room += 1
    return np.divide(flows, room, out=room)


def distances(lat: Array, lon: Array, area: Array | None = None) -> Array:
    """In kilometres. A location's own is the mean within a disc of its `area`.

    Without areas, the disc reaches halfway to the nearest neighbour. Two locations are never nearer
    than the mean of their own distances, nor than one kilometre.
    """
    points = unit_vectors(lat, lon)
    between = arc_km(points @ points.T)
    np.fill_diagonal(between, np.inf)
    radius = between.min(axis=1) / 2 if area is None else np.sqrt(area / np.pi)
    np.fill_diagonal(between, 0)
    own = np.maximum(128 / (45 * np.pi) * radius, 1)
    return np.maximum(between, (own + own[:, None]) / 2)


def gravity_between(
    log_distance: Array, elasticity: float, leaving: Array, arriving: Array
) -> Array:
    """Roughly, the flows between different locations that have these totals and obey gravity."""
    nearness = np.exp(elasticity * log_distance)
    np.fill_diagonal(nearness, 0)
    pull = arriving
    for _ in range(15):
        push = leaving / (nearness @ pull)
        pull = arriving / (push @ nearness)
    nearness *= pull
    nearness *= (leaving / nearness.sum(axis=1))[:, None]
    return nearness


def listed_elasticity(listed: Array, log_distance: Array, leaving: Array, arriving: Array) -> float:
    """The elasticity to distance at which gravity predicts the listed pairs' observed total.

    Only large flows are listed, so a regression on them alone would find too little. `listed` is
    zero elsewhere, and on its diagonal.
    """
    where = np.nonzero(listed)

    def excess(slope: float) -> float:
        predicted = gravity_between(log_distance, slope, leaving, arriving)
        return float(predicted[where].sum() - listed.sum())

    return matching(excess)


def matching(excess: Callable[[float], float]) -> float:
    """The elasticity from `STEEPEST` to 0 with no `excess`, or else the end with the least."""
    ends = {end: excess(end) for end in (STEEPEST, 0.0)}
    if ends[STEEPEST] * ends[0.0] >= 0:
        return min(ends, key=lambda end: abs(ends[end]))
    return float(brentq(lambda x: ends[x] if x in ends else excess(x), STEEPEST, 0, xtol=5e-3))
