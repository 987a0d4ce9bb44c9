"""Set each replicated number beside the published one. This is the only reader of the latter."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.errors import DataError

COLUMNS = ["id", "where", "quantity", "published", "replicated", "tolerance", "status", "note"]


def score(targets: pd.DataFrame, scores: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """A row for each target that was scored, in the targets' order."""
    ours = pd.DataFrame(list(scores), columns=["id", "replicated", "note"])
    if len(bad := ours["id"][ours["id"].duplicated() | ~ours["id"].isin(targets["id"])]):
        raise DataError(f"Scored twice, or not in config/targets.csv: {', '.join(bad)}.")
    rows = targets.merge(ours.astype({"id": str, "replicated": float}), on="id")
    # The slack is rounding's: 0.176 is within 0.001 of 0.175.
    close = (rows["replicated"] - rows["published"]).abs() <= rows["tolerance"] * (1 + 1e-9)
    rows["status"] = np.select([rows["replicated"].isna(), close], ["no-data", "match"], "differs")
    return rows[COLUMNS]


def movements(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """The rows of both scorecards whose value moved by more than rounding."""
    rows = after.merge(before[["id", "replicated", "status"]], on="id", suffixes=("", "_before"))
    same = np.isclose(rows["replicated"], rows["replicated_before"], 1e-9, 0, equal_nan=True)
    return rows[~same].assign(change=lambda moved: moved["replicated"] - moved["replicated_before"])
