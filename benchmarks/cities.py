"""The cities steady state: its time and memory, and its speed against value iteration."""

import argparse
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np
from cities_baseline import Baseline, solve_baseline
from harness import (
    OURS,
    ROOT,
    Measure,
    Race,
    publish,
    race,
    release,
    stopwatch,
    timed,
)
from threadpoolctl import threadpool_limits

from spatialeq.cities.model.equilibrium import SteadyState, steady_state
from spatialeq.cities.model.productivity import match_process
from spatialeq.cities.parameters import COARSE, FINE, PUBLISHED, Grid
from spatialeq.process import peak_memory_mb

REFERENCE = Grid(
    gaps=160, levels=22, growths=9, shocks=20, lattice_step=0.7, tail=1e-7, tolerance=1e-7
)
LADDER = [
    COARSE,
    COARSE.replace(gaps=28, levels=12, growths=5, shocks=14, lattice_step=1, tail=1e-4),
    COARSE.replace(gaps=32, levels=12, growths=5, shocks=14, lattice_step=1, tail=1e-5),
    COARSE.replace(gaps=40, levels=14, growths=5, shocks=16, lattice_step=1, tail=1e-5),
    FINE,
]
DRAWS = """
import sys, time, pandas
from spatialeq.cities import Parameters, bootstrap
panel = pandas.read_parquet(sys.argv[1] + "/panel.parquet")
row = pandas.read_parquet(sys.argv[1] + "/estimated/summary.parquet").loc["Benchmark"]
estimated = Parameters(**{name: float(row[name]) for name in Parameters.model_fields})
bootstrap(panel, estimated, [0])
started = time.perf_counter()
bootstrap(panel, estimated, [1, 2, 3])
print((time.perf_counter() - started) / 3)
"""
QUANTITIES = "net migration (mean, points)", "price of a resident (%)", "s.d. of growth (%)"
METHOD = (
    "The published calibration, on one thread, with compilation left out on both sides. The "
    "baseline is compiled value iteration on a grid, refined by a parabola, with the distribution "
    "by Monte Carlo. Errors are against a much finer solution; those of the baseline's moments are "
    "at least their standard errors. The solver is timed on the coarsest of five grids that is at "
    "least as accurate in all three, and on the default grid, which users get. A bootstrap draw is "
    "the mean of three on the real panel, with the point estimate's solution, after a first draw."
)


def solve(grid: Grid) -> SteadyState:
    match_process.cache_clear()
    rough = steady_state(PUBLISHED, COARSE) if grid == FINE else None
    state = steady_state(PUBLISHED, grid, rough)
    state.distribution.growth_moments(10)
    return state


def errors(truth: SteadyState, baseline: Baseline, state: SteadyState | None) -> np.ndarray:
    """The errors of `state`, or else of the baseline, at the baseline's own nodes."""
    tfp, gaps = baseline.tfp, baseline.gaps
    level, growth = np.meshgrid(tfp.levels * tfp.step, tfp.growths * tfp.step, indexing="ij")
    inherited = np.broadcast_to(gaps, baseline.moves.shape)
    cities, sd = truth.distribution, truth.distribution.growth_moments(10)[0]
    by_gap = np.interp(gaps, cities.motion.inherited[0, 0], cities.mass.sum(axis=(0, 1)))
    weights = np.abs(tfp.invariant()[..., None] * by_gap)
    surplus = truth.policy.resting_surplus
    if state is None:
        chosen = inherited + baseline.moves
        in_price = max(abs(baseline.surplus - surplus), baseline.surplus_error)
        in_sd = max(abs(baseline.growth_sd - sd), baseline.growth_sd_error)
    else:
        chosen = state.policy.choose(inherited, level, growth)[0]
        in_price = abs(state.policy.resting_surplus - surplus)
        in_sd = abs(state.distribution.growth_moments(10)[0] - sd)
    wrong = np.abs(chosen - truth.policy.choose(inherited, level, growth)[0])
    return 100 * np.array([np.average(wrong, weights=weights), in_price / surplus, in_sd / sd])


def bootstrap_draws(workdir: Path) -> Race:
    def side(tree: Path) -> float:
        words = [sys.executable, "-c", DRAWS, workdir / "data/public/cities"]
        environment = os.environ | {"PYTHONPATH": str(tree / "src"), "OPENBLAS_NUM_THREADS": "1"}
        return float(subprocess.check_output(words, env=environment))

    with release("f61084d") as old:
        sides = {OURS: partial(side, ROOT), "Release f61084d": partial(side, old)}
        return race("Cities, one bootstrap draw", sides, {"Release f61084d": 3})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workdir", type=Path, required=True, help="a finished real run")
    draws = bootstrap_draws(parser.parse_args().workdir)
    solve(COARSE)
    seconds, state = timed(partial(solve, FINE))
    measures = [
        Measure("Full steady state, default grid", seconds, "s", at_most=60),
        Measure("Its peak memory", peak_memory_mb(), "MB", at_most=2000),
        Measure(
            "Its largest Euler error, 99.99% of cities", state.euler_errors()[1], "", at_most=1e-4
        ),
    ]
    truth = steady_state(PUBLISHED, REFERENCE, state)
    solve_baseline(PUBLISHED, refinement=8, cities=40, years=20)  # Compiles it.
    iterate = partial(solve_baseline, PUBLISHED, refinement=16, cities=40_000, years=1000)
    baseline = iterate()
    theirs = errors(truth, baseline, None)
    for grid in LADDER:
        if ((ours := errors(truth, baseline, solve(grid))) <= theirs).all():
            break
    else:
        raise SystemExit(f"No grid is as accurate as the baseline: {ours} against {theirs}.")
    for name, found in ("Value iteration", theirs), ("spatialeq", ours):
        measures += [
            Measure(f"{name}: error in {what}", error, "")
            for what, error in zip(QUANTITIES, found, strict=True)
        ]
    races = [
        race(
            f"Cities, steady state, {words}",
            {OURS: stopwatch(partial(solve, each)), "Value iteration": stopwatch(iterate)},
        )
        for words, each in {"at equal accuracy": grid, "on the default grid": FINE}.items()
    ]
    publish(
        "cities", "cities: the steady state and the bootstrap", METHOD, measures, [draws, *races]
    )


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
