"""Products with matrices of shares, and changes in their costs that take little memory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from spatialeq.numerics.complex_step import Array, exp

_MANY = 2**17
"""Entries of a matrix past which a product is worth arranging."""


@dataclass(frozen=True, eq=False)
class RouteCosts:
    """Log changes in costs: each distinct matrix once, sparse if it can be, and when it holds."""

    costs: Sequence[Any]
    when: Array
    """Each period's index in `costs`, or just one for all periods."""
    scale: complex = 1.0
    _applied: list[Routes] = field(default_factory=list)

    def __rmul__(self, factor: complex) -> RouteCosts:
        return RouteCosts(self.costs, self.when, factor * self.scale)

    def applied(self, observed: Array, elasticity: Any) -> Routes:
        """Each sector's `observed` shares, times the change in cost to the power −`elasticity`."""
        if not self._applied:
            powers = -self.scale * np.broadcast_to(np.ravel(elasticity), len(observed))
            changes = [
                [_change(shares, power * cost) for cost in self.costs]
                for shares, power in zip(observed, powers, strict=True)
            ]
            self._applied.append(Routes(observed, changes, self.when))
        return self._applied[0]


@dataclass(frozen=True, eq=False)
class Routes:
    """Observed shares plus their changes, by sector and regime. It stands in for their array."""

    observed: Array
    changes: Sequence[Sequence[Any]]
    when: Array

    def swapaxes(self, first: int, second: int) -> Routes:
        turned = [[change.T for change in sector] for sector in self.changes]
        return Routes(self.observed.swapaxes(first, second), turned, self.when)

    def reshape(self, shape: tuple[int, ...]) -> Array:
        """The shares of the last period."""
        last = zip(self.observed, self.changes, strict=True)
        return np.stack([each + changes[self.when[-1]] for each, changes in last]).reshape(shape)


def times(rows: Array, matrices: Array | Routes) -> Array:
    """Each sector's rows times its matrix. The matrices may also differ between periods."""
    if isinstance(matrices, Routes):
        kind = np.result_type(rows, matrices.changes[0][0].dtype)
        total = times(rows, matrices.observed).astype(kind)
        when = np.broadcast_to(matrices.when, len(rows))
        for sector, changes in enumerate(matrices.changes):
            for regime, change in enumerate(changes):
                now = when == regime
                total[now, sector] += _product(rows[now, sector], change)
        return total
    if matrices.ndim == 4 and len(matrices) > 1:
        return (rows[..., None, :] @ matrices)[..., 0, :]
    return _product(rows.swapaxes(0, 1), matrices.reshape(matrices.shape[-3:])).swapaxes(0, 1)


def _product(rows: Array, matrix: Any) -> Array:
    """A large real matrix is not made complex, and meets a complex step's one real row once."""
    small = matrix.shape[-1] ** 2 < _MANY
    if small or np.iscomplexobj(matrix) or not np.iscomplexobj(rows):
        return rows @ matrix
    real, count = rows.real, rows.shape[-2]
    real = real[..., :1, :] if (real == real[..., :1, :]).all() else real
    if not rows.imag.any():
        return np.broadcast_to(np.ascontiguousarray(real) @ matrix, rows.shape).astype(complex)
    both = np.concatenate([rows.imag, real], axis=-2) @ matrix
    product = np.empty(rows.shape, complex)
    product.imag, product.real = both[..., :count, :], both[..., count:, :]
    return product


def _change(shares: Array, exponent: Any) -> Any:
    if not sparse.issparse(exponent):
        return shares * (exp(exponent) - 1)
    cells = exponent.tocoo()
    values = shares[cells.row, cells.col] * (exp(cells.data) - 1)
    return sparse.csr_array((values, (cells.row, cells.col)), shape=shares.shape)
