"""exp and log of whole arrays: by compiled loops if they are large, and else by NumPy."""

from functools import cache
from typing import Any

import numpy as np

from spatialeq.numerics.arrays import Array

LARGE = 4000
"""Below this size a run would gain less than it takes to import numba."""


def exp_all(values: Array) -> Array:
    return np.exp(values) if np.size(values) < LARGE else _compiled("exp_loop", values)


def log_all(values: Array) -> Array:
    return np.log(values) if np.size(values) < LARGE else _compiled("log_loop", values)


def _compiled(loop: str, values: Array) -> Array:
    results = np.empty(values.shape)
    _loop(loop)(np.ascontiguousarray(values, float).ravel(), results.ravel())
    return results


@cache
def _loop(name: str) -> Any:
    from spatialeq.numerics import elementary

    return getattr(elementary, name)
