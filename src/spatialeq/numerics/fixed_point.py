"""Fixed points by Anderson acceleration (Walker and Ni 2011)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array

_RIDGE = 1e-12
_SETBACK = 1e3  # A step whose residual is this many times the best so far is taken back.
_SMALLEST_DAMPING = 1e-4


@dataclass(frozen=True)
class FixedPoint:
    """A point x, its residual max |update(x) − x|, and the number of calls to `update`."""

    value: Array
    residual: float
    iterations: int


def fixed_point(
    update: Callable[[Array], Array],
    start: ArrayLike,
    *,
    tolerance: float = 1e-10,
    max_iterations: int = 500,
    memory: int = 10,
    damping: float = 1.0,
    what: str = "The fixed point",
    remedy: str = "",
) -> FixedPoint:
    """Solve x = update(x) for an array of any shape. Work in logs if x must stay positive.

    Each step combines the last `memory` steps so as to minimise the residual; `memory=0` is plain
    damped iteration. After a step that overflows or sets the residual far back, the search goes on
    from the best point with half the damping. The last call to `update` is at the returned value.

    Raises:
        ConvergenceError: with `what`, the smallest residual reached, and `remedy`.
    """
    x = np.array(start, dtype=float)
    history = _History(memory, x.size)
    best, best_gap, smallest = x, None, np.inf
    iteration = 0
    while iteration < max_iterations and damping >= _SMALLEST_DAMPING:
        iteration += 1
        with np.errstate(all="ignore"):
            gap = update(x) - x
        residual = float(np.abs(gap).max(initial=0.0))
        if residual <= tolerance:
            return FixedPoint(x, residual, iteration)
        if residual < smallest:
            best, best_gap, smallest = x, gap, residual
        elif best_gap is None:
            break
        elif not residual < _SETBACK * smallest:
            x, gap, damping = best, best_gap, damping / 2
            history = _History(memory, x.size)
        x = history.extrapolate((x + damping * gap).ravel(), gap.ravel()).reshape(x.shape)
    raise ConvergenceError(what, smallest, iteration, remedy)


class _History:
    """The last few changes in the plain step and in the residual, and the latter's Gram matrix."""

    def __init__(self, memory: int, size: int) -> None:
        self.steps, self.gaps = np.empty((2, memory, size))
        self.gram = np.empty((memory, memory))
        self.last: tuple[Array, Array] | None = None
        self.count = 0

    def extrapolate(self, step: Array, gap: Array) -> Array:
        last, self.last = self.last, (step, gap)
        memory = len(self.gram)
        if last is None or memory == 0:
            return step
        change = gap - last[1]
        scale = np.linalg.norm(change)
        if scale == 0:
            return step
        slot, self.count = self.count % memory, self.count + 1
        np.divide(step - last[0], scale, out=self.steps[slot])
        np.divide(change, scale, out=self.gaps[slot])
        used = min(self.count, memory)
        gaps = self.gaps[:used]
        self.gram[slot, :used] = self.gram[:used, slot] = gaps @ gaps[slot]
        weights = np.linalg.solve(self.gram[:used, :used] + _RIDGE * np.eye(used), gaps @ gap)
        return step - weights @ self.steps[:used]
