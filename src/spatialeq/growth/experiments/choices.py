"""What the choices that the paper leaves open do to the scorecard's rows.

Each function returns, by option, the values of the rows that the choice bears on.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.econometrics.deaton_stone import estimate_ladder_slope
from spatialeq.growth.estimate.amenities import metro_amenities
from spatialeq.growth.estimate.estimators import estimate_congestion, match_gravity
from spatialeq.growth.experiments.scenarios import (
    A4_COLUMNS,
    BENCHMARK,
    discounted_at,
    liberalisations,
    main_results,
    robustness_table,
    with_free_migration,
)
from spatialeq.growth.experiments.validation import (
    SCORED_REGIONS,
    density_income_table,
    table_a2_scores,
)
from spatialeq.growth.model.inversion import Calibration, calibrate
from spatialeq.growth.model.outcomes import initial_trade_share, present_values
from spatialeq.growth.model.simulation import simulate
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import Scenario
from spatialeq.growth.settings import Estimation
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
    moves = {"RUS": "Asia", "MEX": "North America"}
    other = {
        name: [c for c in codes if c not in moves] + [c for c, to in moves.items() if to == name]
        for name, codes in SCORED_REGIONS.items()
    }
    table = partial(density_income_table, calibration.world, calibration.fundamentals)
    scored = partial(table, split="nominal", regions=SCORED_REGIONS)
    tables = {
        "As scored": scored(),
        "Halves by real income": scored(split="real"),
        "North America with Greenland": scored(regions=REGIONS),
        "Density by square kilometre": scored(per_square_km=True),
        "Russia and Mexico moved": scored(regions=other),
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


def by_diffusion_distance(
    calibration: Calibration,
    local: Scenario,
    solved: xr.Dataset,
    discount_factor: float | None = None,
) -> Options:
    """Present values take `discount_factor`, if it is given."""
    changes: Options = {
        "Great-circle miles": {"diffusion_decay": local.parameters["diffusion_decay"] / KM_A_MILE},
        "Least-cost distance": {"diffusion_by_route": True},
    }
    scenarios = {k: local.replace(parameters=local.parameters | x) for k, x in changes.items()}
    paths = simulate(calibration, with_free_migration(scenarios), solved.sizes["year"])
    paths = xr.concat([solved, paths.drop_dims(["cell", "map_year"])], "scenario")
    table = robustness_table(discounted_at(paths, discount_factor) if discount_factor else paths)
    rows = {"Great-circle kilometres": "local", **{label: label for label in changes}}
    return {label: _local_scores(table.loc[row]) for label, row in rows.items()}


def by_discounting(solved: xr.Dataset, factors: list[float]) -> Options:
    """The row for local diffusion, at each β."""
    rows = {beta: robustness_table(discounted_at(solved, beta)).loc["local"] for beta in factors}
    return {f"β = {beta:g}": _local_scores(row) for beta, row in rows.items()}


def by_true_distances(
    calibration: Calibration, settings: Estimation, solved: xr.Dataset
) -> Options:
    """The paper's calibration, and that whose Υ meets the same target with true distances."""
    sample = settings.gravity_pairs, settings.seed
    again = match_gravity(calibration, settings.distance_elasticity, "sizes", *sample)
    paths = simulate(again, liberalisations([1, 0]), solved.sizes["year"])
    cases = {"The paper's": (calibration, solved), "Matched on true distances": (again, paths)}
    return {
        label: {
            "exponent": each.parameters.distance_exponent,
            "growth.trade_share": 100 * initial_trade_share(each),
            **main_results(path),
        }
        for label, (each, path) in cases.items()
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


def _local_scores(row: pd.Series) -> dict[str, float]:
    return {f"growth.robust_local_{name}": row[at] for name, at in A4_COLUMNS.items()}


def _congestion(metros: pd.DataFrame) -> dict[str, float]:
    return {"growth.lambda": -estimate_congestion(metros).coefficients["population"]}
