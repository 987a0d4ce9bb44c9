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
_KINDS = {"id": str, "note": str, "published": float, "replicated": float, "tolerance": float}
"""Stated, since a run that lost every paper has no rows to show them."""


def target_files() -> list[Path]:
    return [CONFIG / "targets.csv", *sorted(CONFIG.glob("targets-*.csv"))]


def read_targets(files: Iterable[Path] | None = None) -> pd.DataFrame:
    """The published numbers, paper by paper."""
    rows = pd.concat(map(pd.read_csv, files or target_files()), ignore_index=True)
    order = {paper: position for position, paper in enumerate(PAPERS)}
    return rows.iloc[np.argsort(paper_of(rows).map(order), kind="stable")]


def read_scorecard(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=_KINDS).fillna({"note": ""})


def paper_of(rows: pd.DataFrame) -> pd.Series:
    return rows["id"].map(lambda target: target.partition(".")[0]).rename("paper")


def within(values: Any, rows: Any) -> Any:
    """Whether values match. The slack is rounding's: 0.176 is within 0.001 of 0.175."""
    return abs(values - rows["published"]) <= rows["tolerance"] * (1 + 1e-9)


def score(targets: pd.DataFrame, scores: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each target that was scored, in the targets' order."""
    ours = pd.DataFrame(list(scores), columns=["id", "replicated", "note"])
    if len(bad := ours["id"][ours["id"].duplicated() | ~ours["id"].isin(targets["id"])]):
        raise DataError(f"Scored twice, or not in config/targets*.csv: {', '.join(bad)}.")
    rows = targets.merge(ours.astype({"id": str, "replicated": float}), on="id")
    close = within(rows["replicated"], rows)
    rows["status"] = np.select([rows["replicated"].isna(), close], ["no-data", "match"], "differs")
    rows["gap_percent"] = 100 * (rows["replicated"] / rows["published"] - 1)
    return rows.reindex(columns=[*COLUMNS, "kind", "expect", "gap_percent"])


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
        return f"This run reproduced all {len(compared)} of the project's expected results."
    return (
        f"This run did not reproduce {len(moved)} of the project's {len(compared)} expected "
        f"results: {', '.join(moved[:5])}{', …' * (len(moved) > 5)}. Other settings, data or "
        "package versions would cause that."
    )


def movements(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The rows of both scorecards whose value moved by more than rounding."""
    rows = after.merge(before[["id", "replicated", "status"]], on="id", suffixes=("", "_before"))
    now, then = rows[["replicated", "replicated_before"]].to_numpy().T
    same = np.isclose(now, then, 1e-9, 0, equal_nan=True)
    return rows[~same].assign(change=lambda moved: moved["replicated"] - moved["replicated_before"])
