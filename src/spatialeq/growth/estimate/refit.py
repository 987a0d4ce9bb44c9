"""All the estimates together, and the calibration that they give."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialeq.econometrics.deaton_stone import LadderFit, estimate_ladder_slope
from spatialeq.econometrics.linear import Fit
from spatialeq.errors import DataError
from spatialeq.growth.estimate.estimators import (
    GRAVITY,
    PAIRS,
    TechnologyFit,
    distance_elasticity,
    estimate_congestion,
    estimate_technology,
    match_gravity,
    match_initial_growth,
    simulated_trade,
)
from spatialeq.growth.model.inversion import Calibration, calibrate
from spatialeq.growth.parameters import Parameters
from spatialeq.growth.settings import Estimation

Estimates = dict[str, tuple[float, float]]
"""By parameter, the estimate and its standard error."""


def distance_elasticities(calibration: Calibration, settings: Estimation) -> pd.DataFrame:
    trade = simulated_trade(calibration, settings.gravity_pairs, settings.seed)
    columns = {
        name: {among: distance_elasticity(trade, name, among) for among in PAIRS}
        for name in GRAVITY
    }
    return pd.DataFrame(columns)


@dataclass(frozen=True)
class Refit:
    given: Calibration
    calibration: Calibration
    """At the estimates, but for ν, which `parameters` also has."""
    parameters: Parameters
    estimates: Estimates
    congestion: Fit | None
    ladder: LadderFit
    technology: TechnologyFit
    net_of_congestion: TechnologyFit


def refit(
    given: Calibration,
    happiness: pd.DataFrame,
    settings: Estimation,
    master: pd.DataFrame | None = None,
    metros: pd.DataFrame | None = None,
) -> Refit:
    """Estimate λ, ψ, γ₁ and γ₂, invert the data anew, and then match Υ and ν to their targets."""
    p, cells = given.parameters, given.world.cells if master is None else master
    congestion = None if metros is None else estimate_congestion(metros)
    ladder, fit = estimate_ladder_slope(happiness), estimate_technology(cells, settings.min_cells)
    if not 0 < fit.persistence(p) < 1:
        raise DataError(
            f"Equation 28 gives α₂ = {fit.slope:.3g}, so γ₂ is not between 0 and 1. Check the "
            "product and population, or change growth.estimation.min_cells."
        )
    found: Estimates = {}
    if congestion:
        slope, error = congestion.coefficients["population"], congestion.errors["population"]
        found["congestion"] = -slope, error
    found["ladder_scale"] = ladder.scale, ladder.scale_error
    found["innovation_returns"] = fit.innovation_returns(p), fit.innovation_returns_error(p)
    found["persistence"] = fit.persistence(p), p.trade_elasticity * fit.slope_error
    ours = p.replace(**{name: value for name, (value, _) in found.items()})
    refitted = calibrate(given.world, ours, given.accuracy, given.distances)
    sample = settings.gravity_pairs, settings.seed, settings.gravity_among
    refitted = match_gravity(refitted, settings.distance_elasticity, settings.gravity, *sample)
    ours = match_initial_growth(refitted, settings.initial_growth)
    found |= {n: (getattr(ours, n), np.nan) for n in ("distance_exponent", "innovation_cost")}
    adjusted = estimate_technology(cells, settings.min_cells, p.congestion)
    return Refit(given, refitted, ours, found, congestion, ladder, fit, adjusted)
