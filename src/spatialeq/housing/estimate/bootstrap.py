"""Economies re-estimated on resampled data."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from spatialeq.housing.estimate.calibration import Calibration, training
from spatialeq.housing.model.economy import Economy
from spatialeq.numerics.arrays import Array

BLOCK_YEARS = 4
PERSISTENCES = ["productivity_rho", "land_rho"]
LEAST_ELASTICITY = 0.01
"""A draw with a lower migration elasticity, for which the model has no meaning, takes this one."""


def resampled_economies(fitted: Calibration, draws: Iterable[int], seed: int) -> Iterator[Economy]:
    """One economy for each numbered draw.

    Eq. 63 resamples states, each with all its routes. Land shares, investment costs and the
    autoregressions resample blocks of years, the same for all states. Trends are held, and
    an explosive persistence becomes 1.
    """
    size, years = len(fitted.economy.locations), training(fitted.panel).sizes["year"] - 1
    for draw in draws:
        random = np.random.default_rng([seed, draw])
        slopes = fitted.choices.slopes(random.multinomial(size, [1 / size] * size).astype(float))
        slopes[0] = max(slopes[0], LEAST_ELASTICITY)
        weights = block_weights(years, random)
        drawn = fitted.reestimated(fitted.panel, slopes, weights).economy
        capped = {name: drawn.regions[name].clip(-1, 1) for name in PERSISTENCES}
        yield replace(drawn, regions=drawn.regions.assign(**capped))


def block_weights(years: int, random: np.random.Generator) -> Array:
    """How often each year is drawn, in blocks that wrap around the sample's end."""
    starts = random.integers(years, size=-(-years // BLOCK_YEARS))
    drawn = (starts[:, None] + np.arange(BLOCK_YEARS)).ravel()[:years] % years
    return np.bincount(drawn, minlength=years).astype(float)
