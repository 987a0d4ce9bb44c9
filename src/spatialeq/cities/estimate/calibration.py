"""The calibration of Section 4 and Appendix F, and its variants in Section 5.1."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.cities.data.user_panel import as_panel
from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.recruiting import cost_moments, fit_migration
from spatialeq.cities.model.equilibrium import SteadyState, steady_state
from spatialeq.cities.model.responses import average_response
from spatialeq.cities.parameters import COARSE, PUBLISHED, Grid, Parameters
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point

MOVING_COST_RATIO = -1.9
"""The mean cost of a move over the mean wage, from Kennan and Walker (2011)."""


def calibrate(
    panel: pd.DataFrame,
    base: Parameters = PUBLISHED,
    *,
    slope: float | None = None,
    moving_cost_ratio: float = MOVING_COST_RATIO,
    fixed: Mapping[str, Any] | None = None,
    grid: Grid = COARSE,
) -> Parameters:
    """Every parameter that a city-year panel identifies; the rest come from `base`.

    The `slope` is by default 2SLS on the same year's permits, or OLS if the panel has none.
    Without wages and employment TFP is not estimated, nor its drift without ten years of
    population. Parameters in `fixed` keep the values given there.

    Parameters
    ----------
    panel : DataFrame
        From `read_panel`.
    base : Parameters, default PUBLISHED
    slope : float, optional
        Of the arrival rate on the net migration rate.
    moving_cost_ratio : float, default -1.9
        A move's mean net benefit, in years' wages.
    fixed : dict, optional
    grid : Grid, default COARSE

    Returns
    -------
    Parameters
    """
    panel, fixed = as_panel(panel), dict(fixed or {})
    parameters = base.replace(**fixed)
    slope = regressions.default_slope(panel) if slope is None else slope
    parameters = fit_migration(panel, slope, parameters, moving_cost_ratio).replace(**fixed)
    if not set(regressions.LEVELS) <= set(panel):
        return parameters
    tfp = regressions.measure_productivity(panel, parameters)
    found = {"tfp_persistence": tfp.persistence, "tfp_volatility": tfp.volatility}
    if "work_curvature" not in fixed:
        found["work_curvature"] = regressions.work_curvature(panel, tfp)
        if not found["work_curvature"] > 1:
            raise DataError(
                "After a TFP shock, the panel's wage and employment rate do not move together, so "
                "eq. 29 gives no labour supply curve. Set work_curvature yourself."
            )
    parameters = parameters.replace(**found | fixed)
    growth_sd = regressions.population_growth_sd(panel)
    if "tfp_drift" in fixed or np.isnan(growth_sd):
        return parameters
    return fit_drift(parameters, growth_sd, grid).parameters


def drift_bounds(parameters: Parameters) -> tuple[float, float]:
    """Beyond these, cities hardly leave the barrier, or a few of them hold everyone."""
    sd, rho = parameters.tfp_volatility, parameters.tfp_persistence
    return -0.75 * sd, -min(0.875 * parameters.elasticity * sd**2 / (1 - rho), 0.5 * sd)


def fit_drift(
    parameters: Parameters, growth_sd: float, grid: Grid = COARSE, near: SteadyState | None = None
) -> SteadyState:
    """The economy whose g gives this s.d. of ten-year population growth, or comes closest."""
    steepest, flattest = drift_bounds(parameters)
    return _search(
        lambda fall: parameters.replace(tfp_drift=-fall),
        lambda state: 2.5 * np.log(state.distribution.growth_moments(10)[0] / growth_sd),
        -parameters.tfp_drift,
        (-flattest, -steepest),
        grid,
        near,
    )


def lower_slope(panel: pd.DataFrame, parameters: Parameters, slope: float) -> Parameters:
    """The "Low β" case. H changes by the factor that Appendix F gives for the change of slope."""
    before, after = (
        (1 - s) / s / cost_moments(panel, s, parameters.personal_moves).cost_per_spread
        for s in (parameters.slope, slope)
    )
    cost = parameters.recruiting_cost * after / before
    return parameters.with_migration(slope, cost, parameters.intercept)


def without_heterogeneity(
    parameters: Parameters, moving_cost_ratio: float = MOVING_COST_RATIO, grid: Grid = COARSE
) -> SteadyState:
    """The economy whose H gives `moving_cost_ratio` in the one-type model, not in the data."""

    def miss(state: SteadyState) -> float:
        if state.moving_cost_ratio >= 0:
            raise DataError("At this slope movers lose on average, whatever the recruiting cost.")
        return float(np.log(moving_cost_ratio / state.moving_cost_ratio))

    return _search_cost(parameters, miss, grid)


def matching_impact(parameters: Parameters, impact: float, grid: Grid = COARSE) -> SteadyState:
    """The economy whose H gives population this response, in percent, in the year of a shock."""

    def miss(state: SteadyState) -> float:
        response = average_response(state.distribution, 1)["population"][0]
        return float(1.5 * np.log(response / impact))

    return _search_cost(parameters, miss, grid)


def _search_cost(
    parameters: Parameters, miss: Callable[[SteadyState], float], grid: Grid
) -> SteadyState:
    cost = parameters.recruiting_cost
    economy = partial(parameters.with_migration, parameters.slope, intercept=parameters.intercept)
    return _search(economy, miss, cost, (cost / 20, cost * 20), grid)


def _search(
    economy: Callable[[float], Parameters],
    miss: Callable[[SteadyState], float],
    start: float,
    bounds: tuple[float, float],
    grid: Grid,
    state: SteadyState | None = None,
) -> SteadyState:
    """The secant method on a positive parameter, whose log `miss` asks to raise by about so much.

    It starts from the solution `state`, and ends at a bound if the target lies beyond it.
    """
    low, high = np.log(bounds)

    def update(guess: Array) -> Array:
        nonlocal state
        inside = np.clip(guess, low, high)
        state = steady_state(economy(float(np.exp(inside[0]))), grid, state)
        return np.asarray(np.clip(inside + miss(state), low, high))

    first = np.clip(np.log([start]), low, high)
    fixed_point(update, first, tolerance=5e-3, max_iterations=30, memory=1, what="The calibration")
    assert state is not None
    return state


def capital_share(parameters: Parameters, capital_output: float) -> float:
    """γ, from the rental rate and the ratio of capital to output (Section 4)."""
    return parameters.rental_rate * capital_output
