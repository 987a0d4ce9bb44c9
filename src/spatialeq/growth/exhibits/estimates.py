"""The estimates, and their tables."""

import numpy as np
import pandas as pd

from spatialeq.econometrics.deaton_stone import LadderFit, ladder_scale
from spatialeq.growth.estimate.estimators import PAIRS, TechnologyFit
from spatialeq.growth.estimate.refit import Estimates, Refit, distance_elasticities
from spatialeq.growth.parameters import Parameters, describe
from spatialeq.growth.settings import Estimation
from spatialeq.report.sheet import Sheet


def show_estimates(
    fitted: Refit, settings: Estimation, master: bool, own_metros: bool, sheet: Sheet
) -> None:
    """`master` and `own_metros` say whether eqs. 28 and 27 were estimated on a user's tables."""
    given, p = fitted.given.parameters, fitted.parameters
    at_given = distance_elasticities(fitted.given, settings)
    if fit := fitted.congestion:
        note = f"The paper gives no ω for its instrument; ours is {settings.metro_agglomeration:g}."
        note = f"From the user's {fit.observations} metro areas." if own_metros else note
        congestion, error = fitted.estimates["congestion"]
        sheet.score("growth.lambda", congestion, note, error=error)
    _show_ladder(fitted.ladder, settings, sheet)
    _show_technology(fitted.technology, fitted.net_of_congestion, given, master, sheet)
    _show_parameters(given, fitted.estimates, settings, sheet)

    at_estimates = distance_elasticities(fitted.calibration, settings)
    table = pd.concat({"Given": at_given, "Estimated": at_estimates})
    sheet.table(
        "gravity",
        table.rename_axis(["Parameters", "Pairs"]).rename(index=PAIRS, columns=_heading),
        number="Section IV.C",
        title="The distance elasticity of simulated trade between cells",
        note=f"Least squares in logs on {settings.gravity_pairs:,} random pairs, with great-circle "
        "distance, except in the last column. Sizes are both ends' GDP and population. "
        f"Υ is {given.distance_exponent:.3f} as given, and {p.distance_exponent:.3f} as estimated.",
    )
    for target, among in ("gravity", settings.gravity_among), ("gravity_within", "domestic"):
        true = at_given.loc[among, "sizes"]
        note = (
            "The paper does not state its regression. A public port of its code controls for sizes "
            f"and misplaces latitudes in its distance; with true distances that gives {true:.2f}."
        )
        sheet.score(f"growth.{target}", at_given.loc[among, settings.gravity], note, literal=true)
    options = {
        _regression(name, among): {
            "growth.gravity": at_given.loc[among, name],
            "growth.gravity_within": at_given.loc["domestic", name],
        }
        for name in at_given
        for among in ("international", "all")
    }
    sheet.choice(
        "The gravity regression",
        options,
        default=_regression(settings.gravity, settings.gravity_among),
        why="The paper says only “a standard gravity regression”. Other regressions did not match "
        "it, so we took that of a public port of the authors' code, whose distance is probably in "
        "error. We have not seen the authors' own code.",
        after_miss=True,
    )


def _regression(name: str, among: str) -> str:
    return f"{_heading(name)}, {among} pairs"


def _heading(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _show_ladder(fit: LadderFit, settings: Estimation, sheet: Sheet) -> None:
    note = f"The inverse of Deaton and Stone's slope, {settings.ladder_slope}, which is an input."
    sheet.score("growth.psi", ladder_scale(settings.ladder_slope), note, needs_data=False)
    note = (
        "Country means stand in for Gallup's individuals, who are not public; its standard "
        f"error is {fit.scale_error:.2f}."
    )
    sheet.score("growth.psi_countries", fit.scale, note, error=fit.scale_error)


def _show_technology(
    fit: TechnologyFit, adjusted: TechnologyFit, p: Parameters, master: bool, sheet: Sheet
) -> None:
    source = "G-Econ's master table" if master else "G-Econ's product and the authors' population"
    sample = f"{len(fit.countries)} countries, where the paper has 106"
    note = f"{sample}; its s.e. is {fit.slope_error:.2g}."
    sheet.score("growth.alpha2", fit.slope, note, error=fit.slope_error)
    note = f"Hardly identified: its s.e. is {fit.power_error:.2g}."
    sheet.score("growth.alpha3", fit.power, note, error=fit.power_error)
    sheet.score("growth.gamma1", fit.innovation_returns(p), error=fit.innovation_returns_error(p))
    rows = {
        label: [one.slope, one.slope_error, one.power, np.nan if one.at_bound else one.power_error]
        for label, one in {"Income growth": fit, "Net of congestion": adjusted}.items()
    }
    columns = ["α₂", "Error of α₂", "α₃", "Error of α₃"]
    sheet.table(
        "technology",
        pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("Outcome"),
        number="Eq. 28",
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
        f"({_regression(settings.gravity, settings.gravity_among).lower()}), and ν initial growth "
        f"of {settings.initial_growth:.1%}. λ is from the accounts of US metro areas.",
        digits=4,
    )
