"""The city's problem linearised far from the barrier. It sizes the grids, and tests the solver."""

import numpy as np
from numpy.typing import NDArray

from spatialeq.cities.parameters import Parameters


def stable_root(parameters: Parameters, surplus: float, cost: float | None = None) -> float:
    """The share of a population gap that is left after a year, at this adjustment `cost`."""
    beta = parameters.discount
    middle = 1 + beta + parameters.crowding * surplus / (2 * (cost or parameters.adjustment_cost))
    return float((middle - np.sqrt(middle**2 - 4 * beta)) / (2 * beta))


def linear_response(
    parameters: Parameters, surplus: float, shock: float, persistence: float, years: int
) -> NDArray[np.float64]:
    """Log population after a `shock` to TFP growth that fades at the rate `persistence`."""
    root = stable_root(parameters, surplus)
    ahead = parameters.discount * root * persistence
    growth = shock * persistence ** np.arange(years)
    aim = parameters.elasticity * (growth.cumsum() + growth * ahead / (1 - ahead))
    return np.convolve(aim, (1 - root) * root ** np.arange(years))[:years]
