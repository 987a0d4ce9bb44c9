"""The slowest roots of P, without P, by the block method of Davidson (1975).

A root λ has a row z of unknowns, state and values that meets the linear conditions when the next
state and the next values are λ times its own: K z = (λ − 1) L z, where K z = 0 would be a steady
state. The slowest roots are those nearest to 1.
"""

from typing import Any

import numpy as np

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array

_SPARE = 6
"""Roots that are followed beyond those wanted, so that none is overtaken unseen."""
_MOST_STEPS = 300


def slowest_roots(stacked: Any, count: int, tolerance: float = 1e-8) -> tuple[Array, Array]:
    """About `count` roots, with complex pairs kept whole, and their eigenvectors in columns."""
    block, precondition = count + _SPARE, stacked.steady_correction
    # The roots of the values, which look ahead, start at 1/β.
    bound = stacked.economy.parameters.discount_factor**-0.5
    is_value = np.arange(stacked.width) >= stacked.unknowns + stacked.states
    basis = K = L = np.empty((0, stacked.width))
    new = precondition(np.random.default_rng(0).standard_normal((block, stacked.width)))
    residual = np.inf
    for _ in range(_MOST_STEPS):
        new = new / np.linalg.norm(new, axis=1, keepdims=True)
        for _ in range(2):
            new = _orthonormal(new - (new @ basis.T) @ basis)
        whole, ahead = np.split(stacked.derivative(np.vstack([new, new * is_value])), 2)
        basis = np.vstack([basis, new])
        K = np.vstack([K, precondition(whole - stacked.states_and_values(new))])
        L = np.vstack([L, precondition(stacked.states_and_values(new) * ~is_value - ahead)])

        inverse, weights = np.linalg.eig(np.linalg.solve(basis @ K.T, basis @ L.T))
        order = np.argsort(-np.abs(inverse), kind="stable")
        order = order[np.abs(inverse[order] + 1) < bound * np.abs(inverse[order])]
        shifts, chosen = 1 / inverse[order[:block]], weights[:, order[:block]].T
        residuals = _times(chosen, K) - _times(shifts[:, None] * chosen, L)
        errors = np.linalg.norm(residuals, axis=1)
        wanted = np.abs(shifts) <= np.abs(shifts[:count]).max(initial=0) * (1 + 1e-12)
        residual = float(errors[wanted].max()) if len(shifts) >= count else np.inf
        if residual <= tolerance:
            return 1 + shifts[wanted], stacked.split(_times(chosen[wanted], basis))[1].T
        if len(shifts) < count:  # The search has yet to come near enough stable roots.
            new = L[-len(new) :]
            continue
        new = _real(residuals[errors > tolerance / 10], shifts[errors > tolerance / 10])
        if len(basis) > 7 * block:
            kept = order[: 3 * block]
            turn = _orthonormal(_orthonormal(_real(weights[:, kept].T, inverse[kept])))
            basis, K, L = turn @ basis, turn @ K, turn @ L
    remedy = "Ask for the full spectrum."
    raise ConvergenceError("The search for the slowest roots", residual, _MOST_STEPS, remedy)


def _orthonormal(rows: Array) -> Array:
    """Rows that span the same space. A second pass makes them orthogonal to full precision."""
    sizes, directions = np.linalg.eigh(rows @ rows.T)
    kept = sizes > 1e-14 * sizes[-1]
    return (directions[:, kept] / np.sqrt(sizes[kept])).T @ rows


def _times(weights: Array, rows: Array) -> Array:
    real = np.ascontiguousarray(weights.real) @ rows
    return real + 1j * (np.ascontiguousarray(weights.imag) @ rows) if weights.imag.any() else real


def _real(vectors: Array, roots: Array) -> Array:
    """Real rows that span the same space as eigenvectors that come in conjugate pairs."""
    return np.where(roots.imag[:, None] < 0, vectors.imag, vectors.real)
