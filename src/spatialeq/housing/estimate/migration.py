"""The migration elasticity, the trend in migration costs and each route's cost (eq. 63)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import DataError
from spatialeq.housing.model.economy import log_real_wage
from spatialeq.housing.parameters import Parameters
from spatialeq.numerics.arrays import Array

NAMES = ["migration_elasticity", "cost_trend"]


@dataclass(frozen=True, eq=False)
class Choices:
    """Eq. 63's variables, by year, origin and destination. A flow of zero is NaN, and left out."""

    log_odds: Array
    """ln(l_ij / l_ii)."""
    gain: Array
    """The log real wage at the destination less that at the origin."""
    years: Array
    locations: pd.Index
    lead: int = 0
    """The years by which incomes and rents are later than the flows."""

    @classmethod
    def of(cls, panel: xr.Dataset, p: Parameters, window: tuple[int, int], lead: int = 0) -> Self:
        """From the window's years of observed flows, with incomes and rents `lead` years later."""
        inside = (panel["year"] >= window[0]) & (panel["year"] <= window[1])
        dated = (panel["year"] + lead).isin(panel["year"].to_numpy())
        data = panel.sel(year=inside & dated & panel["observed"].astype(bool))
        if data.sizes["year"] < 2:
            raise DataError(f"Eq. 63 needs flows for two or more years in {window[0]}-{window[1]}.")
        flows = data["flows"].to_numpy()
        moves = np.where((flows > 0) & ~np.eye(flows.shape[1], dtype=bool), flows, np.nan)
        log_odds = np.log(moves / np.einsum("tii->ti", flows)[:, :, None])
        then = panel[["income", "rent"]].sel(year=data["year"].to_numpy() + lead)
        utility = log_real_wage(p, then["income"].to_numpy(), then["rent"].to_numpy())
        gain = utility[:, None, :] - utility[:, :, None]
        years = data["year"].to_numpy().astype(float)
        return cls(log_odds, gain, years, data.indexes["location"], lead)

    @property
    def middle(self) -> float:
        """The year at which route costs are stated."""
        return float(self.years.mean())

    @cached_property
    def _counts(self) -> Array:
        return np.isfinite(self.log_odds).sum(axis=0)

    @cached_property
    def _moments(self) -> tuple[Array, Array]:
        """Each route's means of (gain, −time, log odds), and their cross-products about them."""
        time = (self.middle - self.years)[:, None, None]
        seen = np.isfinite(self.log_odds)
        data = np.where(seen, np.stack(np.broadcast_arrays(self.gain, time, self.log_odds)), 0)
        means = data.sum(axis=1) / np.maximum(self._counts, 1)
        within = (data - means[:, None]) * seen
        return means, np.einsum("atij,btij->abij", within, within)

    @property
    def window(self) -> tuple[int, int]:
        """The first and the last year of flows."""
        return int(self.years[0]), int(self.years[-1])

    def slopes(self, weights: Array | None = None) -> Array:
        """1/σ and g_α/σ. With `weights` on locations, a route has the product of its ends'."""
        weights = np.ones(len(self.locations)) if weights is None else weights
        products = self._moments[1] @ weights @ weights
        return np.linalg.solve(products[:2, :2], products[:2, 2]).astype(float)

    def table(self) -> pd.DataFrame:
        """The `estimate`s, their classical `error`s, and `jackknife` errors over locations.

        Real wages vary only by location and year, so routes are far from independent, and the
        jackknife's errors are the ones to trust.
        """
        size, slopes = len(self.locations), self.slopes()
        products = self._moments[1].sum(axis=(2, 3))
        freedom = self.observations - np.count_nonzero(self._counts) - 2
        variance = max(products[2, 2] - slopes @ products[:2, 2], 0) / freedom
        without = np.array([self.slopes(weights) for weights in 1 - np.eye(size)])
        columns = {
            "estimate": slopes,
            "error": np.sqrt(variance * np.diag(np.linalg.inv(products[:2, :2]))),
            "jackknife": np.sqrt((size - 1) * without.var(axis=0)),
        }
        return pd.DataFrame(columns, NAMES)

    @property
    def observations(self) -> int:
        return int(self._counts.sum())

    def route_costs(self, p: Parameters) -> pd.DataFrame:
        """ln α in the `middle` year: the least-squares route effects, given the two slopes."""
        gain, time, log_odds = self._moments[0]
        costs = gain + (p.cost_trend * time - log_odds) / p.migration_elasticity
        costs = np.where(self._counts > 0, costs, np.inf)
        np.fill_diagonal(costs, 0)
        return pd.DataFrame(costs, self.locations, self.locations)
