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

Array = NDArray[np.float64]
Single = NDArray[np.float32]
Index = NDArray[np.int_]
LogEntries = Callable[[Index, Index], Array]
"""The logs of the matrix's entries in some rows and columns."""

CLUSTER_SIZE = 300
_FIRST_SKETCH, _SPARE = 16, 6
_FEW_VECTORS = 3  # So few are multiplied faster one by one than as a matrix.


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

    All factors of one cluster lie side by side, so that a product takes three matrix
    multiplications a cluster: its own block, out to the other clusters, and back from them.
    """

    def __init__(
        self,
        log_entries: LogEntries,
        points: Array,
        tolerance: float,
        cluster_size: int = CLUSTER_SIZE,
    ) -> None:
        groups = clusters(points, cluster_size)
        self._order = np.concatenate(groups)
        self._places = np.argsort(self._order)
        self._cells = _slices([len(group) for group in groups])
        own = [log_entries(group, group) for group in groups]
        self._log_scale = float(np.mean([block.diagonal().mean() for block in own]))
        self._own = [np.exp(block - self._log_scale).astype(np.float32) for block in own]
        self._diagonal = np.concatenate([block.diagonal() for block in self._own])

        random = np.random.default_rng(0)
        sketch = random.standard_normal((cluster_size, cluster_size), dtype=np.float32)
        factors: dict[tuple[int, int], Single] = {}
        for i, j in combinations(range(len(groups)), 2):
            block = log_entries(groups[i], groups[j]) - self._log_scale
            factors[i, j], factors[j, i] = _factorise(block.astype(np.float32), tolerance, sketch)

        pairs = sorted(factors)
        spans = dict(zip(pairs, _slices([len(factors[pair]) for pair in pairs]), strict=True))
        self._partner = np.r_[(slice(0), *(spans[j, i] for i, j in pairs))]
        self._factors = [
            np.vstack([own[:0], *(factors.pop((i, j)) for j in range(len(groups)) if j != i)])
            for i, own in enumerate(self._own)
        ]
        self._messages = _slices([len(factor) for factor in self._factors])

    def to_arrays(self) -> dict[str, NDArray[Any]]:
        """Flat arrays, from which `from_arrays` makes the same kernel."""
        return {
            "order": self._order,
            "partner": self._partner,
            "shapes": np.ravel([factor.shape for factor in self._factors]),
            "entries": np.concatenate([part.ravel() for part in (*self._own, *self._factors)]),
            "log_scale": np.array([self._log_scale]),
        }

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, NDArray[Any]]) -> Self:
        kernel, (messages, cells) = cls.__new__(cls), arrays["shapes"].reshape(-1, 2).T
        shapes = [*zip(cells, cells, strict=True), *zip(messages, cells, strict=True)]
        spans = _slices([rows * columns for rows, columns in shapes])
        parts = [arrays["entries"][at].reshape(to) for at, to in zip(spans, shapes, strict=True)]
        kernel._own, kernel._factors = parts[: len(cells)], parts[len(cells) :]
        kernel._cells, kernel._messages = _slices(list(cells)), _slices(list(messages))
        kernel._order, kernel._partner = arrays["order"], arrays["partner"]
        kernel._places, kernel._log_scale = np.argsort(kernel._order), float(arrays["log_scale"][0])
        kernel._diagonal = np.concatenate([block.diagonal() for block in kernel._own])
        return kernel

    @property
    def nbytes(self) -> int:
        return sum(part.nbytes for part in (*self._own, *self._factors))

    def __call__(self, vectors: Array) -> Array:
        scale = vectors.max(axis=1, keepdims=True) * 2.0**-40  # Mid-range in single precision.
        x = (vectors / scale).astype(np.float32).take(self._order, axis=1)
        if len(x) <= _FEW_VECTORS:
            x = x[:, None]
        sent = np.empty((*x.shape[:-1], len(self._partner)), dtype=np.float32)
        parts = list(zip(self._cells, self._messages, self._own, self._factors, strict=True))
        for cells, messages, _, factor in parts:
            sent[..., messages] = (factor @ x[..., cells].mT).mT  # BLAS is quicker this way round.
        received, product = sent.take(self._partner, axis=-1), np.empty_like(x)
        for cells, messages, own, factor in parts:
            product[..., cells] = x[..., cells] @ own + received[..., messages] @ factor
        # No product is below its diagonal term, whatever the error in the factors.
        product = np.maximum(product, x * self._diagonal).reshape(vectors.shape)
        return product.take(self._places, axis=1) * (scale * np.exp(self._log_scale))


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


def _slices(lengths: list[int]) -> list[slice]:
    ends = np.cumsum(lengths, dtype=int)
    return [slice(end - length, end) for end, length in zip(ends, lengths, strict=True)]
