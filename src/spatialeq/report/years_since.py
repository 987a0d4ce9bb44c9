"""Whether each finding holds on the years after its paper's sample."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from spatialeq.report.findings import FAILS, HOLDS, OTHER_SIZE, SYNTHETIC

UNDECIDED = "Cannot be told from the benchmark"
RULE = (
    "Each value is measured on the later years alone. A finding holds if the value lies within two "
    "standard errors of what the finding implies, and further than that from the naive benchmark. "
    "A value without an error is held to the scorecard's tolerance. A value further off that has "
    "the implied sign, and differs from zero, is of another size; the benchmark may then be closer."
)
_NUMBERS = ["implied", "value", "error", "naive"]
_COLUMNS = ["id", "finding", "years", "measure", *_NUMBERS, "bound", "benchmark", "verdict", "note"]


def verdict(row: Mapping[str, Any]) -> str:
    """From `value`, `implied`, `bound`, `naive`, and the `error` or else the `tolerance`."""
    margin = row["tolerance"] if math.isnan(row["error"]) else 2 * row["error"]
    gap = row["value"] - row["implied"]
    agrees = {"above": -gap, "below": gap, "": abs(gap)}[row["bound"]] <= margin
    if agrees:
        return UNDECIDED if abs(row["value"] - row["naive"]) <= margin else HOLDS
    same_sign = row["value"] * row["implied"] > 0 and abs(row["value"]) > margin
    return OTHER_SIZE if same_sign and not row["bound"] else FAILS


def since_table(
    findings: pd.DataFrame, tests: Iterable[Mapping[str, Any]], synthetic: bool
) -> pd.DataFrame:
    """A row for each of the `tests` of `Sheet.since`, in the order of the findings."""
    tests, rows = list(tests), []
    for finding in findings.to_dict("records"):
        for test in (each for each in tests if each["id"] == finding["id"]):
            row = {**finding, **dict.fromkeys(_NUMBERS, math.nan), **test}
            if "value" in test and "implied" not in test:
                row |= {"implied": finding["published"], "bound": finding["bound"]}
            row["verdict"] = SYNTHETIC if synthetic else test["withheld"] or verdict(row)
            rows.append(row)
    return pd.DataFrame(rows, columns=_COLUMNS)
