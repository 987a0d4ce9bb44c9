"""Fast marching to four neighbours from many nearby sources at once, one in each lane of a vector.

Fronts from nearby sources pass most cells in nearly the same order. So each cell holds a distance
for every source, and takes its turn when the earliest of them is due. It takes another, at once,
if any of them falls again. The result solves the same equations as one source at a time.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from spatialeq.numerics.compiled import kernel

LANES = 32
_FAR = np.float32(1e18)
_WORTH_A_TURN = np.float32(1 - 2**-20)
"""A smaller fall is rounding, and is not passed on."""


@kernel(inline="always")
def _queue(before: NDArray[np.uint32], after: NDArray[np.uint32], node: int, head: int) -> None:
    """Move a node from its ring to the end of the ring of `head`."""
    after[before[node]], before[after[node]] = after[node], before[node]
    last = before[head]
    after[last], before[node], after[node], before[head] = node, last, head, node


@kernel(nogil=True, error_model="numpy", fastmath=True)
def march_together(
    sources: NDArray[np.int_],
    cost: NDArray[np.float32],
    width: int,
    north_km: float,
    east_km: NDArray[np.float64],
    bucket_width: float,
    buckets: int,
) -> NDArray[np.float32]:
    """Distances by node and lane. A wall has a `cost` of 0."""
    size = len(cost)
    index: Any = np.uint32
    distance = np.full((size, LANES), _FAR)
    due = np.full(size, _FAR)
    # Bucket b is a ring of nodes through the head `size + b`. A node in no bucket is its own ring.
    before, after = np.arange(size + buckets).astype(index), np.arange(size + buckets).astype(index)
    fresh = np.empty(LANES, np.float32)
    per_bucket, now = 1 / bucket_width, 0

    for lane, source in enumerate(sources):
        distance[source, lane], due[source] = 0, 0
        _queue(before, after, index(source), index(size))
    empty_in_a_row = 0
    while empty_in_a_row < buckets:
        head = index(size + (now & (buckets - 1)))
        here = after[head]
        if here == head:
            now, empty_in_a_row = now + 1, empty_in_a_row + 1
            continue
        empty_in_a_row = 0
        after[head], before[after[here]] = after[here], head
        before[here] = after[here] = here
        due[here] = _FAR

        row = index(here // index(width))
        column = here - row * width
        west = index(here - 1 if column > 0 else here + width - 1)
        east = index(here + 1 if column < width - 1 else here - width + 1)
        for side in range(4):
            if side < 2:
                node = west if side else east
                one, other = index(node - width), index(node + width)
                step, side_step = east_km[row], north_km
            else:
                down = 1 if side == 2 else -1
                node = index(here + down * width)
                one, other = index(west + down * width), index(east + down * width)
                step, side_step = north_km, east_km[index(row + down)]
            price = cost[node]
            if price == 0:
                continue
            both = step**2 + side_step**2
            least, most = np.float32(-step * price), np.float32(side_step * price)
            reach, lean = np.float32(price**2 * both), np.float32(step**2 / both)
            spread = np.float32(step * side_step / both)
            for lane in range(LANES):
                behind = distance[here, lane]
                beside = min(distance[one, lane], distance[other, lane])
                lag = max(min(behind - beside, most), least)
                root = np.sqrt(max(reach - lag * lag, np.float32(0)))
                fresh[lane] = behind + (spread * root - lean * lag)
            earliest = np.int32(2**31 - 1)  # Positive floats are ordered as their bits.
            falls = False
            for lane in range(LANES):
                old, new = distance[node, lane], fresh[lane]
                fell = new < old * _WORTH_A_TURN
                distance[node, lane] = kept = new if fell else old
                earliest, falls = min(earliest, np.float32(kept).view(np.int32)), falls | fell
            first = np.int32(earliest).view(np.float32)
            if falls and first < due[node]:
                due[node] = first
                turn = min(max(int(first * per_bucket), now), now + buckets - 1)
                _queue(before, after, node, index(size + (turn & (buckets - 1))))
    return distance
