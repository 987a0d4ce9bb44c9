"""Sampling uncertainty: resample cities, then estimate, calibrate and solve again."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.cities.data.user_panel import Checked, as_panel
from spatialeq.cities.estimate.calibration import MOVING_COST_RATIO, calibrate, fit_drift
from spatialeq.cities.estimate.regressions import LEVELS, migration_slope, population_growth_sd
from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.model.responses import average_response, half_life
from spatialeq.cities.parameters import COARSE, Grid, Parameters

STEEPEST = 0.99
"""A slope of 1 is a model without adjustment costs. Draws beyond this one are set to it."""
ESTIMATED = (
    "recruiting_cost",
    "attachment_spread",
    "attachment_shift",
    "work_curvature",
    "tfp_persistence",
    "tfp_volatility",
    "tfp_drift",
)


def resample(panel: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Whole cities, drawn with replacement. Each copy counts as a city of its own."""
    rows = list(panel.groupby("city").indices.values())
    drawn = [rows[i] for i in random.integers(len(rows), size=len(rows))]
    copies = np.repeat(np.arange(len(drawn)), [len(city) for city in drawn])
    return panel.iloc[np.concatenate(drawn)].assign(city=copies).reset_index(drop=True)


def bootstrap(
    panel: pd.DataFrame,
    estimated: Parameters,
    draws: Iterable[int],
    *,
    seed: int = 0,
    years: int = 10,
    permit_lead: int | None = 0,
    moving_cost_ratio: float = MOVING_COST_RATIO,
    fixed: Mapping[str, Any] | None = None,
    grid: Grid = COARSE,
) -> pd.DataFrame:
    """Resample the panel's cities, and estimate and solve again.

    Parameters
    ----------
    panel : DataFrame
        From `read_panel`.
    estimated : Parameters
        Those of the whole panel.
    draws : iterable of int
        Their numbers. A draw depends on `seed` and its number alone, so jobs can share them.
    seed : int, default 0
    years : int, default 10
        Of responses.
    permit_lead : int or None, default 0
        As in `migration_slope`.
    moving_cost_ratio, fixed, grid
        As in `calibrate`.

    Returns
    -------
    DataFrame
        By draw and year, the responses in per cent or points, and beside them that draw's
        estimates.
    """
    panel, fixed = as_panel(panel), dict(fixed or {})
    found, start = {}, steady_state(estimated, grid)
    lead = permit_lead if "permits" in panel else None
    for draw in draws:
        sample = Checked(resample(panel, np.random.default_rng([seed, draw])))
        slope = float(migration_slope(sample, lead).coefficients["net_rate"])
        parameters = calibrate(
            sample,
            estimated,
            slope=min(slope, STEEPEST),
            moving_cost_ratio=moving_cost_ratio,
            fixed={"tfp_drift": estimated.tfp_drift} | fixed,
            grid=grid,
        )
        searched = "tfp_drift" not in fixed and set(LEVELS) <= set(sample)
        if searched and np.isfinite(spread := population_growth_sd(sample)):
            state = fit_drift(parameters, spread, grid, start)
        else:
            state = steady_state(parameters, grid, start)
        estimates = {name: getattr(state.parameters, name) for name in ESTIMATED}
        found[draw] = average_response(state.distribution, years).assign(
            slope=slope, **estimates, half_life=half_life(state.free_policy)
        )
    return pd.concat(found, names=["draw"])


def bands(draws: pd.DataFrame) -> pd.DataFrame:
    """By year, the percentiles that bound 68% and 90% of the draws.

    Parameters
    ----------
    draws : DataFrame
        From `bootstrap`.

    Returns
    -------
    DataFrame
        By quantile and year, in the draws' units.
    """
    quantiles = draws.groupby("year").quantile(np.array([0.05, 0.16, 0.84, 0.95]))
    return quantiles.rename_axis(["year", "quantile"])
