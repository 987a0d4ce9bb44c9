"""The steps that solve the model: each loads the panel, calibrates, solves and saves."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.housing.estimate.bootstrap import PERSISTENCES, resampled_economies
from spatialeq.housing.estimate.calibration import Calibration, Name, adopt, estimate
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.model.responses import (
    Shock,
    impulse_responses,
    long_run_response,
    response_time,
)
from spatialeq.housing.settings import CalibrationSettings, Sensitivity, Simulation
from spatialeq.storage import read_arrays, write_arrays, write_table

NAMES: tuple[Name, Name] = ("published", "estimated")


def load(name: Name, panel: Path, states: Path, settings: CalibrationSettings) -> Calibration:
    """One of the two calibrations. Only the published one opens the paper's table of `states`."""
    data, given, floor = read_arrays(panel), settings.published, settings.construction_floor
    choices = Choices.of(data, given, settings.window, settings.income_lead)
    if name == "estimated":
        return estimate(data, given, choices, floor)
    return adopt(data, given, pd.read_csv(states, index_col="state"), choices, floor)


def state_shocks(simulation: Simulation, states: list[str]) -> dict[str, Shock]:
    """Each state's two shocks, named like `CA land`."""
    shocks = {}
    for state in states:
        shocks[f"{state} productivity"] = Shock(productivity={state: simulation.productivity_shock})
        shocks[f"{state} land"] = Shock(land={state: simulation.land_shock})
    return shocks


def solve_responses(
    name: Name,
    panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    simulation: Simulation,
    replications: int,
    long_years: int,
    responses: Path,
) -> None:
    economy = load(name, panel, states, calibration).economy
    shocks = state_shocks(simulation, simulation.states)
    solved = impulse_responses(economy, shocks, simulation.years, replications, simulation.seed)
    quiet = impulse_responses(economy, state_shocks(simulation, simulation.states[:1]), long_years)
    solved["long_response_time"] = response_time(quiet["response"]).rename(shock="first_shock")
    write_arrays(solved.assign_attrs(long_years=long_years), responses)


def solve_variants(
    name: Name,
    panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    simulation: Simulation,
    sensitivity: Sensitivity,
    variants: Path,
) -> None:
    """The first state's responses under other migration elasticities and depreciation rates."""
    fitted = load(name, panel, states, calibration)
    economies = {"Benchmark": fitted.economy}
    for elasticity in sensitivity.elasticities:
        economies[f"1/σ = {elasticity:g}"] = fitted.with_elasticity(elasticity)
    for rate in sensitivity.depreciations:
        economies[f"δ = {rate:g}"] = fitted.economy.with_parameters(depreciation=rate)
    shocks = state_shocks(simulation, simulation.states[:1])
    how = simulation.years, sensitivity.replications, simulation.seed
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* is explosive")  # The benchmark responses say so.
        solved = [impulse_responses(each, shocks, *how) for each in economies.values()]
    write_arrays(xr.concat(solved, "variant").assign_coords(variant=list(economies)), variants)


def solve_bootstrap(
    batch: int,
    panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    simulation: Simulation,
    count: int,
    draws: Path,
) -> None:
    """The first state's own responses, without other shocks, in a batch of resampled economies."""
    fitted, home = load("estimated", panel, states, calibration), simulation.states[0]
    numbers = range(batch * count, (batch + 1) * count)
    economies = [fitted.economy, *resampled_economies(fitted, numbers, simulation.seed)]
    shocks = state_shocks(simulation, [home])
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".* does not decay")  # Draws are capped at 1.
        own = [
            impulse_responses(economy, shocks, simulation.years)["response"].sel(location=home)
            for economy in economies
        ]
    traits = ["land_share", "investment_cost", *PERSISTENCES]
    names = ["migration_elasticity", *traits]
    values = np.array(
        [[e.parameters.migration_elasticity, *e.regions.loc[home, traits]] for e in economies]
    )
    arrays = {
        "point_response": own[0],
        "response": xr.concat(own[1:], "draw"),
        "point_value": ("parameter", values[0]),
        "value": (("draw", "parameter"), values[1:]),
    }
    write_arrays(xr.Dataset(arrays, {"draw": list(numbers), "parameter": names}), draws)


def solve_local_shock(
    panel: Path, states: Path, calibration: CalibrationSettings, years: int, path: Path
) -> None:
    """California's population after a permanent 1% gain in its total factor productivity."""
    economy = load("published", panel, states, calibration).economy
    # The model's productivity augments labour alone, so it must rise by more.
    shock = Shock(productivity={"CA": 0.01 / calibration.published.labour_share}, permanent=True)
    own = {"variable": "population", "location": "CA"}
    response = impulse_responses(economy, {"gain": shock}, years + 1)["response"].sel(own)[0]
    table = pd.DataFrame({"years": np.arange(years + 1), "population": response.to_numpy()})
    long_run = float(long_run_response(economy, shock).sel(own))
    table.attrs = {"long_run": long_run, "location": "California"}
    write_table(table, path)
