"""What the choices that the paper leaves open do to the scorecard's rows."""

import pandas as pd

from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.calibration import calibrate
from spatialeq.cities.estimate.resampling import STEEPEST
from spatialeq.cities.experiments.decline import urban_decline
from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.model.responses import half_life
from spatialeq.cities.parameters import Grid, Parameters
from spatialeq.cities.settings import Decline, Targets
from spatialeq.sources.irs.breaks import SUPERSEDED_YEAR

LEADS = {-1: "The year before", 0: "The same year", 1: "The next year", 2: "Two years on"}
IRS_BREAK = 2011
"""From the file of 2011-12 the IRS also counts late filers and dependents."""


def variance_scores(shares: pd.Series) -> dict[str, float]:
    terms = {"city": "City effects", "net": "Net migration"}
    terms |= {"residual": "Residual", "covariance": "Covariances"}
    return {f"cities.variance_{name}": shares[term] for name, term in terms.items()}


def slope_scores(panel: pd.DataFrame, lead: int) -> dict[str, float]:
    fit = regressions.migration_slope(panel, lead)
    shares = regressions.variance_shares(regressions.decompose(panel, fit.coefficients["net_rate"]))
    return {
        **variance_scores(shares),
        "cities.slope_2sls": fit.coefficients["net_rate"],
        "cities.first_stage_f": fit.first_stage_f["net_rate"],
    }


def by_window(
    panel: pd.DataFrame, lead: int, parameters: Parameters
) -> dict[str, dict[str, float]]:
    """The whole sample, its two overlapping halves, and the years before the IRS's new method."""
    years = panel["year"][panel["wage"].notna()]
    first, last = years.min(), years.max()
    windows = {
        "The whole sample": (first, last),
        "To 2000": (first, 2000),
        "To 2004": (first, 2004),
        "From 2000": (2000, last),
        f"Before the superseded file of {SUPERSEDED_YEAR}": (first, SUPERSEDED_YEAR - 1),
        f"Before the IRS's change of {IRS_BREAK}": (first, IRS_BREAK - 1),
    }
    options = {}
    for label, span in windows.items():
        inside = panel["year"].between(*span)
        # Permits outside the window may still instrument a year inside it.
        dated = ["arrivals", *regressions.LEVELS]
        part = panel.assign(**{name: panel[name].where(inside) for name in dated})
        moving = part["year"][part["arrivals"].notna()]
        found = slope_scores(part, lead) if moving.nunique() > 2 else {}
        if years[inside].nunique() > 4:
            tfp = regressions.measure_productivity(part, parameters)
            found["cities.nu"] = regressions.work_curvature(part, tfp)
        options[label] = found
    return options


def model_scores(
    panel: pd.DataFrame, parameters: Parameters, declining: Decline, grid: Grid, rough: Grid
) -> dict[str, float]:
    """Solved as the scored rows are: on `grid`, from the solution on the `rough` one."""
    state = steady_state(parameters, grid, steady_state(parameters, rough))
    tfp = regressions.measure_productivity(panel, parameters)
    paths = urban_decline(panel, tfp, {"model": state.policy}, declining.cities, declining.since)
    return {
        "cities.half_life": half_life(state.free_policy),
        "cities.decline_model": paths["model"].iloc[-1],
    }


def calibrations(
    panel: pd.DataFrame, base: Parameters, targets: Targets, grid: Grid
) -> dict[str, Parameters]:
    """Everything recalibrated at each estimate of the slope that the model can have."""
    fits = {"OLS": None} | {permits_label(lead): lead for lead in LEADS}
    slopes = {
        label: float(regressions.migration_slope(panel, lead).coefficients["net_rate"])
        for label, lead in fits.items()
    } | {"The paper's slope": targets.slope}
    ratio = targets.moving_cost_ratio
    return {
        label: calibrate(panel, base, slope=slope, moving_cost_ratio=ratio, grid=grid)
        for label, slope in slopes.items()
        if 0.3 < slope <= STEEPEST
    }


def permits_label(lead: int) -> str:
    return f"Permits {LEADS[lead].lower()}"
