"""The numbers in the scorecard, by the names of their rows."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.housing.estimate import routes
from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.estimate.processes import fit_regulation
from spatialeq.housing.experiments import evaluation
from spatialeq.housing.parameters import Parameters

Scores = dict[str, float]
HOME = "CA"
UNLIKE_THE_PAPERS = ("unlike_sun", "january_sun", "july_humidity", "constant")
"""The regressors of eq. 64 for which Table A3 has no like number."""
MEANS = ("land_share", "investment_cost", "land_growth", "land_rho", "land_sigma")
MEANS_OF_PRODUCTIVITY = ("productivity_rho", "productivity_sigma")


def migration(panel: xr.Dataset, given: Parameters, choices: Choices) -> Scores:
    """Tables A2 and A3. Route costs have a meaning only at a positive elasticity."""
    elasticity, trend = map(float, choices.slopes())
    scores = {"elasticity": elasticity, "cost_trend": trend}
    if elasticity <= 0:
        return scores
    costs = choices.route_costs(given.replace(migration_elasticity=elasticity, cost_trend=trend))
    fit = routes.explain_costs(costs, panel, (int(choices.years[0]), int(choices.years[-1])))
    coefficients = fit.coefficients.drop(list(UNLIKE_THE_PAPERS)).add_prefix("cost_")
    return {**scores, "cost_r2": fit.r2, **coefficients}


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
    fitted: Calibration, share: float, new_amenities: bool = True, state: str = HOME
) -> Scores:
    """Table S1: changes in per cent, when the state has this `share` more new land every year."""
    baseline, path = (
        evaluation.simulated(fitted, {state: np.log1p(extra)}, new_amenities)
        for extra in (0, share)
    )
    changes = evaluation.percent_changes(baseline, path, state)
    return {f"california_{name}": change for name, change in changes.items()}
