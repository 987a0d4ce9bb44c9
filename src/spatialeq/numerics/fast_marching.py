"""Least-cost distances on the sphere: the eikonal equation |∇D| = cost, by fast marching.

The standard scheme (Sethian 1996) advances the front to a cell's four neighbours, at the cost of
the cell entered. With `diagonals` it advances to all eight, along an edge or across a triangle, at
the mean cost of the two cells, which overstates short oblique trips far less.

The front is kept in narrow buckets of distance instead of a heap, so a step takes constant time. A
cell that is reached more cheaply after its turn takes another turn.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spatialeq.errors import DataError
from spatialeq.numerics.compiled import kernel
from spatialeq.numerics.joint_marching import march_together
from spatialeq.numerics.sphere import KM_PER_DEGREE, Grid, arc_km, unit_vectors

BUCKETS_PER_STEP = 16
LARGEST_COST_RATIO = 1e4


class Terrain:
    """A grid, and the cost of a kilometre in each of its cells."""

    def __init__(self, grid: Grid, cost: NDArray[np.float64], diagonals: bool = False) -> None:
        if not 0 < cost.max() <= LARGEST_COST_RATIO * cost.min():
            raise DataError(
                f"Costs of crossing a cell run from {cost.min():.3g} to {cost.max():.3g}. They "
                f"must be positive, and within a factor of {LARGEST_COST_RATIO:,.0f} of each other."
            )
        # A wall of cells stands north and south of the grid, and east of one that does not wrap.
        walls = ((1, 1), (0, 0 if grid.wraps else 1))
        self._half_cost = np.pad(cost / 2, walls, constant_values=np.inf).ravel()
        self._cost = np.pad(cost, walls).ravel().astype(np.float32)
        self._width, self._diagonals = grid.columns + walls[1][1], diagonals
        lat = np.pad(grid.lat, 1, mode="edge")
        here, east = unit_vectors(lat, 0), unit_vectors(lat, grid.size)
        self._north_km = KM_PER_DEGREE * grid.size
        self._east_km = self._north_km * np.cos(np.radians(lat))
        self._diagonal_km = arc_km((here[:-1] * east[1:]).sum(axis=1))
        self._bucket_width = cost.min() * self._north_km / BUCKETS_PER_STEP
        longest_step = 2 * self._north_km * cost.max()
        self._buckets = 2 ** int(np.ceil(np.log2(longest_step / self._bucket_width + 2)))

    def nodes(self, row: NDArray[np.int_], column: NDArray[np.int_]) -> NDArray[np.int_]:
        """The numbers by which `distances` knows these cells."""
        return (row + 1) * self._width + column

    def distances(self, source: int, targets: NDArray[np.int_]) -> NDArray[np.float64]:
        """The least cost from one node to others. Threads may call this side by side."""
        steps = self._north_km, self._east_km, self._diagonal_km, self._diagonals
        queue = self._bucket_width, self._buckets
        distance: NDArray[np.float64] = _march(source, self._half_cost, self._width, *steps, *queue)
        return distance[targets]

    def distances_from_nearby(
        self, sources: NDArray[np.int_], targets: NDArray[np.int_]
    ) -> NDArray[np.floating]:
        """As `distances`, by source and target, for up to `LANES` sources close together."""
        if self._diagonals:
            return np.array([self.distances(source, targets) for source in sources])
        queue = 8 * self._bucket_width, max(self._buckets // 4, 4)
        found = march_together(
            sources, self._cost, self._width, self._north_km, self._east_km, *queue
        )
        return np.ascontiguousarray(found[targets, : len(sources)].T)


@kernel(error_model="numpy")
def _arrival(behind: float, step: float, beside: float, side_step: float, cost: float) -> float:
    """When a front reaches a cell, given when it reached the cells behind it and beside it.

    Clipping the lag between the two covers a front that comes straight on, without a branch.
    """
    a, b = step**2, side_step**2
    lag = max(min(behind - beside, side_step * cost), -step * cost)
    root = step * side_step * np.sqrt(cost**2 * (a + b) - lag**2)
    return float(behind + (root - lag * a) / (a + b))


@kernel(nogil=True, error_model="numpy")
def _march(
    source: int,
    half_cost: NDArray[np.float64],
    width: int,
    north_km: float,
    east_km: NDArray[np.float64],
    diagonal_km: NDArray[np.float64],
    diagonals: bool,
    bucket_width: float,
    buckets: int,
) -> NDArray[np.float64]:
    size = len(half_cost)
    index: Any = np.uint32  # Unsigned indices spare numba a test of their sign.
    distance = np.empty(size)
    # Bucket b is a ring of nodes through the head `size + b`. A node in no bucket is its own ring.
    before, after = np.empty(size + buckets, index), np.empty(size + buckets, index)
    for node in range(size + buckets):
        before[node] = after[node] = node
    for node in range(size):
        distance[node] = np.inf
    per_bucket = 1 / bucket_width

    def unlink(node: int) -> None:
        after[before[node]], before[after[node]] = after[node], before[node]

    def offer(node: int, value: float) -> None:
        if value < distance[node]:
            distance[node] = value
            unlink(node)
            head = index(size + (int(value * per_bucket) & (buckets - 1)))
            last = before[head]
            after[last], before[node], after[node], before[head] = node, last, head, node

    offer(index(source), 0.0)
    bucket = empty_in_a_row = 0
    while empty_in_a_row < buckets:
        head = index(size + bucket)
        here = after[head]
        if here == head:
            bucket, empty_in_a_row = (bucket + 1) & (buckets - 1), empty_in_a_row + 1
            continue
        empty_in_a_row = 0
        unlink(here)
        before[here] = after[here] = here

        row = index(here // index(width))
        column = here - row * width
        west = index(here - 1 if column > 0 else here + width - 1)
        east = index(here + 1 if column < width - 1 else here - width + 1)
        north, south = index(here - width), index(here + width)
        reached, half, across = distance[here], half_cost[here], east_km[row]

        if not diagonals:
            for node in west, east:
                beside = min(distance[index(node - width)], distance[index(node + width)])
                offer(node, _arrival(reached, across, beside, north_km, 2 * half_cost[node]))
            for node, line in (north, index(row - 1)), (south, index(row + 1)):
                beside = min(
                    distance[index(node - here + west)], distance[index(node - here + east)]
                )
                offer(node, _arrival(reached, north_km, beside, east_km[line], 2 * half_cost[node]))
            continue

        # A front that slopes across the step reaches the next cell sooner. Its slope counts up
        # to that of a path along the triangle's diagonal.
        sine_squared = across**2 / (across**2 + north_km**2)
        slope = max(reached - min(distance[north], distance[south]), 0.0) / north_km
        for node in west, east:
            square = (half + half_cost[node]) ** 2
            offer(node, reached + across * np.sqrt(max(square - slope**2, square * sine_squared)))
        slope = max(reached - min(distance[west], distance[east]), 0.0) / across
        for node in north, south:
            square = (half + half_cost[node]) ** 2
            rest = max(square - slope**2, square * (1 - sine_squared))
            offer(node, reached + north_km * np.sqrt(rest))
        for side in west, east:
            node = index(side - width)
            offer(node, reached + diagonal_km[index(row - 1)] * (half + half_cost[node]))
            node = index(side + width)
            offer(node, reached + diagonal_km[row] * (half + half_cost[node]))
    return distance
