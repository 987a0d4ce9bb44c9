"""Newton's method with a line search, for dense systems that allow the complex step."""

from collections.abc import Callable

import numpy as np

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.complex_step import jacobian
from spatialeq.numerics.fixed_point import FixedPoint


def newton(
    gaps: Callable[[Array], Array],
    start: Array,
    *,
    what: str,
    tolerance: float = 1e-11,
    max_iterations: int = 60,
    remedy: str = "",
) -> FixedPoint:
    """Solve gaps(x) = 0, where `gaps` takes a batch of points in rows."""
    x, gap = start, gaps(start[None])[0]
    for iteration in range(max_iterations + 1):
        residual = float(np.abs(gap).max())
        if residual <= tolerance:
            return FixedPoint(x, residual, iteration)
        try:
            step = np.linalg.solve(jacobian(gaps, x), -gap)
        except np.linalg.LinAlgError:
            break
        for length in 0.5 ** np.arange(20):
            with np.errstate(all="ignore"):
                trial = gaps((x + length * step)[None])[0]
                if trial @ trial < gap @ gap:
                    x, gap = x + length * step, trial
                    break
        else:
            break
    raise ConvergenceError(what, residual, iteration, remedy)
