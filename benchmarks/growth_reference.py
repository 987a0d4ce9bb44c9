"""What benchmarks/growth.py compares with: a tight dense solution, and the paper's own method."""

import time
from collections.abc import Callable, Mapping

import numpy as np
import xarray as xr

from spatialeq.growth import Accuracy, Calibration, Parameters, Scenario, World, calibrate, simulate
from spatialeq.growth.model.trade_costs import Distances
from spatialeq.numerics.compression import DenseKernel, Kernel

DRIFT = 2e-3


class RefinedKernel:
    """Products with the dense float64 matrix, by iterative refinement.

    Each vector is split into an anchor, whose dense product is known, and a remainder of at most
    `DRIFT` of it, which alone meets the compressed matrix. A vector further off becomes the anchor.
    """

    def __init__(self, dense: Kernel, compressed: Kernel) -> None:
        self.dense, self.compressed, self.anchor = dense, compressed, np.empty((0, 0))

    def __call__(self, vectors: np.ndarray) -> np.ndarray:
        if vectors.shape == self.anchor.shape:
            scale = (vectors / self.anchor).mean(axis=1, keepdims=True)
            remainder = vectors / scale - self.anchor
            if (np.abs(remainder) < DRIFT * self.anchor).all():
                lifted = self.compressed(remainder + 2 * DRIFT * self.anchor)  # Now positive.
                return scale * (self.exact + lifted - self.lift)
        self.anchor, self.exact = vectors, self.dense(vectors)
        self.lift = self.compressed(2 * DRIFT * vectors)
        return self.exact


def reference(
    world: World,
    distances: Distances,
    scenarios: Mapping[str, Scenario],
    years: int,
    sample_years: list[int],
) -> tuple[Calibration, xr.Dataset, np.ndarray]:
    """The tight calibration, its paths with maps around `sample_years`, and the dense matrix."""
    decay, usual = Parameters().trade_decay, Accuracy()
    dense = DenseKernel(lambda rows, columns: -decay * distances.log(rows, columns), len(world))
    refined = RefinedKernel(dense, distances.kernel(decay, usual.compression))

    class Exact(Distances):
        def kernel(self, *_: object) -> Kernel:
            return refined

    exact = Exact(distances.codes, distances.lowest, distances.step, distances.points)
    calibration = calibrate(
        world, accuracy=Accuracy(tolerance=usual.tolerance / 100), distances=exact
    )
    mapped = [*sample_years, *(year - 1 for year in sample_years)]
    return calibration, simulate(calibration, scenarios, years, mapped), dense.matrix


def paper_method(
    calibration: Calibration, path: xr.Dataset, matrix: np.ndarray, frictions: float, year: int
) -> tuple[float, int, float]:
    """Iterate on (B10) for one year, from the year before's solution.

    Returns:
        Seconds, iterations, and the residual of `path` in the year before, by this equation.
    """
    p, land = calibration.parameters, calibration.world["land"]
    theta, omega, kappa = p.trade_elasticity, p.taste_dispersion, 1 + 2 * p.trade_elasticity
    e = p.agglomeration - 1 + (p.congestion + p.innovation_share - 1 + p.labour_share) * theta
    amenity, entry_cost = calibration.log("amenity"), frictions * calibration.log("entry_cost")
    left_density = p.congestion * theta - theta * e / kappa
    right_density = 1 - p.congestion * theta + (1 + theta) * e / kappa
    left_power = left_density / omega + theta * (1 + theta) / kappa
    right_power = right_density / omega - theta**2 / kappa

    def update(when: int) -> Callable[[np.ndarray], np.ndarray]:
        state = path.sel(map_year=when)
        tau = (theta * state.log_productivity - p.agglomeration * state.log_density).to_numpy()
        common, per_utility = theta / kappa * np.log(land), -entry_cost / omega - np.log(land)
        left = common + left_density * per_utility - theta * ((1 + theta) * amenity + tau) / kappa
        right = (
            common + right_density * per_utility + (theta**2 * amenity + (1 + theta) * tau) / kappa
        )
        return lambda u: (np.log(matrix @ np.exp(right + right_power * u)) - left) / left_power

    u = path.log_utility.sel(map_year=year - 1).to_numpy()
    gap = update(year - 1)(u) - u
    u = u + gap.mean() / (1 - right_power / left_power)  # From u to the paper's û.
    step, started, iterations, change = update(year), time.perf_counter(), 0, np.inf
    while change > Accuracy().tolerance:
        new = step(u)
        u, change, iterations = new, left_power * np.abs(new - u).max(), iterations + 1
    return time.perf_counter() - started, iterations, left_power * np.abs(gap - gap.mean()).max()
