"""Autoregressions and local projections (Jordà 2005) on panels with gaps.

A panel variable is a table of periods by units, whose index counts periods; NaN marks a gap.
"""

from collections.abc import Sequence
from typing import Literal

import numpy as np
import pandas as pd

from spatialeq.econometrics.linear import Fit, regress

Effects = Sequence[Literal["unit", "period"]]


def shifted(values: pd.DataFrame, periods: int) -> pd.DataFrame:
    """The values so many periods later, or earlier if negative. A missing period gives NaN."""
    return values.reindex(values.index + periods).set_axis(values.index)


def autoregression(values: pd.DataFrame, effects: Effects = ()) -> tuple[Fit, pd.DataFrame]:
    """The pooled regression of a variable on its `lag`, without a constant, and its innovations.

    Errors are clustered by unit, or robust if there is only one.
    """
    fit = _pooled(values, shifted(values, -1), "lag", effects, constant=False)
    innovations = fit.residuals.reindex(range(values.size)).to_numpy().reshape(values.shape)
    return fit, pd.DataFrame(innovations, values.index, values.columns)


def local_projections(
    outcome: pd.DataFrame,
    shock: pd.DataFrame,
    horizon: int,
    *,
    cumulative: bool = False,
    effects: Effects = (),
) -> pd.DataFrame:
    """The `response` to a unit shock, its clustered `error` and the `observations`, by horizon.

    The left side is the outcome at t + j, less its value at t − 1 if `cumulative`. The table
    ends early if the data leave fewer than two periods for a horizon.
    """
    rows = []
    for ahead in range(horizon + 1):
        later = outcome.reindex(shock.index + ahead, columns=shock.columns).set_axis(shock.index)
        if cumulative:
            later -= outcome.reindex(shock.index - 1, columns=shock.columns).to_numpy()
        if ahead and (later.notna() & shock.notna()).any(axis=1).sum() < 2:
            break
        fit = _pooled(later, shock, "shock", effects, constant=True)
        rows.append((fit.coefficients["shock"], fit.errors["shock"], fit.observations))
    return pd.DataFrame(rows, columns=["response", "error", "observations"]).rename_axis("horizon")


def _pooled(
    left: pd.DataFrame, right: pd.DataFrame, name: str, effects: Effects, constant: bool
) -> Fit:
    period, unit = np.indices(left.shape).reshape(2, -1)
    data = pd.DataFrame({"outcome": np.ravel(left), name: np.ravel(right)})
    data = data.assign(period=period, unit=unit)
    cluster = "unit" if left.shape[1] > 1 else None
    return regress(
        data, "outcome", [name], effects=effects, cluster=cluster, robust=True, constant=constant
    )
