"""Set each replicated number beside the published one. This is the only reader of the latter."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spatialeq import PAPERS
from spatialeq.errors import DataError
from spatialeq.project import CONFIG

COLUMNS = ["id", "where", "quantity", "published", "replicated", "tolerance", "status", "note"]
COUNTED = ("estimate", "solution")
"""An `identity` is arithmetic on published numbers: it is shown, and never counted."""
_FURTHER = ["kind", "expect", "gap_percent", "std_error", "z", "basis", "bound", "exhibit"]
_FURTHER += ["literal", "literal_status"]
_TEXTS = dict.fromkeys(["note", "basis", "bound", "exhibit"], "")
_KINDS = {
    **dict.fromkeys(["id", *_TEXTS], str),
    "published": float,
    "replicated": float,
    "tolerance": float,
}
"""Stated, since a run that lost every paper has no rows to show them."""


def target_files() -> list[Path]:
    return [CONFIG / "targets.csv", *sorted(CONFIG.glob("targets-*.csv"))]


def read_targets(files: Iterable[Path] | None = None) -> pd.DataFrame:
    """The published numbers, paper by paper."""
    rows = pd.concat(map(pd.read_csv, files or target_files()), ignore_index=True)
    order = {paper: position for position, paper in enumerate(PAPERS)}
    return rows.iloc[np.argsort(paper_of(rows).map(order), kind="stable")]


def read_scorecard(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=_KINDS).fillna(_TEXTS)


def paper_of(rows: pd.DataFrame) -> pd.Series:
    return rows["id"].map(lambda target: target.partition(".")[0]).rename("paper")


def within(values: Any, rows: Any) -> Any:
    """Whether values match. The slack is rounding's: 0.176 is within 0.001 of 0.175.

    Where the paper gives only a `bound`, such as "over 10", a value matches if it lies above it.
    """
    gap, is_bound = values - rows["published"], rows.get("bound") == "above"
    return np.where(is_bound, gap > 0, abs(gap) <= rows["tolerance"] * (1 + 1e-9))


def published_text(row: Mapping[str, Any]) -> str:
    """A row's published number, or its bound, as in "> 10"."""
    return f"{'> ' if row.get('bound') == 'above' else ''}{row['published']:g}"


def score(targets: pd.DataFrame, scores: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each target that was scored, in the targets' order.

    `z` is the gap over the published standard error or, where the paper prints none, over ours.
    The two estimates share most of their data, so their errors are not added.
    """
    numbers = dict.fromkeys(["replicated", "own_error", "literal"], float)
    ours = pd.DataFrame(list(scores), columns=["id", "note", *numbers])
    if len(bad := ours["id"][ours["id"].duplicated() | ~ours["id"].isin(targets["id"])]):
        raise DataError(f"Scored twice, or not in config/targets*.csv: {', '.join(bad)}.")
    rows = targets.merge(ours.astype({"id": str, **numbers}), on="id")
    rows["literal"] = rows["literal"].fillna(rows["replicated"])
    for status, values in ("status", rows["replicated"]), ("literal_status", rows["literal"]):
        cases = [values.isna(), within(values, rows)]
        rows[status] = np.select(cases, ["no-data", "match"], "differs")
    rows["gap_percent"] = 100 * (rows["replicated"] / rows["published"] - 1)
    rows["std_error"] = rows.get("std_error", rows["own_error"]).fillna(rows["own_error"])
    rows["z"] = (rows["replicated"] - rows["published"]) / rows["std_error"]
    rows = rows.reindex(columns=[*COLUMNS, *_FURTHER])
    return rows.astype(dict.fromkeys(_TEXTS, object)).fillna(_TEXTS)


def counts(scorecard: pd.DataFrame) -> pd.DataFrame:
    """By paper and counted kind, how many rows `match`, `differs` or have `no-data`."""
    rows = scorecard[scorecard["kind"].isin(COUNTED)]
    table = pd.crosstab([paper_of(rows), rows["kind"]], rows["status"])
    index = pd.MultiIndex.from_product(
        [paper_of(scorecard).unique(), COUNTED], names=["paper", "kind"]
    )
    return table.reindex(index=index, columns=["match", "differs", "no-data"], fill_value=0)


def with_expected(scorecard: pd.DataFrame, expected: pd.DataFrame) -> pd.DataFrame:
    """With our own `expected` value of each row, and whether this run `reproduced` it.

    Machines differ in their last digits, and solvers stop at a tolerance. So a row may move by a
    part in ten thousand, or by a hundredth of its tolerance.
    """
    values = expected.set_index("id")["replicated"].reindex(scorecard["id"])
    rows = scorecard.assign(expected=values.to_numpy())
    slack = np.maximum(1e-4 * rows["expected"].abs(), rows["tolerance"] / 100)
    same = (rows["replicated"] - rows["expected"]).abs() <= slack
    return rows.assign(reproduced=same.astype("boolean").where(rows["expected"].notna()))


def reproduction(scorecard: pd.DataFrame) -> str:
    """One sentence on whether the run gave the results that come with the project."""
    compared = scorecard.dropna(subset="reproduced") if "reproduced" in scorecard else scorecard[:0]
    if compared.empty:
        return ""
    moved = list(compared["id"][~compared["reproduced"].astype(bool)])
    if not moved:
        return (
            f"This run equals the project's reference run in all {len(compared)} scored rows. That "
            "checks the installation, and says nothing about agreement with the papers."
        )
    return (
        f"This run differs from the project's reference run in {len(moved)} of {len(compared)} "
        f"scored rows: {', '.join(moved[:5])}{', …' * (len(moved) > 5)}. Other settings, data or "
        "package versions would cause that."
    )


def movements(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The rows of both scorecards whose value moved by more than rounding."""
    rows = after.merge(before[["id", "replicated", "status"]], on="id", suffixes=("", "_before"))
    now, then = rows[["replicated", "replicated_before"]].to_numpy().T
    same = np.isclose(now, then, 1e-9, 0, equal_nan=True)
    return rows[~same].assign(change=lambda moved: moved["replicated"] - moved["replicated_before"])
