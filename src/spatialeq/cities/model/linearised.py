"""The city's problem linearised far from the barrier. It sizes the grids, and tests the solver."""

import numpy as np
from numpy.typing import NDArray

from spatialeq.cities.model.productivity import Process
from spatialeq.cities.parameters import Parameters


def stable_root(
    parameters: Parameters, surplus: float, cost: float | None = None, growth: float = 1
) -> float:
    """The share of a population gap that is left after a year.

    `cost` stands in for the adjustment cost, and `growth` is p/x on the path that is perturbed.
    """
    beta, cost = parameters.discount * growth, (cost or parameters.adjustment_cost) * growth
    middle = 1 + beta + parameters.crowding * surplus / (2 * cost)
    return float((middle - np.sqrt(middle**2 - 4 * beta)) / (2 * beta))


def linear_response(
    parameters: Parameters, process: Process, resting_surplus: float, shock: float, years: int
) -> NDArray[np.float64]:
    """Log population after a TFP innovation, around a city that shrinks with the drift of TFP."""
    beta, net = parameters.discount, float(np.expm1(parameters.elasticity * process.trend))
    surplus = resting_surplus + parameters.adjustment_cost * net * (2 * (1 - beta) - beta * net)
    root = stable_root(parameters, surplus, growth=1 + net)
    ahead = beta * (1 + net) * root * process.persistence
    growth = shock * process.persistence ** np.arange(years)
    aim = parameters.elasticity * (growth.cumsum() + growth * ahead / (1 - ahead))
    return np.convolve(aim, (1 - root) * root ** np.arange(years))[:years]
