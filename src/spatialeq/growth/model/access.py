"""The one equation behind every solution of the model.

Write x = T·mc^(−θ) for a cell's appeal as a supplier, and Φ = Kx for its market access, so that
(19) reads π(s, r) = K(s, r) x(r) / Φ(s), and (20) P = Φ^(−1/θ). All other conditions hold cell by
cell and are linear in logs. Each problem therefore comes down to

    log x = intercept + slope × log Φ,    Φ = Kx,

for some intercept and slope: a year forward (24), a year back (40), the balanced path (B17), and
the inversions for amenities (32) and for migration costs (37).
"""

from dataclasses import dataclass

import numpy as np

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.bulk import exp_all, log_all
from spatialeq.numerics.compression import Kernel

MAX_PRODUCTS = 2000


@dataclass(frozen=True)
class Access:
    """Solutions in rows: log x, log Φ, each row's largest error in log Φ, and products with K."""

    log_supply: Array
    log_access: Array
    residual: Array
    products: int


def solve_access(
    kernel: Kernel,
    intercept: Array,
    slope: Array | float,
    tolerance: float,
    guess: Array | None = None,
    what: str = "Market access",
) -> Access:
    """Iterate on log Φ, for all rows of `intercept` at once.

    The map's Jacobian is the slope times the matrix of trade shares. Its root for a common scale
    is the slope itself, and is solved for exactly. Steps in other directions are damped to a little
    below the best rate, which keeps one step a year stable under an extrapolated guess.
    """
    log_access = np.zeros_like(intercept) if guess is None else guess
    damping = 1.8 / (2 - np.minimum(slope, 0.2))
    for products in range(1, MAX_PRODUCTS + 1):
        log_supply = intercept + slope * log_access
        top = log_supply.max(axis=1, keepdims=True)
        with np.errstate(all="ignore"):
            gap = log_all(kernel(exp_all(log_supply - top))) - log_access
            scale = gap.mean(axis=1, keepdims=True)
            gap -= scale
        residual = np.abs(gap).max(axis=1)
        log_access = log_access + damping * gap + (scale + top) / (1 - slope)
        if residual.max() <= tolerance:
            return Access(intercept + slope * log_access, log_access, residual, products)
        if not np.isfinite(residual).all():
            break
    remedy = (
        "Agglomeration outweighs dispersion (Lemma 3 and eq. 25): weaken the first."
        if np.abs(slope).max() > 1
        else "Loosen the tolerance, or set compression to 0."
    )
    raise ConvergenceError(what, float(residual.max()), products, remedy)


def extrapolate(history: list[Array]) -> Array | None:
    """Next year's log Φ from the last three years', with three quarters of their curvature.

    All of it would let errors build up in the far north, where cells are so narrow that each
    trades more with its neighbours than with itself.
    """
    if len(history) < 3:
        return history[-1] if history else None
    older, old, last = history[-3:]
    return 2.75 * last - 2.5 * old + 0.75 * older
