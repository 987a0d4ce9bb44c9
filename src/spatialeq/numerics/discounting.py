"""Discounted means of paths that go on for ever."""

import numpy as np

from spatialeq.numerics.arrays import Array


def discount_weights(factor: float, periods: int) -> Array:
    """Weights on periods that sum to one. The last period stands for all later ones."""
    weights = (1 - factor) * factor ** np.arange(periods)
    weights[-1] /= 1 - factor
    return weights
