"""The migration elasticity β/ρ, from flows and real wages (Artuç, Chaudhuri and McLaren 2010).

For i ≠ g, with u the log real wage, the workers' Bellman equation gives

    ln(D_ig / D_ii) − β ln(D'_ig / D'_gg) = (β/ρ)(u'_g − u'_i) + pair effect + year effect + news
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from spatialeq.capital.model.networks import shares
from spatialeq.capital.parameters import Parameters
from spatialeq.econometrics.linear import regress
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array


@dataclass(frozen=True)
class Elasticity:
    """For periods of one year."""

    estimate: float
    error: float
    """Clustered by origin and by destination."""
    observations: int

    def for_period(self, parameters: Parameters) -> float:
        """At the model's length of period, with the same (β/ρ)/(1 − β)."""
        annual = parameters.annual_discount_factor
        return self.estimate * (1 - parameters.discount_factor) / (1 - annual)


def estimate_elasticity(
    flows: Mapping[int, Array], real_wages: pd.DataFrame, discount_factor: float
) -> Elasticity:
    """Two-stage least squares. The error holds news, so the wage gap at t − 1 is the instrument.

    `flows[t]` has the people who move or stay from year t to t + 1, with origins in rows and in the
    order of the columns of `real_wages`, whose rows are years. Routes without movers are left out.
    """
    utility = np.log(real_wages)
    origin, destination = np.nonzero(~np.eye(real_wages.shape[1], dtype=bool))
    years = [t for t in flows if t + 1 in flows and {t - 1, t + 1} <= set(real_wages.index)]
    if len(years) < 2:
        raise DataError(
            "The migration elasticity needs two pairs of consecutive years of flows, with wages "
            "for the years around them. Widen capital.estimation."
        )

    def gap(year: int) -> Array:
        values = utility.loc[year].to_numpy()
        return values[destination] - values[origin]

    def rows(year: int) -> pd.DataFrame:
        now, later = (
            np.log(np.where(flows[t] > 0, shares(flows[t]), np.nan)) for t in (year, year + 1)
        )
        moving = now[origin, destination] - now[origin, origin]
        waiting = later[origin, destination] - later[destination, destination]
        labels = {"year": year, "origin": origin, "destination": destination}
        gaps = {"gap": gap(year + 1), "earlier_gap": gap(year - 1)}
        odds = moving - discount_factor * waiting
        return pd.DataFrame({"odds": odds, **gaps, **labels, "pair": np.arange(len(origin))})

    data = pd.concat(map(rows, years), ignore_index=True)
    two_stage = partial(regress, data, "odds", endogenous=["gap"], instruments=["earlier_gap"])
    clusters = "origin", "destination", "pair"
    fits = [two_stage(effects=["pair", "year"], cluster=cluster) for cluster in clusters]
    by_origin, by_destination, by_pair = (fit.errors["gap"] ** 2 for fit in fits)
    # The two-way formula can fall below either one-way variance, or below zero.
    variance = max(by_origin + by_destination - by_pair, by_origin, by_destination)
    return Elasticity(fits[0].coefficients["gap"], np.sqrt(variance), fits[0].observations)
