"""The first-order effect of very many shocks on a mean of workers' welfare, by the adjoint method.

Welfare is linear in the residuals that a shock causes. One backward pass finds its weight on each
of them, and a shock then costs one evaluation of the conditions, and no solution.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from spatialeq.capital.model.shocks import Shock, as_changes
from spatialeq.capital.model.solution import Model
from spatialeq.numerics.arrays import Array


def mean_welfare_effects(model: Model, shocks: Iterable[Sequence[Shock]]) -> Array:
    """For each list of shocks, the log change in the mean welfare of all who migrate."""
    linear, economy, horizon = model.linear, model.economy, model.horizon(1)
    on_values = np.zeros(linear.width - linear.unknowns - linear.states)
    impatience = 1 - economy.parameters.discount_factor
    on_values[: len(economy.markets)] = impatience * economy.population
    weights, effects = None, []
    for each in shocks:
        if weights is None or len(weights) < horizon + len(each):
            weights = linear.weights_on_residuals(on_values, horizon + len(each))
        residuals = linear.forcing_of(as_changes(economy, each, len(each)), len(each))
        lasting = weights[len(each) :].sum(axis=0) @ residuals[-1]
        effects.append(np.vdot(weights[: len(each)], residuals) + lasting)
    return np.array(effects)
