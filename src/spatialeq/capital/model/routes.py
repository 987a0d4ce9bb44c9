"""Products with matrices of shares, and changes in their costs that take little memory."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import sparse

from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import exp, log

_MANY = 2**17
"""Entries of a matrix past which a product is worth arranging."""


@dataclass(frozen=True, eq=False)
class RouteCosts:
    """Log changes in costs: each distinct matrix once, sparse if it can be, and when it holds."""

    costs: Sequence[Any]
    """For each regime one matrix, or a list with one for each sector."""
    when: Array
    """Each period's index in `costs`, or just one for all periods."""
    scale: complex = 1.0
    tariffs: Sequence[Array] = ()
    """For each regime, if tariffs change at all: the change in their rates, by sector."""
    _applied: dict[bool, Routes] = field(default_factory=dict)

    def __rmul__(self, factor: complex) -> RouteCosts:
        return RouteCosts(self.costs, self.when, factor * self.scale, self.tariffs)

    def applied(
        self, observed: Array | Routes, elasticity: Any, rates: Any = 0.0, net: bool = False
    ) -> Routes:
        """Each sector's `observed` shares, times the change in cost to the power −`elasticity`.

        `rates` are the tariffs before any change. If `net`, what tariffs take is left out.
        """
        if net in self._applied:
            return self._applied[net]
        if isinstance(observed, Routes):
            self._applied[net] = self._over(observed, RouteCosts.applied, elasticity, rates, net)
        else:
            observed = observed / (1 + rates) if net else observed
            powers = -np.broadcast_to(np.ravel(elasticity), len(observed))
            changes: list[list[Any]] = [[] for _ in observed]
            for regime, costs in enumerate(self.costs):
                dearer = self._dearer(regime, rates)
                for j, power in enumerate(powers):
                    exponent = self.scale * power * (costs[j] if isinstance(costs, list) else costs)
                    if self.tariffs:
                        exponent = exponent + (power - net) * dearer[j]
                    changes[j].append(_change(observed[j], exponent))
            self._applied[net] = Routes(observed, changes, self.when)
        return self._applied[net]

    def weighted(self, observed: Array | Routes, rates: Any = 0.0) -> Routes:
        """Each sector's `observed` shares times the log change in their costs, tariffs included."""
        if isinstance(observed, Routes):
            return self._over(observed, RouteCosts.weighted, rates)
        changes: list[list[Any]] = [[] for _ in observed]
        for regime, costs in enumerate(self.costs):
            dearer = self._dearer(regime, rates)
            for j, shares in enumerate(observed):
                cost = self.scale * (costs[j] if isinstance(costs, list) else costs)
                changes[j].append(shares * (cost if dearer is None else cost + dearer[j]))
        return Routes(0 * observed, changes, self.when)

    def _dearer(self, regime: int, rates: Any) -> Any:
        """The log change in one plus the tariff, if tariffs change."""
        return log(1 + self.scale * self.tariffs[regime] / (1 + rates)) if self.tariffs else None

    def _over(self, history: Routes, method: Callable[..., Routes], *arguments: Any) -> Routes:
        """A method's result for shares that change too. A regime begins whenever either does."""
        pairs = np.column_stack(np.broadcast_arrays(history.when, self.when))
        _, first, when = np.unique(pairs, axis=0, return_index=True, return_inverse=True)
        regimes = []
        for t in first:
            own = slice(pairs[t, 1], pairs[t, 1] + 1)
            one = RouteCosts(self.costs[own], np.zeros(1, int), self.scale, self.tariffs[own])
            regimes.append(method(one, history.in_period(t), *arguments).in_period(0))
        return Routes.of(regimes, when.ravel())

    def tariff_changes(self) -> Array | float:
        """By period and sector."""
        return self.scale * np.array(self.tariffs)[self.when] if self.tariffs else 0.0


@dataclass(frozen=True, eq=False)
class OwnEffects:
    """Shares through which a complex step reaches only the region that it starts in.

    One derivative then gives every region's response to itself at once.
    """

    whole: Array
    own: Array

    def __getitem__(self, key: Any) -> OwnEffects:
        return OwnEffects(self.whole[key], self.own[key])

    def swapaxes(self, first: int, second: int) -> OwnEffects:
        return OwnEffects(self.whole.swapaxes(first, second), self.own.swapaxes(first, second))


@dataclass(frozen=True, eq=False)
class Routes:
    """Observed shares plus their changes, by sector and regime. It stands in for their array."""

    observed: Array
    changes: Sequence[Sequence[Any]]
    when: Array

    @classmethod
    def of(cls, regimes: Sequence[Array], when: Array) -> Routes:
        """From each regime's whole shares, by sector."""
        return cls(0 * regimes[0], list(zip(*regimes, strict=True)), when)

    def swapaxes(self, first: int, second: int) -> Routes:
        turned = [[change.T for change in sector] for sector in self.changes]
        return Routes(self.observed.swapaxes(first, second), turned, self.when)

    def in_period(self, period: int) -> Array:
        """One period's shares, by sector."""
        regime = self.when[min(period, len(self.when) - 1)]
        return np.array([s + c[regime] for s, c in zip(self.observed, self.changes, strict=True)])

    def dense(self) -> Array:
        """The shares by period and sector."""
        sectors = zip(self.observed, self.changes, strict=True)
        regimes = np.array([[each + c for c in changes] for each, changes in sectors])
        return regimes.swapaxes(0, 1)[self.when]

    def reshape(self, shape: tuple[int, ...]) -> Array:
        """The shares of a steady state."""
        return self.in_period(len(self.when)).reshape(shape)


def times(rows: Array, matrices: Array | Routes | OwnEffects) -> Array:
    """Each sector's rows times its matrix. The matrices may also differ between periods."""
    if isinstance(matrices, OwnEffects):
        return times(rows.real[:1], matrices.whole) + 1j * times(rows.imag, matrices.own)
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
