"""The solver's inner loop: one year's choice of population, given a spline of its value."""

import math

import numpy as np

from spatialeq.numerics.arrays import Array
from spatialeq.numerics.compiled import kernel

LAST_STEP = 5e-5  # The error that is left is of the order of its square.
ABREAST = 8  # A row's points wait for each other, so the processor overlaps several rows.


def spline_matrix(knots: int) -> Array:
    """The map from values at even knots to the coefficients of their not-a-knot cubic B-spline."""
    system = np.zeros((knots + 2, knots + 2))
    for row in range(knots):
        system[row, row : row + 3] = np.array([1, 4, 1]) / 6
    system[-2, :5] = system[-1, -5:] = 1, -4, 6, -4, 1
    return np.array(np.linalg.inv(system)[:, :knots], float)


@kernel(error_model="numpy", fastmath={"arcp", "contract"})
def settle(
    inherited: Array, splines: Array, first: float, density: float, costs: tuple[float, ...]
) -> tuple[Array, Array, float]:
    """Solve gap = inherited + ln(1 + n(m(gap))) by Newton's method.

    Row i of `splines` is m for row i of `inherited`, on `density` knots a unit from `first` on,
    and linear beyond them. `costs` is H, ψ₂, ψ₁ and Λ/P. Returns the gap, m, and
    the largest of the last Newton steps, which is under `LAST_STEP` if every point converged.
    """
    recruiting, spread, shift, personal = costs
    arriving, leaving, intervals = 0.5 / recruiting, 0.5 / spread, splines.shape[1] - 3
    gaps, values = np.empty_like(inherited), np.empty_like(inherited)
    worst, moves = 0.0, np.zeros((3, ABREAST))  # Three neighbours' moves give a close start.
    rows, columns = inherited.shape
    for top in range(0, rows, ABREAST):
        for column in range(columns):
            for row in range(top, min(top + ABREAST, rows)):
                start, lane = inherited[row, column], row - top
                last, second, third = moves[0, lane], moves[1, lane], moves[2, lane]
                gap = start + (3 * (last - second) + third if column > 2 else last * (column > 0))
                for attempt in range(60):
                    position = (gap - first) * density
                    inside = min(position, float(intervals)) if position > 0 else 0.0
                    k = min(int(inside), intervals - 1)
                    t, left, middle = inside - k, splines[row, k], splines[row, k + 1]
                    linear = (splines[row, k + 2] - left) / 2
                    square = linear + left - middle
                    cube = (splines[row, k + 3] - left) / 6 + (middle - splines[row, k + 2]) / 2
                    slope = linear + t * (2 * square + 3 * t * cube)
                    m = middle + square / 3 + t * (linear + t * (square + t * cube))
                    m += slope * (position - inside)
                    size = 1 + personal + max(m, 0.0) * arriving - max(shift - m, 0.0) * leaving
                    size = max(size, 0.01)
                    moving = (m > 0) * arriving + (m < shift) * leaving
                    response = moving * min(slope, 0.0) * density
                    change = (start + math.log(size) - gap) * size / (size - response)
                    gap += change if attempt < 8 else change / 2  # Kinks can make Newton cycle.
                    if abs(change) < LAST_STEP:
                        break
                gaps[row, column], values[row, column] = gap, m + slope * change * density
                moves[0, lane], moves[1, lane], moves[2, lane] = gap - start, last, second
                worst = max(worst, abs(change))
    return gaps, values, worst
