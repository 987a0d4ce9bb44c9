"""Productivity and land supply: inferred from the data, and fitted as processes (Section 6.3).

Series are arrays of years by locations, from year 0. `weights` count each of the years 1, 2, ...
in the autoregressions, for the bootstrap.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.econometrics.linear import Fit, regress
from spatialeq.errors import DataError
from spatialeq.housing.model.economy import building_rate, implied_log_productivity
from spatialeq.housing.parameters import Parameters
from spatialeq.numerics.arrays import Array


@dataclass(frozen=True)
class Slopes:
    """A regression through the origin for each location, with its residuals and their s.d."""

    slope: Array
    error: Array
    sigma: Array
    residuals: Array


@dataclass(frozen=True)
class Process:
    """A series' slope on what explains it, and the AR(1) of what is left."""

    explained: Slopes
    rest: Slopes


def through_origin(y: Array, x: Array, weights: Array | None = None, spent: int = 1) -> Slopes:
    """Least squares by column. `spent` counts the degrees of freedom that the fit uses."""
    weights = np.ones(len(y)) if weights is None else weights
    spread = weights @ x**2
    slope = weights @ (x * y) / spread
    residuals = y - slope * x
    sigma = np.sqrt(weights @ residuals**2 / (weights.sum() - spent))
    return Slopes(slope, sigma / np.sqrt(spread), sigma, residuals)


def persistence(series: Array, weights: Array | None = None) -> Slopes:
    return through_origin(series[1:], series[:-1], weights)


def log_productivity(panel: xr.Dataset, p: Parameters) -> Array:
    """ln a (eq. 69), where the wage is labour's share of income a head (eq. 16)."""
    wage, people = p.labour_share * panel["income"].to_numpy(), panel["population"].to_numpy()
    return implied_log_productivity(p, wage, people)


def detrended_level(series: Array, growth: Array | float) -> Array:
    """Year 0 of the trend with this growth that has the series' mean (eq. A.51)."""
    return (series - growth * np.arange(len(series))[:, None])[1:].mean(axis=0)


def factor_model(
    series: Array, growth: float, weights: Array | None = None
) -> tuple[Process, Slopes]:
    """Loadings and local AR(1)s, and the national factor's AR(1) (Appendix A3.2)."""
    deviations = series - detrended_level(series, growth) - growth * np.arange(len(series))[:, None]
    factor = deviations.mean(axis=1, keepdims=True)
    loadings = through_origin(deviations, factor)
    return Process(loadings, persistence(loadings.residuals, weights)), persistence(factor, weights)


def trend_model(series: Array, weights: Array | None = None) -> Process:
    """Each location's linear trend, and the AR(1) around it (eqs. 26 and 27)."""
    time = np.arange(len(series), dtype=float)[:, None] - (len(series) - 1) / 2
    trend = through_origin(series - series.mean(axis=0), time, spent=2)
    return Process(trend, persistence(trend.residuals, weights))


def land_supply(
    panel: xr.Dataset, p: Parameters, land_share: Array, investment_cost: Array, floor: float | None
) -> tuple[Array, list[str]]:
    """ln τκ (eq. 71), and the states and years in which the data make it negative.

    There, construction is taken to be `floor` times the stock of houses.

    Raises:
        DataError: on a negative supply, if there is no floor.
    """
    rent, price = panel["rent"].to_numpy(), panel["price"].to_numpy()
    building = building_rate(p, investment_cost, rent / price)
    places, years = panel["location"].to_numpy(), panel["year"].to_numpy()
    negative = [f"{places[i]} in {years[t]}" for i, t in np.argwhere(building.T <= 0)]
    if floor is None and negative:
        raise DataError(
            f"The data imply a negative supply of land for {', '.join(negative)}: the price is too "
            "high for the rent. Check both, or set housing.calibration.construction_floor."
        )
    output = panel["income"].to_numpy() * panel["population"].to_numpy()
    building = np.where(building > 0, building, floor or 0)
    built = building * p.housing_share * p.labour_share * output / rent
    return np.log(built) - (1 / land_share - 1) * np.log(price), negative


def log_land_scale(log_land: Array, urban: Array, depreciation: float) -> Array:
    """ln τ_κ, at which new land adds up to the growth of `urban` land over these years (eq. A.56).

    It is NaN where urban land shrank faster than houses depreciate.
    """
    left = (1 - depreciation) ** np.arange(len(urban))[::-1]
    added = urban[-1] - left[0] * urban[0]
    top = log_land.max(axis=0)
    supplied = top + np.log(left[1:] @ np.exp(log_land[1:] - top))
    return supplied - np.log(np.where(added > 0, added, np.nan))


def fit_regulation(land_growth: pd.Series, index: pd.Series) -> Fit:
    """Eq. A.57: states' growth of land supply on the Wharton index, whose coefficient is `wri`."""
    return regress(pd.DataFrame({"growth": land_growth, "wri": index}).dropna(), "growth", ["wri"])
