"""The estimates, and their tables."""

import numpy as np
import pandas as pd

from spatialeq.econometrics.deaton_stone import ladder_scale
from spatialeq.econometrics.linear import Fit
from spatialeq.growth.estimate.estimators import (
    TechnologyFit,
)
from spatialeq.growth.estimate.refit import Estimates, Refit, distance_elasticities
from spatialeq.growth.exhibits.notes import SUBSTITUTES
from spatialeq.growth.parameters import Parameters, describe
from spatialeq.growth.settings import Estimation
from spatialeq.report.sheet import Sheet


def show_estimates(fitted: Refit, settings: Estimation, master: bool, sheet: Sheet) -> None:
    """`master` says whether eq. 28 was estimated on G-Econ's master table."""
    given, p, found = fitted.given.parameters, fitted.parameters, fitted.estimates
    at_given, refitted = distance_elasticities(fitted.given, settings), fitted.calibration
    _show_congestion(fitted.congestion, sheet)
    _show_ladder(settings, sheet)
    _show_technology(fitted.technology, fitted.net_of_congestion, given, master, sheet)
    _show_parameters(given, found, settings, sheet)

    table = pd.concat({"Given": at_given, "Estimated": distance_elasticities(refitted, settings)})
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


def _show_congestion(fit: Fit | None, sheet: Sheet) -> None:
    if fit is None:
        sheet.no_data("growth.lambda", "Needs metro amenities: supply dnrh/metro_amenities.csv.")
    else:
        note = f"From the user's {fit.observations} metro areas."
        sheet.score("growth.lambda", -fit.coefficients["population"], note)


def _show_ladder(settings: Estimation, sheet: Sheet) -> None:
    note = (
        f"The inverse of Deaton and Stone's slope for individuals, {settings.ladder_slope}, which "
        "is an input: their Gallup data are not public. Table 1 has the country panel's estimate."
    )
    sheet.score("growth.psi", ladder_scale(settings.ladder_slope), note, needs_data=False)


def _show_technology(
    fit: TechnologyFit, adjusted: TechnologyFit, p: Parameters, master: bool, sheet: Sheet
) -> None:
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
