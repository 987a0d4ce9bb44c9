"""Each paper's main findings, with a verdict computed from the numbers beside it."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import pandas as pd

from spatialeq import DECLARED
from spatialeq.errors import DataError
from spatialeq.report.scorecard import within

VALUES = ["paper_parameters", "own_estimates"]
HOLDS, AT_THEIRS, AT_OURS = "Holds", "Holds at the paper's parameters", "Holds on our estimates"
OTHER_SIZE = "Same sign, other size"
FAILS = "Does not hold"
SYNTHETIC = "No verdict: synthetic data"
RULE = (
    "A verdict is on the number, not the sentence. It holds if each of our values is within the "
    "scorecard's tolerance of the published one; if only one is, the verdict says which. "
    "Where the paper gives a bound, the value must lie beyond it. Tolerances were set after trial "
    "runs."
)


def verdict(row: Mapping[str, Any]) -> str:
    """From `published`, `tolerance`, and those of `VALUES` that are not NaN."""
    given = {name: row[name] for name in VALUES if not math.isnan(row[name])}
    close = [name for name, value in given.items() if within(value, row)]
    if len(close) == len(given):
        return HOLDS
    if close:
        return AT_THEIRS if close == ["paper_parameters"] else AT_OURS
    if row.get("bound") == "above":
        return FAILS
    return OTHER_SIZE if all(value * row["published"] > 0 for value in given.values()) else FAILS


def findings_table(
    scorecard: pd.DataFrame, reported: Iterable[Mapping[str, Any]], synthetic: bool
) -> pd.DataFrame:
    """A row for each finding in a paper.toml that the run `reported`."""
    values: dict[str, dict[str, float]] = {}
    remarks: dict[str, str] = {}
    for each in reported:
        remarks[each["id"]] = each.get("beside") or remarks.get(each["id"], "")
        values.setdefault(each["id"], {}).update({k: each[k] for k in VALUES if k in each})
    claims = {k: v for paper in DECLARED.values() for k, v in paper.get("findings", {}).items()}
    if unknown := sorted(set(values) - set(claims)):
        raise DataError(f"{unknown[0]} is not among the findings in its paper's paper.toml.")
    scored, rows = scorecard.set_index("id"), []
    for target in (t for t in claims if values.get(t) and t in scored.index):
        row = {**scored.loc[target], **dict.fromkeys(VALUES, math.nan), **values[target]}
        outcome = SYNTHETIC if synthetic else verdict(row)
        causes = DECLARED[target.partition(".")[0]].get("causes", {})
        row["cause"] = "" if outcome in (HOLDS, SYNTHETIC) else causes.get(target, row["note"])
        words = {"finding": claims[target], "verdict": outcome, "beside": remarks[target]}
        rows.append({**row, "id": target, **words})
    columns = ["id", "finding", "quantity", "published", "tolerance", *VALUES, "verdict"]
    return pd.DataFrame(rows, columns=[*columns, "cause", "beside", "basis", "bound"])


def changed_settings_note(changed: Sequence[str]) -> str:
    """What a reader of the verdicts must know if any settings are not the defaults; else empty."""
    if not changed:
        return ""
    return (
        f"These settings are not the defaults: {'; '.join(changed)}. Where they change a parameter "
        'or a reading, the numbers at "the paper\'s parameters" and "read literally" follow them '
        "too. The causes of misses were written for the defaults. Scored rows and verdicts keep to "
        "the papers' own years and experiments, so they may differ from an exhibit's numbers."
    )


def findings_tally(findings: pd.DataFrame) -> str:
    """How many findings have each verdict, as a sentence. Empty for the demo."""
    phrases = {
        HOLDS: "on every calibration tried",
        AT_THEIRS: "only at the paper's parameters",
        AT_OURS: "only on our estimates",
        OTHER_SIZE: "in sign but not in size",
        FAILS: "not at all",
    }
    found = findings["verdict"].value_counts()
    parts = [f"{found[name]} {phrase}" for name, phrase in phrases.items() if name in found]
    if not parts:
        return ""
    return f"Of {len(findings)} findings, {', '.join(parts).replace(' ', ' hold ', 1)}."
