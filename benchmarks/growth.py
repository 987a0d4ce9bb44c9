"""The growth model's trade costs and Table 3, on the real world, against the usual methods."""

import argparse
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import skfmm
from growth_reference import paper_method, reference
from harness import (
    OURS,
    Limit,
    Measure,
    bytes_a_second,
    operations_a_second,
    publish,
    race,
    stopwatch,
)
from threadpoolctl import threadpool_limits

from spatialeq.growth import Parameters, World, calibrate, gains, least_cost_distances, simulate
from spatialeq.growth.experiments.scenarios import liberalisations
from spatialeq.growth.model.trade_costs import Distances, crossing_cost
from spatialeq.storage import read_arrays

CORES, YEARS, SOURCES = 2, 600, 200
SCENARIOS = liberalisations([1, 0.875, 0.75, 0.5, 0.375, 0.25, 0.125, 0])
SAMPLE_YEARS = [40, 110, 190, 260, 340, 410, 490, 560]
ENTRIES = ["real_income", "utility", "expected_utility", "movers"]


def scikit_fmm(world: World, cells: np.ndarray) -> float:
    """Seconds to march from each of `cells`, at first order and on a flat grid."""
    speed, (rows, columns) = 1 / crossing_cost(world.network, Parameters()), world.places
    started = time.perf_counter()
    for cell in cells:
        front = np.ones(world.grid.shape)
        front[rows[cell], columns[cell]] = 0
        skfmm.travel_time(front, speed, order=1, periodic=(False, True))[rows, columns]
    return time.perf_counter() - started


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workdir", type=Path, required=True, help="a finished real run")
    world = World.from_dataset(
        read_arrays(parser.parse_args().workdir / "data/public/growth/world.nc")
    )
    distances = least_cost_distances(world, Parameters(), CORES)
    sources = np.linspace(0, len(world) - 1, SOURCES).astype(int).reshape(CORES, -1)
    # Each source must update each cell from its four sides, at about 12 operations a side.
    operations = 48 * len(world) * world.grid.rows * world.grid.columns
    limit = Limit(operations / CORES / operations_a_second(np.float32), "its arithmetic")
    with ProcessPoolExecutor(CORES, get_context("spawn")) as pool:
        sides = {
            OURS: stopwatch(lambda: least_cost_distances(world, Parameters(), CORES)),
            "scikit-fmm": lambda: (
                max(pool.map(scikit_fmm, [world] * CORES, sources)) * len(world) / SOURCES
            ),
        }
        marching = race("Growth, trade costs", sides, {"scikit-fmm": 10}, limit)

    with threadpool_limits(CORES):
        calibration, paths, matrix = reference(world, distances, SCENARIOS, YEARS, SAMPLE_YEARS)
    solved, samples = [], []

    def table_3() -> None:
        with threadpool_limits(1):
            fresh = calibrate(world, distances=Distances.from_dataset(distances.to_dataset()))
            solved[:] = simulate(fresh, SCENARIOS, YEARS, threads=CORES), fresh.kernel.nbytes

    def as_in_the_paper() -> float:
        with threadpool_limits(CORES):
            samples[:] = (
                paper_method(
                    calibration, paths.sel(scenario=name), matrix, scenario.frictions, year
                )
                for (name, scenario), year in zip(SCENARIOS.items(), SAMPLE_YEARS, strict=True)
            )
        return float(np.mean(samples, axis=0)[0] * YEARS * len(SCENARIOS))

    sides = {OURS: stopwatch(table_3), "The paper's method": as_in_the_paper}
    table = race("Growth, Table 3", sides, {"The paper's method": 500})
    limit = Limit(YEARS * solved[1] / bytes_a_second(), "reading the matrix once a year")
    gap = (gains(solved[0])[ENTRIES] - gains(paths)[ENTRIES]).abs().to_numpy().max()
    _, iterations, residuals = np.transpose(samples)
    publish(
        "growth",
        "growth: trade costs and Table 3",
        f"All sides have {CORES} cores. Table 3 is {len(SCENARIOS)} scenarios of {YEARS} years, "
        "and our time includes compressing the trade matrix and the inversion. The paper's "
        "method (Appendix B.D: plain iteration, warm start, dense float64, one scenario at a "
        f"time) is timed on {len(SAMPLE_YEARS)} years spread over the scenarios, and scikit-fmm "
        f"on {SOURCES} sources, at first order on a flat grid; both are scaled up. The reference "
        "solution uses the dense float64 matrix and a tolerance 100 times tighter.",
        [
            Measure("Table 3: largest gap to the reference", gap, "points", at_most=0.05),
            Measure("The paper's method, iterations a year", iterations.mean(), ""),
            Measure("The reference's largest residual in eq. 24", residuals.max(), ""),
        ],
        [replace(table, limit=limit), marching],
    )


if __name__ == "__main__":
    main()
