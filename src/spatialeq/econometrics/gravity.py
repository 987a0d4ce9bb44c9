"""Gravity equations with origin and destination effects, by OLS in logs and by PPML.

    E[flow from i to n] = exp(origin_i + destination_n + Σ_k b_k x_k[i, n])

Flows and regressors are matrices with origins in rows; labelled ones are matched by their labels.
A pair is left out if any of them is NaN there, so `np.fill_diagonal(flows, np.nan)` leaves out own
flows. The effects are partialled out exactly, with no dummy matrix, so thousands of locations
fit in memory.
"""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.linalg import cho_factor, cho_solve

from spatialeq.errors import ConvergenceError, DataError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.memory import require_bytes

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
    separated: int = 0
    """Zero flows that the regressors predict perfectly, and that PPML therefore dropped."""


def fit_gravity(
    flows: ArrayLike, regressors: Mapping[str, ArrayLike], method: Method = "ols"
) -> Gravity:
    """Estimate b. OLS leaves out zero flows; PPML (Santos Silva and Tenreyro 2006) keeps them.

    PPML has no estimate if some zeros can be predicted perfectly (Correia, Guimarães and Zylkin
    2019). Those are dropped with a warning, and a regressor that is then idle gets NaN.
    """
    if not regressors or method not in ("ols", "ppml"):
        raise DataError("Gravity needs a regressor, and the method ols or ppml.")
    pairs = np.size(flows)
    require_bytes(pairs * (110 + 50 * len(regressors)), f"{pairs:,} pairs", "Use fewer locations")
    y, *matrices = _matched([("The flows", flows), *regressors.items()])
    x, names = np.stack(matrices), list(regressors)
    if (y < 0).any():
        raise DataError("Gravity needs flows that are not negative.")
    known = np.isfinite(x).all(axis=0)
    positive = known & (y > 0)
    active = np.outer(positive.any(axis=1), positive.any(axis=0))
    sample = positive if method == "ols" else known & np.isfinite(y) & active
    separated = np.zeros(y.shape, bool)
    if method == "ppml" and (sample & ~positive).any() and positive.any():
        separated = _separated(np.where(known, x, 0.0), positive & sample, sample & ~positive)
    if separated.any():
        sample = sample & ~separated
        kept = _independent(np.where(known, x, 0.0), sample)
        idle = ", ".join(name for i, name in enumerate(names) if i not in kept)
        warnings.warn(
            f"PPML dropped {separated.sum():,} zero flows that the regressors and effects predict "
            "perfectly." + f" No estimate exists for {idle}." * bool(idle),
            stacklevel=2,
        )
        if not kept:
            raise DataError(f"{idle}: nothing is left to estimate, as it only predicts zero flows.")
        x, names = x[kept], [names[i] for i in kept]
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
        coefficients=pd.Series(slopes, names).reindex(list(regressors)),
        standard_errors=pd.Series(np.sqrt(np.diag(covariance)), names).reindex(list(regressors)),
        observations=observations,
        r_squared=float(np.corrcoef(y[sample], mean[sample])[0, 1] ** 2),
        fitted=np.where(known & active, np.exp(np.where(separated, -np.inf, index)), np.nan),
        separated=int(separated.sum()),
    )


def _matched(given: list[tuple[str, Any]]) -> list[Array]:
    """Each matrix in the order of the first that has labels."""
    axes: list[pd.Index] = []
    found = []
    for name, matrix in given:
        table = matrix.to_pandas() if hasattr(matrix, "to_pandas") else matrix
        counted = isinstance(table, pd.DataFrame) and all(
            isinstance(axis, pd.RangeIndex) and axis.equals(pd.RangeIndex(len(axis)))
            for axis in table.axes
        )
        if isinstance(table, pd.DataFrame) and not (counted and axes and axes[0].dtype.kind != "i"):
            ends, own = [axis.name for axis in axes], [axis.name for axis in table.axes]
            table = table.T if own == ends[::-1] != ends else table
            axes = axes or ([] if counted else table.axes)
            for side, (axis, wanted) in enumerate(zip(list(table.axes), axes, strict=False)):
                if axis.equals(wanted):
                    continue
                have, want = axis.map(str), wanted.map(str)
                if not have.is_unique or not want.isin(have).all():
                    odd = [*want[~want.isin(have)], *have[have.duplicated()]][0]
                    raise DataError(f"{name} lacks or repeats {odd}. Label all matrices alike.")
                table = table.take(have.get_indexer(want), axis=side)
        found.append(np.asarray(table, dtype=float))
        if found[-1].ndim != 2 or found[-1].shape != found[0].shape:
            raise DataError(f"{name} has the shape {found[-1].shape}. Give matrices of one shape.")
    return found


def _separated(x: Array, positive: NDArray[np.bool_], zero: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """The zeros at which some index is above 0, while it is 0 at positive flows and never below.

    Such an index lies in the null space of the positive flows, where a linear program finds it.
    """
    from scipy import sparse
    from scipy.optimize import linprog

    net = _partial_out(x / _scale(x, positive | zero)[:, None, None], positive.astype(float))
    sizes, directions = np.linalg.eigh(_cross(net, positive.astype(float)))
    indices = list(directions[:, sizes < 1e-12].T @ net[:, zero] * np.sqrt(zero.size))
    links = sparse.csr_array(positive)
    group = sparse.csgraph.connected_components(sparse.bmat([[None, links], [links.T, None]]))[1]
    origin, destination = np.nonzero(zero)
    origin, destination = group[origin], group[len(zero) + destination]
    for each in np.unique(np.append(origin, destination)[np.tile(origin != destination, 2)]):
        indices.append(1.0 * (origin == each) - (destination == each))
    separated = np.zeros_like(zero)
    if indices:
        rows, where = np.unique(np.round(np.array(indices).T, 6), axis=0, return_inverse=True)
        count, width = rows.shape
        solved = linprog(
            np.repeat([0, -1], [width, count]),
            sparse.hstack([sparse.csr_array(-rows), sparse.identity(count)]),
            np.zeros(count),
            bounds=[(-1e4, 1e4)] * width + [(0, 1)] * count,
        )
        if not solved.success:
            raise ConvergenceError("The search for separated zeros", np.nan, solved.nit)
        separated[zero] = solved.x[width:][where.ravel()] > 0.5
    return separated


def _independent(x: Array, sample: NDArray[np.bool_]) -> list[int]:
    """The first regressors that vary apart from the effects and from each other."""
    weights = sample.astype(float)
    moments = _cross(_partial_out(x / _scale(x, weights)[:, None, None], weights), weights)
    kept: list[int] = []
    for i in range(len(x)):
        if np.linalg.eigvalsh(moments[np.ix_([*kept, i], [*kept, i])])[0] >= 1e-12:
            kept.append(i)
    return kept


def _scale(x: Array, weights: NDArray[Any]) -> Array:
    return np.asarray(np.sqrt(np.diag(_cross(x, weights))) + np.finfo(float).tiny ** 0.25)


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
    raise ConvergenceError("PPML", change, limit, "Look for extreme values of a regressor.")


def _regress(y: Array, x: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Weighted least squares: slopes, fitted values, and the regressors net of the effects."""
    net = _partial_out(np.concatenate([y[None], x]), weights)
    moments = _cross(net, weights)
    scale = _scale(x, weights)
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
