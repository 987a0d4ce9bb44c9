"""What the choices that the paper leaves open do to the scorecard's rows.

Each function returns, by option, the values of the rows that the choice bears on.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.econometrics.deaton_stone import estimate_ladder_slope
from spatialeq.growth.estimate.amenities import metro_amenities
from spatialeq.growth.estimate.estimators import estimate_congestion
from spatialeq.growth.experiments.scenarios import (
    A4_COLUMNS,
    BENCHMARK,
    liberalisations,
    main_results,
    robustness_table,
    with_free_migration,
)
from spatialeq.growth.experiments.validation import density_income_table, table_a2_scores
from spatialeq.growth.model.inversion import Calibration, calibrate
from spatialeq.growth.model.outcomes import present_values
from spatialeq.growth.model.simulation import simulate
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import Scenario
from spatialeq.sources.world.regions import REGIONS

Options = dict[str, dict[str, float]]
KM_A_MILE = 1.609344


def by_agglomeration(accounts: pd.DataFrame, values: list[float]) -> Options:
    return {f"ω = {w:g}": _congestion(metro_amenities(accounts, w)) for w in values}


def by_amenity_scale(accounts: pd.DataFrame, agglomeration: float) -> Options:
    metros = metro_amenities(accounts, agglomeration)
    return {
        "The amenity itself": _congestion(metros),
        "Its log": _congestion(metros.assign(amenity=np.exp(metros["amenity"]))),
    }


def by_ladder_effects(happiness: pd.DataFrame) -> Options:
    effects = {"Country": ("country",), "Country and year": ("country", "year"), "None": ()}
    return {
        label: {"growth.psi_countries": estimate_ladder_slope(happiness, names).scale}
        for label, names in effects.items()
    }


def by_grouping(calibration: Calibration) -> Options:
    moves = {"RUS": "Asia", "MEX": "North America", "GRL": "Europe"}
    other = {
        name: [c for c in codes if c not in moves] + [c for c, to in moves.items() if to == name]
        for name, codes in REGIONS.items()
    }
    data = calibration.world, calibration.fundamentals
    tables = {
        "As scored": density_income_table(*data),
        "Halves by nominal income": density_income_table(*data, split="nominal"),
        "Density by square kilometre": density_income_table(*data, per_square_km=True),
        "Russia, Mexico, Greenland moved": density_income_table(*data, regions=other),
    }
    return {label: table_a2_scores(table) for label, table in tables.items()}


def by_income_cap(calibration: Calibration, solved: xr.Dataset) -> Options:
    """Here and below, `solved` has the paths of the default, which are not computed again."""
    world = calibration.world
    income = world.cells["income"].clip(upper=2 / 3 * world["income"].max())
    capped = World(world.grid, world.cells.assign(income=income), world.network)
    again = calibrate(capped, calibration.parameters, calibration.accuracy, calibration.distances)
    paths = simulate(again, liberalisations([1, 0]), solved.sizes["year"])
    return {"The authors' cap": main_results(solved), "Two thirds of it": main_results(paths)}


def by_diffusion_distance(calibration: Calibration, local: Scenario, solved: xr.Dataset) -> Options:
    changes: Options = {
        "Great-circle miles": {"diffusion_decay": local.parameters["diffusion_decay"] / KM_A_MILE},
        "Least-cost distance": {"diffusion_by_route": True},
    }
    scenarios = {k: local.replace(parameters=local.parameters | x) for k, x in changes.items()}
    paths = simulate(calibration, with_free_migration(scenarios), solved.sizes["year"])
    table = robustness_table(xr.concat([solved, paths.drop_dims(["cell", "map_year"])], "scenario"))
    return {
        label: {
            f"growth.robust_local_{name}": table.loc[row, at] for name, at in A4_COLUMNS.items()
        }
        for label, row in {"Great-circle kilometres": "local", **{k: k for k in changes}}.items()
    }


def by_matched_growth(calibration: Calibration, diffusion: Scenario, solved: xr.Dataset) -> Options:
    values = present_values(solved.sel(scenario=[BENCHMARK, "diffusion"]))["real_income"]
    levels = {"The benchmark's": values["diffusion"]}
    for label, step in {"0.01 points lower": -1e-4, "0.01 points higher": 1e-4}.items():
        aim = {"initial_growth": calibration.fundamentals.initial_growth + step}
        aimed = replace(calibration, fundamentals=calibration.fundamentals.assign_attrs(aim))
        paths = simulate(aimed, {label: diffusion}, solved.sizes["year"])
        levels[label] = present_values(paths)["real_income"][label]
    return {
        label: {"growth.robust_diffusion_level": 100 * (level / values[BENCHMARK] - 1)}
        for label, level in levels.items()
    }


def _congestion(metros: pd.DataFrame) -> dict[str, float]:
    return {"growth.lambda": -estimate_congestion(metros).coefficients["population"]}
