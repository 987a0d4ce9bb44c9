"""The estimates, and their tables."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.econometrics.deaton_stone import estimate_ladder_slope, ladder_scale
from spatialeq.errors import DataError
from spatialeq.growth.calibration import Calibration, calibrate
from spatialeq.growth.estimate import (
    GRAVITY,
    distance_elasticity,
    estimate_congestion,
    estimate_technology,
    match_gravity,
    match_initial_growth,
    simulated_trade,
)
from spatialeq.growth.parameters import Parameters, describe
from spatialeq.growth.settings import Estimation
from spatialeq.growth.steps.files import load_calibration
from spatialeq.growth.steps.notes import SUBSTITUTES
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table, write_record

Estimates = dict[str, tuple[float, float]]
"""By parameter, the estimate and its standard error."""


def estimate(
    world: Path,
    inversion: Path,
    distances: Path,
    happiness: Path,
    estimates: Path,
    settings: Estimation,
    sheet: Sheet,
    master: Path | None = None,
    metros: Path | None = None,
) -> None:
    calibration = load_calibration(world, inversion, distances)
    given, at_given = calibration.parameters, _elasticities(calibration, settings)
    found = _congestion(metros, sheet) | _ladder(happiness, settings, sheet)
    found |= _technology(calibration, master, settings, sheet)
    p = given.replace(**{name: value for name, (value, _) in found.items()})
    refitted = calibrate(calibration.world, p, calibration.accuracy, calibration.distances)
    sample = settings.gravity_pairs, settings.seed
    refitted = match_gravity(refitted, settings.distance_elasticity, settings.gravity, *sample)
    p = match_initial_growth(refitted, settings.initial_growth)
    found |= {name: (getattr(p, name), np.nan) for name in ("distance_exponent", "innovation_cost")}
    write_record({"parameters": {name: value for name, (value, _) in found.items()}}, estimates)
    _show_parameters(given, found, settings, sheet)

    table = pd.concat({"Given": at_given, "Estimated": _elasticities(refitted, settings)})
    sheet.table(
        "gravity",
        table.rename_axis(["Parameters", "Pairs"]).rename(columns=_heading),
        title="The distance elasticity of simulated trade between cells",
        note=f"Least squares in logs on {settings.gravity_pairs:,} random pairs, with great-circle "
        f"distance. Υ is {given.distance_exponent:.3f} as given, and {p.distance_exponent:.3f} as "
        f"estimated. {SUBSTITUTES}",
    )
    three = ", ".join(
        f"{x:.2f} with {name.replace('_', ' ')}" for name, x in at_given.iloc[0].items()
    )
    note = f"The paper does not state its regression. At the given Υ it is {three}."
    sheet.score("growth.gravity", at_given.iloc[0][settings.gravity], note)


def _heading(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _elasticities(calibration: Calibration, settings: Estimation) -> pd.DataFrame:
    trade = simulated_trade(calibration, settings.gravity_pairs, settings.seed)
    samples = {"All": trade, "Within a country": trade[trade["domestic"]]}
    return pd.DataFrame(
        {
            name: {label: distance_elasticity(pairs, name) for label, pairs in samples.items()}
            for name in GRAVITY
        }
    )


def _congestion(metros: Path | None, sheet: Sheet) -> Estimates:
    if metros is None:
        sheet.no_data("growth.lambda", "Needs metro amenities: supply dnrh/metro_amenities.csv.")
        return {}
    fit = estimate_congestion(read_table(metros))
    congestion = -fit.coefficients["population"]
    sheet.score("growth.lambda", congestion, f"From the user's {fit.observations} metro areas.")
    return {"congestion": (congestion, fit.errors["population"])}


def _ladder(happiness: Path, settings: Estimation, sheet: Sheet) -> Estimates:
    fit = estimate_ladder_slope(read_table(happiness))
    note = (
        f"The inverse of Deaton and Stone's slope for individuals, {settings.ladder_slope}, which "
        "is an input: their Gallup data are not public. Table 1 has the country panel's estimate."
    )
    sheet.score("growth.psi", ladder_scale(settings.ladder_slope), note, needs_data=False)
    return {"ladder_scale": (fit.scale, fit.scale_error)}


def _technology(
    calibration: Calibration, master: Path | None, settings: Estimation, sheet: Sheet
) -> Estimates:
    p, cells = calibration.parameters, read_table(master) if master else calibration.world.cells
    fit = estimate_technology(cells, settings.min_cells)
    adjusted = estimate_technology(cells, settings.min_cells, p.congestion)
    source = "G-Econ's master table" if master else "G-Econ's product and the authors' population"
    note = (
        f"{len(fit.countries)} countries from {source}; the paper has 106. The standard errors of "
        f"α₂ and α₃ are {fit.slope_error:.2g} and {fit.power_error:.2g}."
    )
    sheet.score("growth.alpha2", fit.slope, note)
    sheet.score("growth.alpha3", fit.power, note)
    sheet.score("growth.gamma1", fit.innovation_returns(p), note)
    rows = {
        label: [one.slope, one.slope_error, one.power, np.nan if one.at_bound else one.power_error]
        for label, one in {"Income growth": fit, "Net of congestion": adjusted}.items()
    }
    columns = ["α₂", "Error of α₂", "α₃", "Error of α₃"]
    sheet.table(
        "technology",
        pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("Outcome"),
        title="Growth and the concentration of population, 1990-2005 (eq. 28)",
        note=f"{len(fit.countries)} countries from {source}. Robust errors. An α₃ without one "
        "lies at the edge of the range searched: the data do not identify it.",
    )
    if not 0 < fit.persistence(p) < 1:
        raise DataError(
            f"Equation 28 gives α₂ = {fit.slope:.3g}, so γ₂ is not between 0 and 1. Check the "
            "product and population, or change growth.estimation.min_cells."
        )
    return {
        "innovation_returns": (
            fit.innovation_returns(p),
            fit.product_error * p.innovation_curvature,
        ),
        "persistence": (fit.persistence(p), p.trade_elasticity * fit.slope_error),
    }


def _show_parameters(
    given: Parameters, found: Estimates, settings: Estimation, sheet: Sheet
) -> None:
    names = [name for name, field in Parameters.model_fields.items() if field.description]
    table = pd.DataFrame.from_dict(found, orient="index", columns=["Estimated", "Standard error"])
    table = table.reindex(names).assign(Given=[float(getattr(given, name)) for name in names])
    sheet.table(
        "table_1",
        table[["Given", "Estimated", "Standard error"]].rename(describe).rename_axis("Parameter"),
        number="Table 1",
        title="Parameters, as given in the config and as estimated here",
        note="The defaults are the paper's. ψ is estimated on country means with country effects, "
        f"in place of individuals. Υ gives a distance elasticity of {settings.distance_elasticity} "
        f"with {settings.gravity.replace('_', ' ')}, and ν initial growth of "
        f"{settings.initial_growth:.1%}. λ needs a table of metro amenities.",
        digits=4,
    )
