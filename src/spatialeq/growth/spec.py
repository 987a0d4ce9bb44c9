"""What `growth` takes and gives, for `spatialeq solve growth` and for `solve_scenario`."""

from pathlib import Path
from typing import Any

import numpy as np

from spatialeq.errors import ConfigError
from spatialeq.growth import legacy
from spatialeq.growth.data.places import cell_places
from spatialeq.growth.data.user_cells import read_world
from spatialeq.growth.estimate.estimators import match_initial_growth
from spatialeq.growth.model.inversion import Calibration, calibrate
from spatialeq.growth.model.outcomes import gains, local_welfare
from spatialeq.growth.model.shocks import SHOCKED, Shocks
from spatialeq.growth.model.simulation import simulate
from spatialeq.growth.model.trade_costs import Distances, terrain_digest
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import MAX_YEARS, Accuracy, Parameters, Scenario
from spatialeq.storage import read_arrays
from spatialeq.toolkit.changes import Changes
from spatialeq.toolkit.climate.extension import RisingSea, Warming
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import Setup, solve
from spatialeq.toolkit.spec import (
    PLACE,
    Input,
    ModelSpec,
    Observed,
    Option,
    Output,
    Solution,
    Variable,
    baseline_level,
)

KEPT_VALUES, FEWEST_YEARS = 200_000, 25
"""A result keeps every year, or as many as give this number of values in each path."""
PAPERS_HORIZON = 600
_PRESENT_VALUES = {
    "real_income": "Present value of real income per head",
    "utility": "Present value of utility per head",
}
_PATHS = {
    "population": "log_density",
    "real_income": "log_income",
    "productivity": "log_productivity",
    "utility": "log_utility",
}


class Options(Accuracy, Parameters):
    """What --set takes."""


def solve_scenario(
    baseline: Any, scenario: Any = None, years: int = 600, **settings: Any
) -> Result:
    """A scenario of productivity, amenities, entry costs and land, by cell, country or zone.

    Parameters
    ----------
    baseline : Baseline or Calibration
        A baseline with `cells`, or a world that `calibrate` has inverted.
    scenario : path, DataFrame or Scenario, optional
        Year 0 is the data, so changes begin in year 1. Without any change, migration is freed.
    years : int, default 600
        The years shown. Welfare always counts at least 600.
    **settings
        `extensions`; and the files, options and parameters of `spatialeq solve growth`, such as
        `initial_growth` (per cent a year), `frictions` or `congestion`.

    Returns
    -------
    Result
        In log points. `details` holds both paths, as from `simulate`.

    Examples
    --------
    >>> from spatialeq.toolkit import load_baseline
    >>> baseline = load_baseline(cells="docs/examples/growth/cells.csv")
    >>> result = solve_scenario(baseline, "docs/examples/growth/warming.csv", years=200)
    >>> int(result.arrays["year"][-1])
    200
    """
    return solve(SPEC, baseline, scenario, years=years, **settings)


def _read(setup: Setup) -> Observed:
    o = setup.options
    world = (
        setup.given.world
        if setup.given
        else read_world(setup.input("cells"), o.years_apart, o.cell_size, o.surroundings == "sea")
    )
    return Observed(world, cell_places(world))


def _build(setup: Setup, world: World, options: Options) -> Calibration:
    """Trade costs that are at hand serve if nothing that they depend on has changed."""
    parameters = Parameters(**options.model_dump(include=set(Parameters.model_fields)))
    accuracy = Accuracy(**options.model_dump(include=set(Accuracy.model_fields)))
    given, files, distances = setup.given, setup.baseline.files, None
    terrain = terrain_digest(world, parameters)
    if given and terrain == terrain_digest(world, given.parameters):
        distances = given.distances
    elif "distances" in files and terrain == setup.baseline.options("growth").get("terrain"):
        distances = Distances.from_dataset(read_arrays(Path(files["distances"])))
    calibration = calibrate(world, parameters, accuracy, distances)
    if setup.options.initial_growth is None:
        return calibration
    parameters = match_initial_growth(calibration, setup.options.initial_growth / 100)
    return calibrate(world, parameters, accuracy, calibration.distances)


def _solve(setup: Setup, calibration: Calibration, changes: Changes) -> Solution:
    world, shown = calibration.world, setup.options.years
    # The last year's growth goes on for ever, so it must lie well past the last change.
    horizon = max(PAPERS_HORIZON, max(changes.dates) + PAPERS_HORIZON // 2)
    lasting, shocks = legacy.lasting_changes(setup, world), _shocks(setup, changes)
    if shocks.hold and (lasting.changes or lasting.parameters):
        raise ConfigError("--hold needs the baseline's cells and parameters. Use a scenario table.")
    even = np.linspace(1, shown, min(shown, max(FEWEST_YEARS, KEPT_VALUES // len(world))))
    dates = setup.scenario.dates[:FEWEST_YEARS] if setup.scenario else []
    around = [year - lag for year in dates for lag in (0, 1) if 1 < year <= shown]
    totalled = max(max(changes.dates) - 1, 1), changes.summary_year
    kept = sorted({*map(round, even), *around, *totalled, horizon})
    scenarios, dated = {"baseline": Scenario(), "scenario": lasting}, {"scenario": shocks}
    paths = simulate(calibration, scenarios, kept[-1], kept, setup.checkpoints, 1, dated, horizon)
    valued = paths.sel(year=slice(horizon), map_year=slice(horizon))

    change = paths[list(_PATHS.values())].diff("scenario").isel(scenario=0)
    logs = {name: change[source].to_numpy() for name, source in _PATHS.items()}
    land = world.changed(lasting.changes)["land"] / world["land"]
    with np.errstate(divide="ignore"):
        logs["population"] += np.log(land) + [shocks.in_force("land", year) for year in kept]
    welfare = local_welfare(valued).to_numpy()
    logs |= {
        "welfare": np.log(welfare[1] / welfare[0]),
        "output": logs["population"] + logs["real_income"],
    }
    arrays, before = {name: 100 * x for name, x in logs.items()}, paths.sel(scenario="baseline")
    arrays["baseline_population"] = world["land"] * np.exp(before["log_density"].to_numpy())
    output = arrays["baseline_population"] * np.exp(before["log_income"].to_numpy())
    arrays["baseline_output"] = 100 * output / output[0].sum()
    used = dict(calibration.parameters) | {"horizon": horizon}
    used |= {"in_the_scenario": lasting.model_dump(exclude={"changes"})}
    residual = max(float(paths.residual.max()), calibration.fundamentals.residual)
    notes = [
        f"Welfare is the present value of a stayer's utility, over {horizon} years and a tail."
    ]
    if setup.scenario is None and lasting.frictions == 0:
        notes.insert(0, "Migration is freed: every cost of entry is removed.")
    world_gains = gains(valued).loc["scenario", list(_PRESENT_VALUES)].dropna()
    if len(world_gains) < len(_PRESENT_VALUES):
        notes.append("Growth outruns discounting, so welfare has no tail.")
    totals = {
        f"present_value_of_{n}": (x, _PRESENT_VALUES[str(n)], "per cent")
        for n, x in world_gains.items()
    }
    return Solution(arrays, kept, residual, notes, paths, used, shown, totals)


def _shocks(setup: Setup, changes: Changes) -> Shocks:
    if scenario := setup.scenario:
        problem = "year 0 is the data, and year 1 the first to change"
        scenario.refuse(scenario.rows["end"] <= 1, problem, "End it later")
    spells, cells = (1, *(year for year in changes.dates if year > 1)), len(setup.places)
    if len(spells) * cells > 50_000_000:
        raise ConfigError("The scenario has too many dates for memory. Give fewer.")
    logs = [[changes.at(name, year) + np.zeros(cells) for name in SHOCKED] for year in spells]
    return Shocks(spells, np.array(logs), setup.options.hold)


SPEC = ModelSpec(
    name="growth",
    description="Innovation, trade and migration on a grid (Desmet, Nagy and Rossi-Hansberg 2018). "
    "Without any change it frees migration. --set changes a parameter in both runs.",
    parameters=Options,
    inputs=[
        Input(
            "cells",
            "lat, lon, land, population, later_population, income, country, ladder; "
            "optionally rail, major_road, other_road, water",
            required=True,
        ),
        *legacy.INPUTS,
    ],
    options=[
        Option("years", "the years shown", default=600, within=(2, MAX_YEARS)),
        Option("years_apart", "the years between the two populations", float, 5),
        Option("cell_size", "in degrees (default: the smallest gap between cells)", float),
        Option("surroundings", "what cells without a row are", str, "sea", ("sea", "land")),
        Option(
            "initial_growth",
            "choose innovation_cost for this growth, per cent a year",
            float,
            within=(-10, 10),
        ),
        *legacy.OPTIONS,
    ],
    variables=[
        Variable("productivity", "The year's output at given inputs; knowledge is not touched"),
        Variable("amenity", "Utility in each year, as real income"),
        Variable(
            "migration_cost", "The cost of having entered, as each year's utility", ("destination",)
        ),
        Variable("land", "A cell's land"),
    ],
    outputs=[
        Output("welfare", "Welfare", PLACE, summarised=True),
        Output("population", "Population", adds_up="total"),
        Output("real_income", "Real income"),
        Output("productivity", "Productivity"),
        Output("utility", "Utility"),
        Output("output", "Real output", adds_up="total", level="baseline_output", summarised=True),
        baseline_level("population", "Population", "people"),
        baseline_level("output", "Real output", "per cent of the world's in year 1"),
    ],
    read=_read,
    build=_build,
    solve=_solve,
    extensions=[Warming(), RisingSea()],
    margins=["migration", "investment", "trade"],
    legacy=legacy,
)
