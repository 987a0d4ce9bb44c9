"""Random fundamentals under rational expectations, to first order (Proposition S.2)."""

import numpy as np
import xarray as xr

from spatialeq.capital.model.outcomes import labelled_state
from spatialeq.capital.model.solution import Model
from spatialeq.errors import ConfigError, DataError
from spatialeq.numerics.arrays import Array


def simulate(
    model: Model,
    innovations: Array,
    productivity_persistence: float = 0.0,
    amenity_persistence: float = 0.0,
) -> xr.Dataset:
    """The state when the growth of fundamentals is an AR(1): Δf = ϱ Δf₋₁ + innovation (S.2.9).

    `innovations` has a row for each period from 0, and a column for each of `model.impact.shock`.
    Agents expect a further ϱ Δf / (1 − ϱ) in all, of which a share ϱ^s is still to come after s
    periods. So x' = P x + R f + ϱ/(1 − ϱ) (R − R_ϱ) Δf, where R_ϱ is the impact of a shock that
    fades at the rate ϱ.

    Parameters
    ----------
    model : Model
    innovations : array
        In logs, by period and shock.
    productivity_persistence, amenity_persistence : float
        ϱ, from one period to the next. By default 0.

    Returns
    -------
    Dataset
        `population` and `capital` by period and location, in log deviations.
    """
    impact, producers = model.impact.to_numpy(), model.economy.sales.size
    innovations = np.asarray(innovations, dtype=float)
    if innovations.ndim != 2 or innovations.shape[1] != impact.shape[1]:
        raise DataError(f"Innovations need {impact.shape[1]} columns: productivities, amenities.")
    persistence, outlook = np.empty(impact.shape[1]), np.empty_like(impact)
    for columns, rate in (
        (slice(producers), productivity_persistence),
        (slice(producers, None), amenity_persistence),
    ):
        if not abs(rate) < 1:
            raise ConfigError(f"Persistence must lie between −1 and 1 (got {rate}).")
        persistence[columns] = rate
        outlook[:, columns] = rate / (1 - rate) * (impact - model.linear.impact(rate))[:, columns]

    states = np.zeros((len(innovations) + 1, len(impact)))
    level = growth = np.zeros(impact.shape[1])
    for t, innovation in enumerate(innovations):
        growth = persistence * growth + innovation
        level = level + growth
        carried = model.linear.solution.transition @ states[t]
        states[t + 1] = carried + impact @ level + outlook @ growth
    return labelled_state(model.economy, states)
