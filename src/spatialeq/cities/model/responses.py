"""A city's path under a given path of TFP: impulse responses (Section 5.1) and decline (5.2)."""

import numpy as np
import pandas as pd

from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.distribution import Distribution
from spatialeq.cities.model.planner import Policy
from spatialeq.cities.parameters import Parameters
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.fixed_point import fixed_point

FAR = 20.0  # A level of ln s from which no city expects to meet the barrier.


def follow(policy: Policy, level: Array, growth: Array) -> dict[str, Array]:
    """Outcomes along paths of ln s, years by cities. `growth` is the Δ ln s that cities expect to
    persist. They start where a long stay in the first year's state would leave them.
    """
    elasticity = policy.parameters.elasticity

    def step(gap: Array, year: int, change: Array) -> tuple[Array, Array]:
        inherited = gap - elasticity * change
        after, value = policy.choose(inherited[:, None], level[year], growth[year])
        return after[:, 0], value[:, 0]

    gap = fixed_point(
        lambda gap: step(gap, 0, growth[0])[0],
        np.zeros(level.shape[1]),
        tolerance=1e-8,
        memory=3,
        what="The size of a city whose TFP keeps to its trend",
        remedy="TFP may fall faster than people can leave: bring tfp_drift closer to 0.",
    ).value
    gaps, values = np.empty((2, *level.shape))
    for year, change in enumerate([growth[0], *np.diff(level, axis=0)]):
        gaps[year], values[year] = step(gap, year, change)
        gap = gaps[year]
    return outcomes(policy.parameters, gaps, values, level)


def outcomes(parameters: Parameters, gap: Array, value: Array, level: Array) -> dict[str, Array]:
    """Logs, up to constants, and rates; all times 100."""
    population = gap + parameters.elasticity * level
    effort = -parameters.crowding * gap / parameters.work_curvature
    found = {
        "tfp": level + np.zeros_like(gap),
        "population": population,
        "employment": population + effort,
        "wage": (parameters.work_curvature - 1) * effort,  # Eq. 29.
        "arrival_rate": gross_flows.arrivals(value, parameters),
        "departure_rate": gross_flows.departures(value, parameters),
    }
    return {name: 100 * series for name, series in found.items()}


def impulse_response(policy: Policy, years: int = 10, shock: float | None = None) -> pd.DataFrame:
    """The response to a TFP innovation of a city far from the barrier.

    Parameters
    ----------
    policy : Policy
        Such as a steady state's `free_policy`.
    years : int, default 10
    shock : float, optional
        In logs. By default one s.d. of eq. 27's residual.

    Returns
    -------
    DataFrame
        By year, from that of the shock: levels in per cent, and rates in points.
    """
    shock = policy.parameters.tfp_volatility if shock is None else shock
    growth = shock * policy.process.persistence ** np.arange(years)
    return _deviation(policy, growth.cumsum(), growth)


def level_response(policy: Policy, years: int, gain: float = 0.01) -> pd.DataFrame:
    """The response to a lasting, unannounced `gain` in ln s that brings no further growth.

    Parameters
    ----------
    policy : Policy
    years : int
    gain : float, default 0.01
        In logs.

    Returns
    -------
    DataFrame
        By year: levels in per cent, and rates in points.
    """
    return _deviation(policy, np.full(years, gain), np.zeros(years))


def _deviation(policy: Policy, level: Array, growth: Array) -> pd.DataFrame:
    trend = policy.process.trend
    shocked = np.array([0.0, 1.0])
    levels = FAR + trend * np.arange(-len(level), 1)[:, None] + np.r_[0, level][:, None] * shocked
    paths = follow(policy, levels, trend + np.r_[0, growth][:, None] * shocked)
    deviations = {name: path[1:, 1] - path[1:, 0] for name, path in paths.items()}
    return pd.DataFrame(deviations).rename_axis("year")


def average_response(cities: Distribution, years: int = 10) -> pd.DataFrame:
    """The mean over all cities of the response to a one-s.d. innovation, in percent or points.

    It is scaled, as the data's is, so that TFP rises on impact by the s.d. of eq. 27's residual.

    Parameters
    ----------
    cities : Distribution
        A steady state's `distribution`.
    years : int, default 10

    Returns
    -------
    DataFrame
        By year: levels in per cent, and rates in points.
    """
    motion = cities.motion
    parameters = motion.policy.parameters
    values = outcomes(parameters, motion.gap, motion.value, motion.level[..., None])
    change, rows = motion.advance(cities.mass, motion.policy.process.volatility) - cities.mass, []
    for _ in range(years):
        rows.append({name: (change * value).sum() for name, value in values.items()})
        change = motion.advance(change)
    scale = 100 * parameters.tfp_volatility / rows[0]["tfp"]
    return scale * pd.DataFrame(rows).rename_axis("year")


def half_life(policy: Policy) -> float:
    """The years of migration that take population halfway to its new level after an innovation.

    Parameters
    ----------
    policy : Policy
        Such as a steady state's `free_policy`.

    Returns
    -------
    float
        In years.
    """
    for years in 25, 100, 2000:
        response = impulse_response(policy, years)
        long_run = policy.parameters.elasticity * response["tfp"].iloc[-1]
        done = np.r_[0, response["population"] / long_run]
        if done[-1] >= 0.5:
            return float(np.interp(0.5, np.maximum.accumulate(done), np.arange(years + 1)))
    raise ConvergenceError("The search for the half-life", 0.5 - done[-1], years)


def predicted_population(policy: Policy, tfp: pd.DataFrame) -> pd.DataFrame:
    """Log population along measured paths of log TFP, years by cities.

    Each path starts at the lowest level that keeps it off the barrier (footnote 30).
    """
    level = (tfp - tfp.min()).to_numpy()
    paths = follow(policy, level, np.diff(level, axis=0, prepend=level[:1]))
    return pd.DataFrame(paths["population"] / 100, tfp.index, tfp.columns)
