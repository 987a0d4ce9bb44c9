"""Each paper's main findings, with a verdict computed from the numbers beside it."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from spatialeq import DECLARED
from spatialeq.errors import DataError
from spatialeq.report.scorecard import within

VALUES = ["paper_parameters", "own_estimates"]
HOLDS, AT_THEIRS, AT_OURS = "Holds", "Holds at the paper's parameters", "Holds on our estimates"
OTHER_SIZE, FAILS, SYNTHETIC = (
    "Same sign, other size",
    "Does not hold",
    "No verdict: synthetic data",
)
RULE = (
    "A verdict is on the number, not the sentence. It holds if each of our values is within the "
    "scorecard's tolerance of the published one; if only one is, the verdict says which. "
    "Tolerances were set after trial runs. At ∞, growth outruns discounting."
)


def verdict(row: Mapping[str, Any]) -> str:
    """From `published`, `tolerance`, and those of `VALUES` that are not NaN."""
    given = {name: row[name] for name in VALUES if not math.isnan(row[name])}
    close = [name for name, value in given.items() if within(value, row)]
    if len(close) == len(given):
        return HOLDS
    if close:
        return AT_THEIRS if close == ["paper_parameters"] else AT_OURS
    return OTHER_SIZE if all(value * row["published"] > 0 for value in given.values()) else FAILS


def findings_table(
    scorecard: pd.DataFrame, reported: Iterable[Mapping[str, Any]], synthetic: bool
) -> pd.DataFrame:
    """A row for each finding in a paper.toml that the run `reported`."""
    values: dict[str, dict[str, float]] = {}
    for each in reported:
        values.setdefault(each["id"], {}).update({k: each[k] for k in VALUES if k in each})
    claims = {k: v for paper in DECLARED.values() for k, v in paper.get("findings", {}).items()}
    if unknown := sorted(set(values) - set(claims)):
        raise DataError(f"{unknown[0]} is not among the findings in its paper's paper.toml.")
    scored, rows = scorecard.set_index("id"), []
    for target in (t for t in claims if values.get(t) and t in scored.index):
        row = {**scored.loc[target], **dict.fromkeys(VALUES, math.nan), **values[target]}
        rows.append(
            {
                **row,
                "id": target,
                "finding": claims[target],
                "verdict": SYNTHETIC if synthetic else verdict(row),
            }
        )
    columns = ["id", "finding", "quantity", "published", "tolerance", *VALUES, "verdict"]
    return pd.DataFrame(rows, columns=columns)
