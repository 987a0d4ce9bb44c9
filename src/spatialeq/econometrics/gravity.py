"""Gravity equations with origin and destination effects, by OLS in logs and by PPML.

    E[flow from i to n] = exp(origin_i + destination_n + Σ_k b_k x_k[i, n])

Flows and regressors are matrices with origins in rows. A pair is left out if any of them is NaN
there, so `np.fill_diagonal(flows, np.nan)` leaves out own flows. The effects are partialled out
exactly, with no dummy matrix, so thousands of locations fit in memory.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import cho_factor, cho_solve

from spatialeq.errors import ConvergenceError, DataError

Array = NDArray[np.floating]
Method = Literal["ols", "ppml"]


@dataclass(frozen=True)
class Gravity:
    """An estimated gravity equation."""

    method: Method
    coefficients: pd.Series
    standard_errors: pd.Series
    """Robust to heteroskedasticity: HC1 for OLS, HC0 for PPML."""
    observations: int
    r_squared: float
    """The squared correlation of fitted and actual flows: in logs for OLS, in levels for PPML."""
    fitted: Array
    """Also for pairs left out; NaN for a location with no positive flow in the sample."""


def fit_gravity(
    flows: ArrayLike, regressors: Mapping[str, ArrayLike], method: Method = "ols"
) -> Gravity:
    """Estimate b. OLS leaves out zero flows; PPML (Santos Silva and Tenreyro 2006) keeps them."""
    y = np.asarray(flows, dtype=float)
    x = np.stack([np.asarray(matrix, dtype=float) for matrix in regressors.values()])
    if (y < 0).any():
        raise DataError("Gravity needs flows that are not negative.")
    known = np.isfinite(x).all(axis=0)
    positive = known & (y > 0)
    active = positive.any(axis=1)[:, None] & positive.any(axis=0)
    sample = positive if method == "ols" else known & np.isfinite(y) & active
    effects = int(positive.any(axis=1).sum() + positive.any(axis=0).sum()) - 1
    observations = int(sample.sum())
    if observations <= effects + len(x) or effects < 0:
        raise DataError(f"{observations} usable flows are too few for a gravity equation.")
    y, x = np.where(sample, y, 1.0), np.where(known, x, 0.0)

    if method == "ols":
        y, weights = np.log(y), sample.astype(float)
        slopes, index, within = _regress(y, x, weights)
        mean, correction = index, observations / (observations - effects - len(x))
    else:
        slopes, index, within = _poisson(y, x, sample)
        mean, correction = np.exp(index), 1.0
        weights = mean * sample
    bread = np.linalg.inv(_cross(within, weights))
    covariance = correction * bread @ _cross(within, sample * (y - mean) ** 2) @ bread
    return Gravity(
        method=method,
        coefficients=pd.Series(slopes, list(regressors)),
        standard_errors=pd.Series(np.sqrt(np.diag(covariance)), list(regressors)),
        observations=observations,
        r_squared=float(np.corrcoef(y[sample], mean[sample])[0, 1] ** 2),
        fitted=np.where(known & active, np.exp(index), np.nan),
    )


def _poisson(y: Array, x: Array, sample: NDArray[np.bool_]) -> tuple[Array, Array, Array]:
    """Iteratively reweighted least squares."""
    tolerance, limit = 1e-9, 200
    index = np.log((y + y[sample].mean()) / 2)
    for _ in range(limit):
        mean = np.exp(np.where(sample, index, 0.0))
        slopes, updated, within = _regress(index + y / mean - 1, x, mean * sample)
        change = float(np.abs(updated - index)[sample].max())
        index = updated
        if change < tolerance:
            return slopes, index, within
    raise ConvergenceError("PPML", change, limit, "A regressor may predict the zeros perfectly.")


def _regress(y: Array, x: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Weighted least squares: slopes, fitted values, and the regressors net of the effects."""
    net = _partial_out(np.concatenate([y[None], x]), weights)
    moments = _cross(net, weights)
    scale = np.sqrt(np.diag(_cross(x, weights))) + np.finfo(float).tiny ** 0.25
    if np.linalg.eigvalsh(moments[1:, 1:] / np.outer(scale, scale))[0] < 1e-12:
        raise DataError("A gravity regressor is collinear with the others or with the effects.")
    slopes = np.linalg.solve(moments[1:, 1:], moments[1:, 0])
    return slopes, y - net[0] + np.tensordot(slopes, net[1:], 1), net[1:]


def _partial_out(variables: Array, weights: Array) -> Array:
    """Residuals from a weighted regression of each matrix on row and column effects."""
    rows, columns = (np.where(s > 0, s, 1.0) for s in (weights.sum(axis=1), weights.sum(axis=0)))
    shares = weights / rows[:, None]
    # The effects are fixed only up to a constant; a tiny ridge picks one, and a second pass
    # removes the bias that it leaves.
    factor = cho_factor(np.diag(columns * (1 + 1e-10)) - weights.T @ shares)
    for _ in range(2):
        variables = variables - (variables * shares).sum(axis=2, keepdims=True)
        effects = cho_solve(factor, (variables * weights).sum(axis=1).T).T
        variables = variables - effects[:, None, :] + (effects @ shares.T)[:, :, None]
    return variables


def _cross(variables: Array, weights: Array) -> Array:
    flat = variables.reshape(len(variables), -1)
    return (flat * weights.ravel()) @ flat.T
