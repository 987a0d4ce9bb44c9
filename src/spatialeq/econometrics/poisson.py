"""Poisson pseudo-maximum likelihood on a long table, with any fixed effects, weights and clusters.

`gravity` is faster for one matrix with origin and destination effects; this one takes panels.
"""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.errors import ConvergenceError, DataError
from spatialeq.numerics.arrays import Array

Codes = NDArray[np.intp]
TOLERANCE, MOST_STEPS = 1e-9, 200


@dataclass(frozen=True)
class Poisson:
    coefficients: pd.Series
    errors: pd.Series
    """HC0; or clustered, times G/(G − 1) for the smallest number of clusters G."""
    observations: int
    separated: int
    """Zeros that the effects or the regressors predict perfectly, which were dropped."""
    residual: float


def fit_poisson(
    data: pd.DataFrame,
    outcome: str,
    regressors: Sequence[str],
    effects: Sequence[Sequence[str]],
    weights: str | None = None,
    clusters: Sequence[Sequence[str]] = (),
    small_sample: bool = False,
) -> Poisson:
    """Each effect and each way of clustering is a list of columns, such as `["origin", "year"]`.

    A regressor that only predicts zeros has no estimate (Correia, Guimarães and Zylkin 2019): it
    gets NaN, with a warning. With `small_sample`, variances are multiplied by N/(N − K), or if
    clustered by (N − 1)/(N − K), where K counts the slopes and the effects not nested in a cluster.
    """
    y, x = data[outcome].to_numpy(float), data[list(regressors)].to_numpy(float).T
    given = data[weights].to_numpy(float) if weights else np.ones(len(y))
    if not (np.isfinite(x).all() and ((y >= 0) & (given > 0) & np.isfinite(y + given)).all()):
        raise DataError("PPML needs finite regressors, flows of 0 or more, and positive weights.")
    groups, kept = [_codes(data, each) for each in effects], np.ones(len(y), bool)
    for codes in groups:
        kept &= np.bincount(codes, y)[codes] > 0
    names = list(regressors)
    for attempt in range(MOST_STEPS):
        inside = [pd.factorize(codes[kept])[0] for codes in groups]
        if kept.sum() <= len(names) + max(codes.max(initial=0) + 1 for codes in inside):
            raise DataError(f"{kept.sum()} usable flows are too few for these effects.")
        varying = _independent(x[:, kept], inside)
        if idle := ", ".join(name for i, name in enumerate(names) if i not in varying):
            problem = f"{idle}: no variation is left after the effects and the other regressors"
            if not varying or (attempt == 0 and len(_independent(x, groups)) < len(x)):
                raise DataError(f"{problem}. Drop it, or choose other effects.")
            warnings.warn(f"{problem}, once perfectly predicted zeros are dropped.", stacklevel=2)
            x, names = x[varying], [names[i] for i in varying]
        slopes, mean, within, sinking, residual = _iterate(y[kept], x[:, kept], given[kept], inside)
        if not sinking.any():
            break
        kept[np.flatnonzero(kept)[sinking]] = False
    bread = np.linalg.inv((within * given[kept] * mean) @ within.T)
    scores = bread @ (within * given[kept] * (y[kept] - mean))
    errors = np.sqrt(_variances(scores, data[kept], clusters))
    if small_sample:
        count = int(kept.sum())
        free = count - len(names) - _counted_effects(inside, data[kept], clusters)
        if free <= 0:
            raise DataError(f"{count} usable flows are too few for a small-sample correction.")
        errors *= np.sqrt((count - bool(clusters)) / free)
    labelled = (pd.Series(each, names).reindex(list(regressors)) for each in (slopes, errors))
    return Poisson(next(labelled), next(labelled), int(kept.sum()), int((~kept).sum()), residual)


def _iterate(
    y: Array, x: Array, given: Array, groups: list[Codes]
) -> tuple[Array, Array, Array, NDArray[np.bool_], float]:
    """Reweighted least squares. The index of a separated zero sinks on when all else rests."""
    index = np.log((y + y.mean()) / 2)
    within, explained = x, np.zeros(len(y))
    for _ in range(MOST_STEPS):
        mean = np.exp(index)  # That of a separated zero may underflow.
        ratio = np.divide(y, mean, out=np.zeros(len(y)), where=y > 0)
        working, weights = index + ratio - 1, given * mean
        # Last step's effects are a close start.
        net = _absorb(np.vstack([working - explained, within]), groups, weights)
        explained, within = working - net[0], net[1:]
        slopes = np.linalg.solve((within * weights) @ within.T, (within * weights) @ net[0])
        step = explained + slopes @ within - index
        index = index + step
        residual = float(np.sqrt(np.average(step**2, weights=weights)))
        sinking = (y == 0) & (step < -0.01)
        if residual < (1e-6 if sinking.any() and abs(step[y > 0]).max() < 1e-5 else TOLERANCE):
            return slopes, np.exp(index), within, sinking, residual
    raise ConvergenceError("PPML", residual, MOST_STEPS, "Look for extreme values of a regressor.")


def _absorb(rows: Array, groups: list[Codes], weights: Array) -> Array:
    """Each row net of the effects, by weighted conjugate gradients."""
    sizes = [np.bincount(codes, weights) for codes in groups]
    limit, net = 10 * sum(map(len, sizes)) + 100, rows.copy()
    for left in net:
        goal, previous, change = 1e-24 * (weights @ left**2), 1.0, np.zeros(len(left))
        for _ in range(limit):
            pull = weights * left
            means = sum((np.bincount(c, pull) / n)[c] for c, n in zip(groups, sizes, strict=True))
            if (size := float(pull @ means)) <= goal:
                break
            change, previous = means + size / previous * change, size
            left -= size / (weights @ change**2) * change
        else:
            raise ConvergenceError("The removal of fixed effects", np.sqrt(size), limit)
    return net


def _independent(x: Array, groups: list[Codes]) -> list[int]:
    """The first regressors that vary apart from the effects and from each other."""
    scale = np.maximum(np.linalg.norm(x, axis=1, keepdims=True), 1e-300)
    net = _absorb(x / scale, groups, np.ones(x.shape[1]))
    moments, kept = net @ net.T, list[int]()
    for i in range(len(x)):
        if np.linalg.eigvalsh(moments[np.ix_([*kept, i], [*kept, i])])[0] >= 1e-14:
            kept.append(i)
    return kept


def _counted_effects(
    groups: list[Codes], data: pd.DataFrame, clusters: Sequence[Sequence[str]]
) -> int:
    """A constant, and all but one level of each effect that is not nested in a cluster."""
    ways = [pd.Series(_codes(data, each)) for each in clusters]
    counted = (x for x in groups if not any(way.groupby(x).nunique().max() == 1 for way in ways))
    return 1 + sum(int(codes.max()) for codes in counted)


def _variances(scores: Array, data: pd.DataFrame, clusters: Sequence[Sequence[str]]) -> Array:
    """For several ways of clustering, by Cameron, Gelbach and Miller (2011)."""
    if not clusters:
        return np.asarray((scores**2).sum(axis=1))
    if (fewest := min(_codes(data, each).max() + 1 for each in clusters)) < 2:
        raise DataError("Clustered errors need at least two clusters.")
    total = np.zeros(len(scores))
    for count in range(1, len(clusters) + 1):
        for ways in combinations(clusters, count):
            codes = _codes(data, [column for way in ways for column in way])
            total -= (-1) ** count * np.array([(np.bincount(codes, s) ** 2).sum() for s in scores])
    if (total < 0).any():
        raise DataError("Clustered in these ways a variance is negative. Cluster in one way.")
    return np.asarray(total * fewest / (fewest - 1))


def _codes(data: pd.DataFrame, columns: Sequence[str]) -> Codes:
    return np.asarray(data.groupby(list(dict.fromkeys(columns)), dropna=False).ngroup())
