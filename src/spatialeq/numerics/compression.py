"""Fast products with a large, symmetric, positive matrix whose entries fall with distance.

Points are split into compact clusters. The block between two clusters is scaled so that its
entries are near 1, and then cut to the lowest rank that keeps them to a relative tolerance. The
error is thus small against each entry, not merely against the largest, and a product stays
accurate however unevenly its vector is spread.
"""

from collections.abc import Callable, Mapping
from itertools import combinations
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import NDArray

from spatialeq.numerics.arrays import Array, Index

Single = NDArray[np.float32]
LogEntries = Callable[[Index, Index], Array]
"""The logs of the matrix's entries in some rows and columns."""

CLUSTER_SIZE = 300
_FIRST_SKETCH, _SPARE = 16, 6
_ROWS = 4  # Of a factor, that `add_products` takes at once.
_LINE = 16  # Numbers in a line of the cache.


class Kernel(Protocol):
    """A symmetric matrix K."""

    def __call__(self, vectors: Array) -> Array:
        """K times each row of `vectors`."""


class DenseKernel:
    """The matrix itself, in double precision."""

    def __init__(self, log_entries: LogEntries, size: int) -> None:
        self.matrix = np.empty((size, size))
        everything = np.arange(size)
        for rows in np.array_split(everything, size // CLUSTER_SIZE + 1):
            self.matrix[rows] = np.exp(log_entries(rows, everything))

    def __call__(self, vectors: Array) -> Array:
        return vectors @ self.matrix


class CompressedKernel:
    """The matrix in single precision, with each off-diagonal block as a product of thin factors.

    Zeros pad the clusters to one width, and the factors to whole groups of four rows.
    """

    def __init__(
        self,
        log_entries: LogEntries,
        points: Array,
        tolerance: float,
        cluster_size: int = CLUSTER_SIZE,
    ) -> None:
        groups = clusters(points, cluster_size)
        width = -(-max(map(len, groups)) // _LINE) * _LINE
        own = [log_entries(group, group) for group in groups]
        self._log_scale = float(np.mean([block.diagonal().mean() for block in own]))
        self._own, self._places = _zeros(len(groups), width, width), np.empty(len(points), int)
        for i, (group, block) in enumerate(zip(groups, own, strict=True)):
            self._own[i, : len(group), : len(group)] = np.exp(block - self._log_scale)
            self._places[group] = i * width + np.arange(len(group))

        random = np.random.default_rng(0)
        sketch = random.standard_normal((cluster_size, cluster_size), dtype=np.float32)
        pairs, factors = [], []
        for i, j in combinations(range(len(groups)), 2):
            block = log_entries(groups[i], groups[j]) - self._log_scale
            left, right = _factorise(block.astype(np.float32), tolerance, sketch)
            for top in range(0, len(left), _ROWS):
                pairs.append((i, j))
                factors.append((left[top : top + _ROWS], right[top : top + _ROWS]))
        self._pairs = np.array(pairs, int).reshape(-1, 2)
        self._factors = _zeros(len(pairs), 2, _ROWS, width)
        for padded, sides in zip(self._factors, factors, strict=True):
            for side, rows in enumerate(sides):
                padded[side, : len(rows), : rows.shape[1]] = rows

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """Flat arrays, from which `from_arrays` makes the same kernel."""
        return {
            "places": self._places,
            "pairs": self._pairs.ravel(),
            "shape": np.array(self._own.shape),
            "own": self._own.ravel(),
            "factors": self._factors.ravel(),
            "log_scale": np.array([self._log_scale]),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        kernel, shape = cls.__new__(cls), arrays["shape"]
        kernel._places, kernel._pairs = arrays["places"], arrays["pairs"].reshape(-1, 2)
        kernel._own = _zeros(*shape)
        kernel._factors = _zeros(len(kernel._pairs), 2, _ROWS, shape[-1])
        kernel._own.ravel()[:], kernel._factors.ravel()[:] = arrays["own"], arrays["factors"]
        kernel._log_scale = float(arrays["log_scale"][0])
        return kernel

    @property
    def nbytes(self) -> int:
        return self._own.nbytes + self._factors.nbytes

    def __call__(self, vectors: Array) -> Array:
        from spatialeq.numerics.thin_factors import add_products  # numba is slow to import.

        scale = vectors.max(axis=1, keepdims=True) * 2.0**-40  # Mid-range in single precision.
        count, (groups, width, _) = len(vectors), self._own.shape
        cluster, place = np.divmod(self._places, width)
        where = cluster * count * width + place + width * np.arange(count)[:, None]
        x, product = _zeros(2, groups, count, width)
        x.ravel()[where] = vectors / scale
        np.matmul(x, self._own, out=product)
        add_products(self._factors, self._pairs, x, product)
        # No product is below its diagonal term, whatever the error in the factors.
        np.maximum(product, x * self._own.diagonal(0, 1, 2).copy()[:, None], out=product)
        return np.asarray(product.take(where) * (scale * np.exp(self._log_scale)))


def clusters(points: Array, size: int, full: bool = False) -> list[Index]:
    """Groups of at most `size` nearby points, by halving along the axis of widest spread.

    They are of about one size, or with `full` all but one have exactly `size`.
    """

    def split(members: Index) -> list[Index]:
        if len(members) <= size:
            return [np.sort(members)]
        centred = points[members] - points[members].mean(axis=0)
        axis = np.linalg.eigh(centred.T @ centred)[1][:, -1]
        cuts = [size * max(len(members) // size // 2, 1)] if full else 2
        halves = np.array_split(members[np.argsort(centred @ axis, kind="stable")], cuts)
        return [group for half in halves for group in split(half)]

    return split(np.arange(len(points)))


def _factorise(log_block: Single, tolerance: float, sketch: Single) -> tuple[Single, Single]:
    """Thin A and B with A'B = exp(log_block), by a randomised singular value decomposition."""
    rows = log_block.mean(axis=1) - log_block.mean() / 2
    columns = log_block.mean(axis=0) - log_block.mean() / 2
    block = np.exp(log_block - rows[:, None] - columns)
    allowed = tolerance**2 * block.size / np.mean(1 / np.square(block))
    width = _FIRST_SKETCH
    while True:
        basis = np.linalg.qr(block @ sketch[: block.shape[1], :width])[0]
        reduced = (basis.T @ block).astype(float)
        squares, directions = np.linalg.eigh(reduced @ reduced.T)
        dropped = int((np.cumsum(squares) <= allowed).sum())
        if dropped >= max(_SPARE, width // 4) or width >= min(block.shape):
            break
        width *= 2
    kept = directions[:, dropped:].T
    left, right = kept @ basis.T * np.exp(rows), kept @ reduced * np.exp(columns)
    return left.astype(np.float32), right.astype(np.float32)


def _zeros(*shape: int) -> Single:
    """Zeros that start on a line of the cache, where the processor reads them fastest."""
    size = int(np.prod(shape))
    room = np.zeros(size + _LINE, np.float32)
    start = -(room.ctypes.data // room.itemsize) % _LINE
    return room[start : start + size].reshape(shape)
