"""Time the growth model's trade costs and Table 3 against the usual methods.

python benchmarks/growth.py [--mirror DIR | --workdir DIR]

Without either, it runs on a synthetic planet of about the same size.
"""

import argparse
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import numpy as np
import skfmm
import xarray as xr
from growth_reference import paper_method, reference
from harness import Measure, publish, timed
from threadpoolctl import threadpool_limits

from spatialeq.demo.world import write_world
from spatialeq.growth import Parameters, World, calibrate, gains, least_cost_distances, simulate
from spatialeq.growth.data.cells import build_world
from spatialeq.growth.experiments.scenarios import liberalisations
from spatialeq.growth.model.trade_costs import Distances, crossing_cost
from spatialeq.numerics.sphere import Grid
from spatialeq.sources.world import dnrh, gecon, natural_earth
from spatialeq.sources.world.names import WORLD_FILES
from spatialeq.storage import read_arrays, write_arrays
from spatialeq.workflow.runner import peak_memory_mb

CORES, YEARS, SOURCES = 2, 600, 200
SCENARIOS = liberalisations([1, 0.875, 0.75, 0.5, 0.375, 0.25, 0.125, 0])
SAMPLE_YEARS = [40, 110, 190, 260, 340, 410, 490, 560]
ENTRIES = ["real_income", "utility", "expected_utility", "movers"]


def load_world(arguments: argparse.Namespace, scratch: Path) -> tuple[World, str]:
    if arguments.workdir:
        stored = read_arrays(arguments.workdir / "data/public/growth/world.nc")
        return World.from_dataset(stored), "the real world"
    folder = arguments.mirror or scratch
    files = {table: [folder / name for name in names] for table, names in WORLD_FILES.items()}
    if not arguments.mirror:
        write_world([path for paths in files.values() for path in paths], seed=2020, size=1)
    world = build_world(
        dnrh.read_cells(*files["dnrh/cells"]).table,
        gecon.read_product(*files["gecon/product"]).table,
        gecon.read_countries(*files["gecon/countries"]).table,
        natural_earth.read_network(*files["natural-earth/network"]).table,
        income_cap=51_100,
    )
    return world, "the real world" if arguments.mirror else "a synthetic planet"


def coarsen(world: World, factor: int) -> World:
    """The world on larger cells, at the same density."""
    grid = Grid.globe(world.grid.size * factor)
    row, column = grid.locate(world["lat"], world["lon"])
    groups = world.cells.assign(lat=grid.lat[row], lon=grid.lon[column]).groupby(["lat", "lon"])
    cells = (groups[["land", "population", "next_population"]].sum() / factor**2).assign(
        income=groups["income"].mean(),
        ladder=groups["ladder"].mean(),
        country=groups["country"].first(),
    )
    network = {
        name: shares.reshape(grid.rows, factor, -1, factor).mean(axis=(1, 3))
        for name, shares in world.network.items()
    }
    return World(grid, cells.reset_index(), network)


def ours(world: World, keep: Path | None) -> tuple[float, float, int, xr.Dataset]:
    """Seconds for trade costs and for Table 3, peak memory, and the paths. For a fresh process."""
    least_cost_distances(coarsen(world, 10), Parameters())  # Compiles the marching.
    marching, distances = timed(lambda: least_cost_distances(world, Parameters(), CORES))
    with threadpool_limits(1):  # As in the workflow, which runs another job on the other core.
        solving, paths = timed(
            lambda: simulate(calibrate(world, distances=distances), SCENARIOS, YEARS)
        )
    if keep:
        write_arrays(distances.to_dataset(), keep)
    return marching, solving, peak_memory_mb(), paths.drop_dims("cell")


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
    parser.add_argument("--mirror", type=Path)
    parser.add_argument("--workdir", type=Path)
    fresh = {"mp_context": get_context("spawn"), "max_tasks_per_child": 1}
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(CORES, **fresh) as pool:
        world, data = load_world(parser.parse_args(), Path(folder))
        growth = []
        for factor in 3, 2, 1:
            grid = coarsen(world, factor) if factor > 1 else world
            keep = Path(folder, "distances.nc") if factor == 1 else None
            marching, solving, memory, fast = pool.submit(ours, grid, keep).result()
            cells = f"{len(grid):,} cells"
            growth += [
                Measure(f"Trade costs, {cells}", marching, "s"),
                Measure(f"Table 3, {cells}", solving, "s"),
                Measure(f"Peak memory, {cells}", memory / 1000, "GB", at_most=4 if keep else None),
            ]
        sources = np.linspace(0, len(world) - 1, SOURCES).astype(int).reshape(CORES, -1)
        usual = max(pool.map(scikit_fmm, [world] * CORES, sources)) * len(world) / SOURCES
        distances = Distances.from_dataset(read_arrays(keep))

    with threadpool_limits(CORES):
        calibration, paths, matrix = reference(world, distances, SCENARIOS, YEARS, SAMPLE_YEARS)
        samples = [
            paper_method(calibration, paths.sel(scenario=name), matrix, scenario.frictions, year)
            for (name, scenario), year in zip(SCENARIOS.items(), SAMPLE_YEARS, strict=True)
        ]
    seconds, iterations, residuals = np.transpose(samples)
    paper = seconds.mean() * YEARS * len(SCENARIOS)
    gap = (gains(fast)[ENTRIES] - gains(paths)[ENTRIES]).abs().to_numpy().max()
    publish(
        "growth",
        "Growth: trade costs and Table 3",
        f"On {data}. Table 3 is {len(SCENARIOS)} scenarios of {YEARS} years, on one core, and its "
        "time includes compressing the trade matrix and the inversion. The paper's method (plain "
        "iteration, warm start, dense float64, one scenario at a time, the same tolerance) has "
        f"{CORES} cores, is timed on {len(SAMPLE_YEARS)} years spread over the scenarios, and is "
        f"scaled up. scikit-fmm is timed on {SOURCES} sources in {CORES} processes, and scaled up. "
        "The reference solution uses the dense float64 matrix and a tolerance 100 times tighter.",
        [
            Measure(
                "Table 3: speed-up over the paper's method", paper / solving, "×", at_least=100
            ),
            Measure("Table 3: largest gap to the reference", gap, "points", at_most=0.05),
            Measure("Trade costs: speed-up over scikit-fmm", usual / marching, "×", at_least=3),
            Measure("The paper's method, scaled up", paper, "s"),
            Measure("The paper's method, iterations a year", iterations.mean(), ""),
            Measure("The reference's largest residual in eq. 24", residuals.max(), ""),
            Measure("scikit-fmm, scaled up", usual, "s"),
            *growth,
        ],
    )


if __name__ == "__main__":
    main()
