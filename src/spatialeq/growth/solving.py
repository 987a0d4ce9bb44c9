"""A baseline and a scenario in, a result out."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.growth import parameters as growth
from spatialeq.growth.data.places import cell_places
from spatialeq.growth.data.user_cells import read_world
from spatialeq.growth.model.inversion import Calibration, calibrate
from spatialeq.growth.model.outcomes import gains, local_welfare
from spatialeq.growth.model.shocks import SHOCKED, Shocks
from spatialeq.growth.model.simulation import simulate
from spatialeq.growth.model.trade_costs import Distances, terrain_digest
from spatialeq.growth.model.world import World
from spatialeq.report.tables import display
from spatialeq.sources.user.source import Source
from spatialeq.storage import read_arrays
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.scenario import Scenario, read_scenario

KEPT_VALUES, FEWEST_YEARS = 200_000, 25
"""A result keeps every year, or as many as give this number of values in each path."""
_PATHS = {
    "population": "log_density",
    "real_income": "log_income",
    "productivity": "log_productivity",
    "utility": "log_utility",
}


def solve_scenario(
    baseline: Baseline, scenario: Source | Scenario, years: int = 600, **parameters: Any
) -> Result:
    """A scenario of productivity, amenities, entry costs and land, by cell, country or zone."""
    scenario, world = read_scenario(scenario), read_world(baseline.file("cells", "growth"))
    calibration = calibrated(baseline, world, parameters)
    return compare(calibration, baseline, scenario, growth.Scenario(), years)


def calibrated(baseline: Baseline, world: World, overrides: Mapping[str, Any]) -> Calibration:
    """The baseline's own trade costs serve if nothing that they depend on has changed."""
    values = baseline.parameters("growth") | dict(overrides)
    numerical = {name: values.pop(name) for name in growth.Accuracy.model_fields if name in values}
    accuracy, parameters = growth.Accuracy.checked(numerical), growth.Parameters.checked(values)
    terrain, distances = baseline.options("growth").get("terrain"), None
    if "distances" in baseline.files and terrain == terrain_digest(world, parameters):
        distances = Distances.from_dataset(read_arrays(Path(baseline.files["distances"])))
    return calibrate(world, parameters, accuracy, distances)


def compare(
    calibration: Calibration,
    baseline: Baseline,
    scenario: Scenario | None,
    lasting: growth.Scenario,
    years: int,
    checkpoints: Path | None = None,
) -> Result:
    """The dated changes of `scenario` and the `lasting` ones, against none. `details` has paths."""
    own = cell_places(calibration.world)
    given = baseline.places(own.index).table
    places = Places(own.drop(columns=given.columns, errors="ignore").join(given))
    shocks = _shocks(scenario, places, years) if scenario else Shocks.none(len(places))
    even = np.linspace(1, years, min(years, max(FEWEST_YEARS, KEPT_VALUES // len(places))))
    around = [year - lag for year in shocks.years[1:FEWEST_YEARS] for lag in (0, 1)]
    kept = sorted({*map(round, even), *around})
    scenarios = {"baseline": growth.Scenario(), "scenario": lasting}
    paths = simulate(calibration, scenarios, years, kept, checkpoints, shocks={"scenario": shocks})

    change = paths[list(_PATHS.values())].diff("scenario").isel(scenario=0)
    logs = {name: change[source].to_numpy() for name, source in _PATHS.items()}
    land = calibration.world.changed(lasting.changes)["land"] / calibration.world["land"]
    with np.errstate(divide="ignore"):
        logs["population"] += np.log(land) + [shocks.in_force("land", year) for year in kept]
    welfare = local_welfare(paths).to_numpy()
    arrays = xr.Dataset(
        {
            "welfare": ("location", 100 * np.log(welfare[1] / welfare[0])),
            **{name: (("year", "location"), 100 * x) for name, x in logs.items()},
        },
        {"year": kept, "location": places.locations.to_numpy(str)},
    )
    used = calibration.parameters.model_dump() | calibration.accuracy.model_dump()
    used |= {"years": years, "in_the_scenario": lasting.model_dump(exclude={"changes"})}
    residual = max(float(paths.residual.max()), calibration.fundamentals.residual)
    return Result(
        "growth", arrays, residual, used, places, baseline, scenario, _notes(paths), paths
    )


def _shocks(scenario: Scenario, places: Places, years: int) -> Shocks:
    scenario.require(SHOCKED, "growth")
    rows, refuse = scenario.rows, scenario.refuse
    problem = "in growth, the cost of entering a place is the same from every origin"
    refuse(rows["origin"].ne(""), problem, "Give a location or a destination")
    refuse(rows["end"] <= 1, "year 0 is the data, and year 1 the first to change", "End it later")
    refuse(rows["start"] > years, f"it starts after the last year, {years}", "Raise --years")
    entered = Scenario(
        rows.assign(location=rows["location"] + rows["destination"]), scenario.source
    )
    changes = [entered.by_location(variable, places) for variable in SHOCKED]
    spells = (1, *(year for year in scenario.dates if 1 < year <= years))
    if len(spells) * len(places) > 50_000_000:
        raise ConfigError(f"{scenario.source} has too many dates for memory. Give fewer.")
    return Shocks(spells, np.array([[change(year) for change in changes] for year in spells]))


def _notes(paths: xr.Dataset) -> list[str]:
    world = gains(paths).loc["scenario"]
    if world[["real_income", "utility"]].isna().any():
        return ["Growth outruns discounting, so welfare counts only the years that were solved."]
    return [
        "The present value of the world's real income changes by "
        f"{display(world['real_income'])}%, and that of its utility by "
        f"{display(world['utility'])}%.",
        "Changes by cell are 100 × logs. Welfare is the present value of utility for a stayer.",
    ]
