"""What the choices that the paper leaves open do to the scorecard's rows.

Each function returns, by option, the values of the rows that the choice bears on.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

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


def by_marching(calibration: Calibration, years: int) -> Options:
    options = {}
    for label, diagonal in ("Four neighbours", False), ("Eight neighbours", True):
        p = calibration.parameters.replace(diagonal_steps=diagonal)
        options[label] = _findings(calibrate(calibration.world, p, calibration.accuracy), years)
    return options


def by_income_cap(calibration: Calibration, years: int) -> Options:
    """A lower cap: the cells above the given one are no longer known by their own income."""
    world, options = calibration.world, {}
    for label, share in ("The authors' cap", 1), ("Two thirds of it", 2 / 3):
        income = world.cells["income"].clip(upper=share * world["income"].max())
        capped = World(world.grid, world.cells.assign(income=income), world.network)
        again = calibrate(
            capped, calibration.parameters, calibration.accuracy, calibration.distances
        )
        options[label] = _findings(again, years)
    return options


def by_diffusion_distance(calibration: Calibration, local: Scenario, years: int) -> Options:
    decay = local.parameters["diffusion_decay"]
    changes: Options = {
        "Great-circle kilometres": {},
        "Great-circle miles": {"diffusion_decay": decay / KM_A_MILE},
        "Least-cost distance": {"diffusion_by_route": True},
    }
    scenarios = {k: local.replace(parameters=local.parameters | x) for k, x in changes.items()}
    return _table_a4(calibration, scenarios, "local", years)


def by_matched_growth(calibration: Calibration, diffusion: Scenario, years: int) -> Options:
    options: Options = {}
    steps = {"The benchmark's": 0, "0.01 points lower": -1e-4, "0.01 points higher": 1e-4}
    for label, step in steps.items():
        growth = calibration.fundamentals.initial_growth + step
        aimed = replace(
            calibration, fundamentals=calibration.fundamentals.assign_attrs(initial_growth=growth)
        )
        options |= _table_a4(aimed, {label: diffusion}, "diffusion", years)
    return options


def _congestion(metros: pd.DataFrame) -> dict[str, float]:
    return {"growth.lambda": -estimate_congestion(metros).coefficients["population"]}


def _findings(calibration: Calibration, years: int) -> dict[str, float]:
    return main_results(simulate(calibration, liberalisations([1, 0]), years))


def _table_a4(
    calibration: Calibration, scenarios: dict[str, Scenario], row: str, years: int
) -> Options:
    pairs = with_free_migration({BENCHMARK: Scenario(), **scenarios})
    table = robustness_table(simulate(calibration, pairs, years))
    return {
        label: {
            f"growth.robust_{row}_{name}": table.loc[label, at] for name, at in A4_COLUMNS.items()
        }
        for label in scenarios
    }
