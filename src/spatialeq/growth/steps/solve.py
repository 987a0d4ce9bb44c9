"""The simulations."""

from pathlib import Path

import numpy as np
import xarray as xr

from spatialeq.growth.experiments.scenarios import (
    BENCHMARK,
    FREE,
    frictions_name,
    liberalisations,
    sweep,
    with_free_migration,
)
from spatialeq.growth.model.long_run import balanced_path
from spatialeq.growth.model.simulation import simulate
from spatialeq.growth.parameters import Scenario
from spatialeq.growth.settings import Variant
from spatialeq.growth.steps.files import checkpoints, load_calibration, save_maps, save_paths
from spatialeq.storage import read_record, write_arrays


def migration(
    calibrated: list[Path],
    paths: Path,
    maps: Path,
    balanced: Path,
    frictions: list[float],
    years: int,
    frames: int,
) -> None:
    calibration = load_calibration(calibrated)
    map_years = np.linspace(0, years, frames).round().clip(min=1).astype(int).tolist()
    solved = simulate(calibration, liberalisations(frictions), years, map_years, checkpoints(paths))
    save_paths(solved, paths)
    save_maps(solved.sel(scenario=[BENCHMARK, BENCHMARK + FREE]), maps)
    limits = xr.concat([balanced_path(calibration, power) for power in frictions], "scenario")
    limits["density_income"] = xr.corr(limits.log_density, limits.log_income, "cell")
    names = [frictions_name(power) for power in frictions]
    write_arrays(limits.drop_dims("cell").assign_coords(scenario=names), balanced)


def variants(
    calibrated: list[Path], paths: Path, scenarios: dict[str, Variant], years: int
) -> None:
    calibration = load_calibration(calibrated)
    pairs = with_free_migration(scenarios)
    save_paths(simulate(calibration, pairs, years, checkpoints=checkpoints(paths)), paths)


def sensitivity(
    calibrated: list[Path], paths: Path, parameter: str, values: list[float], years: int
) -> None:
    calibration = load_calibration(calibrated)
    pairs = sweep(calibration.parameters, parameter, values)
    save_paths(simulate(calibration, pairs, years, checkpoints=checkpoints(paths)), paths)


def estimated(
    calibrated: list[Path],
    estimates: Path,
    paths: Path,
    maps: Path,
    frictions: list[float],
    years: int,
) -> None:
    """Table 3's scenarios at the parameters that were estimated here."""
    calibration = load_calibration(calibrated)
    found = read_record(estimates)["parameters"]
    scenarios = {
        frictions_name(power): Scenario(frictions=power, parameters=found, recalibrate=True)
        for power in frictions
    }
    solved = simulate(calibration, scenarios, years, checkpoints=checkpoints(paths))
    save_paths(solved, paths)
    save_maps(solved.sel(scenario=[BENCHMARK, BENCHMARK + FREE]), maps)
