"""Derivatives to machine precision by the complex step: f'(x) d = Im f(x + ihd) / h.

A function qualifies if it is built from arithmetic, matrix products and analytic functions
(Martins, Sturdza and Alonso 2003). It must take a batch of points in rows.
"""

from collections.abc import Callable

import numpy as np

from spatialeq.numerics.arrays import Array

STEP = 1e-30
_CHUNK = 2**17  # Entries in one batch: few enough for its temporaries to stay in cache.


def jacobian(function: Callable[[Array], Array], point: Array) -> Array:
    """The matrix of derivatives at `point`, with a row for each output."""
    size = len(point)
    chunk = max(32, _CHUNK // size)
    blocks = []
    for first in range(0, size, chunk):
        directions = np.eye(min(chunk, size - first), size, first)
        blocks.append(function(point + 1j * STEP * directions).imag / STEP)
    return np.concatenate(blocks).T


def exp(x: Array) -> Array:
    """`np.exp`, several times faster when the imaginary part is a complex step."""
    if not np.iscomplexobj(x):
        return np.exp(x)
    level = np.exp(x.real)
    return _join(level, level * x.imag)


def log(x: Array) -> Array:
    """`np.log`, several times faster when the imaginary part is a complex step."""
    return _join(np.log(x.real), x.imag / x.real) if np.iscomplexobj(x) else np.log(x)


def _join(real: Array, imaginary: Array) -> Array:
    joined = np.empty(real.shape, complex)
    joined.real, joined.imag = real, imaginary
    return joined
