"""One verdict for each numbered exhibit of a paper, however many of its numbers are scored."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq import DECLARED
from spatialeq.errors import DataError
from spatialeq.report.findings import SYNTHETIC
from spatialeq.report.scorecard import COUNTED, paper_of

Records = Iterable[Mapping[str, Any]]
REPRODUCED = "Reproduced"
PARTIAL = "Partial"
DIFFERS = "Differs"
DRAWN = "Drawn, not compared"
MISSING = "Missing"
RULE = (
    "An exhibit counts once. It is reproduced if all its scored numbers match and all the paper's "
    "statements about it that we test hold, partial if some do or a part is lacking, and differs "
    "if none does. One that is only drawn has no number or statement that we compare."
)
_COLUMNS = ["paper", "exhibit", "title", "anchor", "verdict", "literal_verdict", "evidence"]


def exhibit_of(row: Mapping[str, Any], exhibits: Records, rule: str = "") -> str:
    """The anchor of the exhibit that holds a row's number.

    That is the file which the row's `exhibit` names. A row that names none goes to the exhibit
    that its `where` names, or else to the first one of the `rule` that scored it.
    """

    def key(number: str) -> str:
        return re.sub(r"^(Fig|Sec|App|Eq)[a-z]*\.?", r"\1", number.capitalize()).casefold()

    exhibits, wanted = list(exhibits), key(row["where"])
    candidates = (
        [e for e in exhibits if "file" in e and Path(e["file"]).stem == row.get("exhibit")],
        [e for e in exhibits if e["number"] and wanted in map(key, e["number"].split(" and "))],
        [e for e in exhibits if e["rule"] == rule],
    )
    return next((str(found[0]["anchor"]) for found in candidates if found), "")


def exhibit_verdicts(
    scorecard: pd.DataFrame,
    sections: Mapping[str, list[dict[str, Any]]],
    checks: Records,
    benchmarks: Records,
    synthetic: bool,
) -> pd.DataFrame:
    """A row for each numbered exhibit. `checks` and `benchmarks` name their `paper`."""
    checks, benchmarks, rows = list(checks), list(benchmarks), []
    compared = scorecard[scorecard["kind"].isin(COUNTED) & scorecard["status"].ne("no-data")]
    for paper, exhibits in sections.items():
        scores = compared[paper_of(compared) == paper]
        anchors = pd.Series([exhibit_of(r, exhibits) for _, r in scores.iterrows()], scores.index)
        numbers = dict.fromkeys(e["number"] for e in exhibits if e["number"])
        said = [each for each in (*checks, *benchmarks) if each["paper"] == paper]
        if stray := [each["number"] for each in said if each["number"] not in numbers]:
            raise DataError(f"A step of {paper} speaks of {stray[0]}, which no step shows.")
        for number in numbers:
            parts = [e for e in exhibits if e["number"] == number]
            about = [each for each in said if each["number"] == number]
            own = scores[anchors.isin([e["anchor"] for e in parts])]
            row = _judge(own, [each for each in about if "holds" in each])
            if parts[0]["kind"] == "absent":
                row |= {"verdict": MISSING, "literal_verdict": MISSING, "cause": parts[0]["note"]}
            elif synthetic:
                row |= {"verdict": SYNTHETIC, "literal_verdict": SYNTHETIC}
                row |= {"evidence": "", "cause": ""}
            elif row["verdict"] in (PARTIAL, DIFFERS):
                row["cause"] = DECLARED[paper].get("causes", {}).get(number, row["cause"])
            row["benchmark"] = " ".join(each["text"] for each in about if "text" in each)
            rows.append({**parts[0], "paper": paper, "exhibit": number, **row})
    return pd.DataFrame(rows, columns=[*_COLUMNS, "cause", "benchmark"])


def _judge(scores: pd.DataFrame, checks: list[Mapping[str, Any]]) -> dict[str, str]:
    held = [check["holds"] for check in checks if check["holds"] is not None]
    is_whole = len(held) == len(checks)

    def verdict(status: str) -> str:
        agree = [*scores[status].eq("match"), *held]
        if not agree:
            return DRAWN if is_whole else PARTIAL
        return REPRODUCED if all(agree) and is_whole else PARTIAL if any(agree) else DIFFERS

    evidence = []
    if len(scores):
        evidence.append(
            f"numbers that match: {scores['status'].eq('match').sum()} of {len(scores)}"
        )
    if len(z := scores["z"].dropna()):
        evidence.append(f"within two standard errors: {z.abs().le(2).sum()} of {len(z)}")
    if held:
        evidence.append(f"statements that hold: {sum(held)} of {len(held)}")
    misses = [check["found"] for check in checks if not check["holds"]]
    misses += list(scores["note"][scores["status"] == "differs"])
    return {
        "verdict": verdict("status"),
        "literal_verdict": verdict("literal_status"),
        "evidence": "; ".join(evidence).capitalize(),
        "cause": next(iter(misses), ""),
    }


def exhibits_tally(verdicts: pd.DataFrame) -> str:
    """How many exhibits have each verdict, on our readings and on the papers' literal ones."""
    ours, literal = (verdicts[name].value_counts() for name in ("verdict", "literal_verdict"))
    compared = sum(ours.get(name, 0) for name in (REPRODUCED, PARTIAL, DIFFERS))
    if not compared:
        return ""
    now, then = (
        [n.get(name, 0) for name in (REPRODUCED, PARTIAL, DIFFERS)] for n in (ours, literal)
    )
    text = f"Of {compared} exhibits compared, {now[0]} are reproduced, {now[1]} partial and "
    text += f"{now[2]} different"
    if then != now:
        text += f"; under the literal readings, {then[0]}, {then[1]} and {then[2]}"
    missing = f", and {ours[MISSING]} missing" if MISSING in ours else ""
    return f"{text}. Another {ours.get(DRAWN, 0)} are only drawn{missing}."
