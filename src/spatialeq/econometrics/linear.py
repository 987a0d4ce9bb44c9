"""Least squares and two-stage least squares, with any number of absorbed fixed effects.

statsmodels fits what the effects leave, and gives the covariances. It cannot absorb effects itself.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import ConvergenceError, DataError
from spatialeq.numerics.arrays import Array

CONSTANT = "constant"


@dataclass(frozen=True)
class Fit:
    """An estimated linear model. Series over observations keep the index of the data."""

    coefficients: pd.Series
    covariance: pd.DataFrame
    residuals: pd.Series
    within: pd.DataFrame
    """The outcome, regressors and instruments, net of the fixed effects."""
    r2: float
    within_r2: float
    """The share explained of what the fixed effects (or the constant) leave."""
    first_stages: dict[str, "Fit"]
    first_stage_f: dict[str, float]
    """By endogenous regressor, the F of the excluded instruments, with the model's errors."""
    singletons: int = 0
    """Rows that are alone in a group of some fixed effect. They are kept, and counted."""

    @property
    def errors(self) -> pd.Series:
        return pd.Series(np.sqrt(np.diag(self.covariance)), self.coefficients.index)

    @property
    def observations(self) -> int:
        return len(self.residuals)

    def f_statistic(self, names: Sequence[str]) -> float:
        """The Wald statistic that these coefficients are zero, over their number.

        It is NaN, with a warning, where their covariance is singular: G clusters give rank G − 1.
        """
        errors = self.errors[list(names)].to_numpy()
        block = self.covariance.loc[list(names), list(names)].to_numpy()
        if (
            not (errors > 0).all()
            or np.linalg.eigvalsh(block / np.outer(errors, errors))[0] < 1e-11
        ):
            warnings.warn(
                f"No F statistic exists for {', '.join(names)}: their covariance is singular. It "
                "needs more clusters than coefficients, and a fit that is not exact.",
                stacklevel=2,
            )
            return float("nan")
        values = self.coefficients[list(names)].to_numpy()
        return float(values @ np.linalg.solve(block, values)) / len(names)


def regress(
    data: pd.DataFrame,
    outcome: str,
    regressors: Sequence[str] = (),
    *,
    endogenous: Sequence[str] = (),
    instruments: Sequence[str] = (),
    effects: Sequence[str] = (),
    cluster: str | None = None,
    robust: bool = False,
    constant: bool = True,
) -> Fit:
    """OLS of `outcome` on columns of `data`, or 2SLS if some are `endogenous`.

    Rows with a missing or infinite value are left out. Fixed `effects` replace the constant.
    Errors are classical, `robust` (HC1) or by `cluster` (CR1, in which effects nested in the
    clusters cost no degrees of freedom). Degrees of freedom take the effects to be connected.

    Singletons, rows alone in a group of some effect, are kept. They cannot move a coefficient, but
    they count as observations and as clusters, so clustered errors are a little smaller than in
    programs that drop them, such as reghdfe. `Fit.singletons` counts them.
    """
    if len(instruments) < len(endogenous):
        raise DataError(f"{', '.join(endogenous)}: each needs an instrument of its own.")
    numeric = list(dict.fromkeys([outcome, *endogenous, *regressors, *instruments]))
    labels = [*effects, *([cluster] if cluster else [])]
    usable = np.isfinite(data[numeric].to_numpy(float, na_value=np.nan)).all(axis=1)
    data = data[usable & data[labels].notna().all(axis=1).to_numpy()]
    groups = [pd.factorize(data[name])[0] for name in effects]
    clusters = pd.factorize(data[cluster])[0] if cluster else None
    exogenous = [*regressors, *([CONSTANT] if constant and not effects else [])]
    names = [*endogenous, *exogenous]
    if data.empty or len(data) <= len(names) + _absorbed(groups, None):
        raise DataError(f"Too few complete rows ({len(data)}) for the regression of {outcome}.")

    levels = data[numeric].to_numpy(float)
    within = pd.DataFrame(absorb(levels, groups), data.index, numeric)
    sizes = pd.Series(np.linalg.norm(levels, axis=0), numeric)
    if CONSTANT in exogenous:
        within[CONSTANT], sizes[CONSTANT] = 1.0, np.sqrt(len(data))
    freedom = len(data) - _absorbed(groups, clusters)
    singletons = int(np.any([np.bincount(codes)[codes] == 1 for codes in groups], axis=0).sum())
    centred = bool(effects) or constant

    def fit(left: str, right: list[str], stages: dict[str, Fit]) -> Fit:
        y, x = within[left].to_numpy(), within[right].to_numpy()
        projected = x.copy()
        for column, stage in enumerate(stages.values()):
            projected[:, column] -= stage.residuals.to_numpy()
        coefficients, residuals, covariance = _least_squares(
            y, x, projected, sizes[right], freedom - len(right), clusters, robust
        )
        return Fit(
            coefficients=pd.Series(coefficients, right),
            covariance=pd.DataFrame(covariance, right, right),
            residuals=pd.Series(residuals, data.index),
            within=within,
            r2=_r2(levels[:, numeric.index(left)], residuals, centred),
            within_r2=_r2(y, residuals, centred),
            first_stages=stages,
            first_stage_f={name: stage.f_statistic(instruments) for name, stage in stages.items()},
            singletons=singletons,
        )

    first_stages = {name: fit(name, [*instruments, *exogenous], {}) for name in endogenous}
    return fit(outcome, names, first_stages)


def absorb(values: Array, groups: Sequence[NDArray[np.intp]]) -> Array:
    """The columns of `values` net of fixed effects; each of `groups` codes rows from 0."""
    within = np.array(values, dtype=float, order="F")
    for column in within.T:
        for codes, effect in zip(groups, _project(column, groups), strict=True):
            column -= effect[codes]
    return within


def fixed_effects(values: pd.Series, groups: pd.DataFrame) -> dict[str, pd.Series]:
    """The effects of each column of `groups` that best explain `values`, such as y − xβ.

    The first column's effects carry the level; the others average zero over the rows.
    """
    if not groups.index.equals(values.index):
        if not (groups.index.is_unique and values.index.isin(groups.index).all()):
            raise DataError("The values and their groups must have the same row labels.")
        groups = groups.loc[values.index]
    codes, levels = zip(*(pd.factorize(groups[name], sort=True) for name in groups), strict=True)
    effects = _project(values.to_numpy(float), codes)
    for rows, effect in zip(codes[1:], effects[1:], strict=True):
        mean = effect[rows].mean()
        effect -= mean
        effects[0] += mean
    return {
        name: pd.Series(effect, level.rename(name))
        for name, effect, level in zip(groups, effects, levels, strict=True)
    }


def _project(column: Array, groups: Sequence[NDArray[np.intp]]) -> list[Array]:
    """Least squares on the groups' dummies, by conjugate gradients scaled by group size."""
    if not groups:
        return []
    counts = [np.bincount(codes) for codes in groups]
    starts, count = np.cumsum([0, *map(len, counts)]), np.concatenate(counts)
    rows = np.array([codes + start for codes, start in zip(groups, starts, strict=False)])

    def sums(values: Array) -> Array:
        return np.concatenate([np.bincount(codes, values) for codes in groups])

    effects, direction = np.zeros(len(count)), np.zeros(len(count))
    left, previous, limit = column.copy(), 1.0, 2 * len(count) + 50
    for _ in range(limit):
        gradient = sums(left)
        size = float(gradient @ (gradient / count))
        if size <= 1e-26 * (column @ column):
            return np.split(effects, starts[1:-1])
        direction = gradient / count + size / previous * direction
        change, previous = direction[rows].sum(axis=0), size
        step = size / (change @ change)
        effects += step * direction
        left -= step * change
    raise ConvergenceError("The removal of fixed effects", float(np.sqrt(size)), limit)


def _absorbed(groups: Sequence[NDArray[np.intp]], clusters: NDArray[np.intp] | None) -> int:
    """The degrees of freedom that the fixed effects take."""

    def nested(codes: NDArray[np.intp]) -> bool:
        if clusters is None:
            return False
        home = np.empty(codes.max() + 1, dtype=np.intp)
        home[codes] = clusters
        return bool((home[codes] == clusters).all())

    return int(bool(groups) + sum(codes.max() for codes in groups if not nested(codes)))


def _least_squares(
    y: Array,
    x: Array,
    projected: Array,
    sizes: pd.Series,
    freedom: int,
    clusters: NDArray[np.intp] | None,
    robust: bool,
) -> tuple[Array, Array, Array]:
    """The coefficients, residuals and covariance of y on x, with `freedom` degrees of freedom.

    `projected` is x with each endogenous column replaced by its first stage's fit. Columns are
    scaled by their `sizes` before effects were removed, and are judged against them.
    """
    from statsmodels.regression.linear_model import OLS  # It takes a second to import.

    scale = np.maximum(sizes.to_numpy(), 1e-300)
    design = projected / scale
    if (idle := np.abs(np.diag(np.linalg.qr(design, mode="r"))) < 1e-10).any():
        raise DataError(
            f"{', '.join(sizes.index[idle])}: no variation is left after the other regressors and "
            "the fixed effects. Drop it, or use data in which it varies."
        )
    if clusters is not None and clusters.max() < 1:
        raise DataError("Clustered errors need at least two clusters.")
    if not np.array_equal(x, projected):
        # With this outcome, the second stage's residuals are those of the structural equation.
        y = y - (x - projected) @ (OLS(y, design, hasconst=False).fit().params / scale)
    model = OLS(y, design, hasconst=False)
    model.df_resid = freedom
    if clusters is None:
        fitted = model.fit(cov_type="HC1" if robust else "nonrobust")
        covariance = fitted.cov_params()
    else:
        fitted = model.fit(cov_type="cluster", cov_kwds={"groups": clusters})
        # Its correction for small samples does not count the absorbed effects.
        covariance = fitted.cov_params() * (len(y) - len(scale)) / freedom
    return fitted.params / scale, fitted.resid, covariance / np.outer(scale, scale)


def _r2(y: Array, residuals: Array, centred: bool) -> float:
    total = float(np.sum((y - centred * y.mean()) ** 2))
    return 1 - float(residuals @ residuals) / total if total > 0 else float("nan")
