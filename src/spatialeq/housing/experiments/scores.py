"""The numbers in the scorecard, by the names of their rows."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.econometrics.linear import Fit
from spatialeq.housing.estimate import routes
from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.estimate.processes import fit_regulation
from spatialeq.housing.experiments import evaluation
from spatialeq.housing.model.economy import Economy
from spatialeq.housing.model.responses import Shock, impulse_responses
from spatialeq.housing.parameters import Parameters

Scores = dict[str, float]
HOME = "CA"
PAPERS_LAND = 0.1
"""The extra new land of Table S1. Whatever is compared with the paper has this share."""
UNLIKE_THE_PAPERS = ("unlike_sun", "january_sun", "july_humidity", "constant")
"""The regressors of eq. 64 for which Table A3 has no like number."""
MEANS = ("land_share", "investment_cost", "land_growth", "land_rho", "land_sigma")
MEANS_OF_PRODUCTIVITY = ("productivity_rho", "productivity_sigma")


def cost_regression(panel: xr.Dataset, p: Parameters, choices: Choices) -> Fit:
    """Eq. 64, on the route costs that the flows imply at the migration elasticity of `p`."""
    return routes.explain_costs(choices.route_costs(p), panel, choices.window)


def migration(panel: xr.Dataset, given: Parameters, choices: Choices) -> Scores:
    """Tables A2 and A3. The latter comes at our elasticity, and refitted at the `given` one.

    Route costs have a meaning only at a positive elasticity. A cost is the gain in real wages
    less σ times the log odds of moving, so a change of σ is no mere change of units.
    """
    elasticity, trend = map(float, choices.slopes())
    scores = {"elasticity": elasticity, "cost_trend": trend}
    fits = {"refit_": cost_regression(panel, given.replace(cost_trend=trend), choices)}
    if elasticity > 0:
        ours = given.replace(migration_elasticity=elasticity, cost_trend=trend)
        fits["cost_"] = cost_regression(panel, ours, choices)
        scores["cost_r2"] = fits["cost_"].r2
    for prefix, fit in fits.items():
        scores |= fit.coefficients.drop(list(UNLIKE_THE_PAPERS)).add_prefix(prefix).to_dict()
    return scores


def own_peaks(economy: Economy) -> pd.DataFrame:
    """Figure 12's states: the largest responses to their own shocks, in per cent.

    The shocks are the paper's, 1% in productivity and 10% in new land, with no other disturbance.
    """
    peaks = {}
    for state in HOME, "FL", "TX":
        shocks = {"productivity": Shock({state: 0.01}), "land": Shock(land={state: 0.1})}
        own = impulse_responses(economy, shocks, 40)["response"].sel(location=state)
        own = own.sel(variable=["population", "price"])
        peaks[state] = own.isel(year=abs(own).argmax("year")).to_series()
    return pd.DataFrame(peaks).T


def regulation_ratios(peaks: pd.DataFrame) -> Scores:
    """The abstract's two findings, from `own_peaks`. Each holds if its ratio exceeds 1."""
    gain, fall = peaks["productivity", "population"], peaks["land", "price"]
    return {
        "loose_gains_more": gain["TX"] / gain[HOME],
        "land_helps_tight": fall[HOME] / fall["TX"],
    }


def processes(fitted: Calibration, regulation: pd.Series) -> Scores:
    """Tables A4 and S2-S4, and eq. A.57 on the Wharton index of `regulation`."""
    p, regions = fitted.economy.parameters, fitted.economy.regions
    fit = fit_regulation(regions["land_growth"], regulation)
    return {
        "factor_rho": p.factor_rho,
        "factor_sigma": p.factor_sigma,
        **regions[[*MEANS, *MEANS_OF_PRODUCTIVITY]].mean(),
        "wri_slope": fit.coefficients["wri"],
        "wri_r2": fit.r2,
    }


def more_land(
    fitted: Calibration, share: float = PAPERS_LAND, new_amenities: bool = True, state: str = HOME
) -> Scores:
    """Table S1: changes in per cent, when the state has this `share` more new land every year."""
    baseline, path = (
        evaluation.simulated(fitted, {state: np.log1p(extra)}, new_amenities)
        for extra in (0, share)
    )
    changes = evaluation.percent_changes(baseline, path, state)
    return {f"california_{name}": change for name, change in changes.items()}
