"""Gross flows as functions of m, the value of one more resident net of the price of a migrant.

The planner recruits until 2H a/x = m and lets people go until ψ₁ − 2ψ₂ l/x = m, unless that
makes a flow negative. All flows are rates, over the population at the start of the year.
"""

import numpy as np

from spatialeq.cities.parameters import Parameters
from spatialeq.numerics.arrays import Array


def recruits(value: Array, parameters: Parameters) -> Array:
    """a/x."""
    return np.maximum(value, 0) / (2 * parameters.recruiting_cost)


def departures(value: Array, parameters: Parameters) -> Array:
    """l/x."""
    return np.maximum(parameters.attachment_shift - value, 0) / (2 * parameters.attachment_spread)


def arrivals(value: Array, parameters: Parameters) -> Array:
    """a/x + Λ/P."""
    return recruits(value, parameters) + parameters.personal_moves


def net_migration(value: Array, parameters: Parameters) -> Array:
    """(p − x)/x, by eq. 16."""
    return arrivals(value, parameters) - departures(value, parameters)


def resting_value(parameters: Parameters) -> float:
    """The m at which net migration is zero."""
    return 2 * parameters.recruiting_cost * (parameters.intercept - parameters.personal_moves)


def incumbent_value(value: Array, parameters: Parameters) -> Array:
    """∂V/∂x net of the price of a migrant: the envelope condition of eq. 15."""
    return (
        (1 + parameters.personal_moves) * value
        + parameters.recruiting_cost * recruits(value, parameters) ** 2
        + parameters.attachment_spread * departures(value, parameters) ** 2
    )
