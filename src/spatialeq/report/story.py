"""What ties a run's numbers together: findings, caveats, and the way from a row to its files."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.report.findings import SYNTHETIC, VALUES
from spatialeq.report.scorecard import counts, paper_of, reproduction
from spatialeq.report.tables import display
from spatialeq.storage import read_record

_KINDS = {"estimate": "estimates from raw files", "solution": "solutions at the paper's parameters"}


@dataclass(frozen=True)
class Story:
    results: Path | None = None
    findings: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["id"]))
    fragility: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["id"]))
    caveats: Mapping[str, list[str]] = field(default_factory=dict)
    scored_by: Mapping[str, str] = field(default_factory=dict)
    """The rule behind each row of the scorecard."""
    raw_files: Mapping[str, list[str]] = field(default_factory=dict)
    """Those behind each rule."""


def read_story(results: Path, sheets: Iterable[Path], lineage: Mapping[str, list[str]]) -> Story:
    caveats: dict[str, list[str]] = {}
    scored_by: dict[str, str] = {}
    raw_files = {}
    for path in sheets:
        record, said = read_record(path), caveats.setdefault(path.parents[1].name, [])
        said += [text for text in record.get("caveats", []) if text not in said]
        scored_by |= {row["id"]: record["rule"] for row in record["scores"]}
        if (record["exhibits"] or record["scores"]) and path.parents[1].name != "summary":
            raw_files[record["rule"]] = lineage.get(str(path), [])
    tables = (
        pd.read_csv(results / f"summary/tables/{name}.csv") for name in ("findings", "fragility")
    )
    findings, fragility = tables
    return Story(results, findings, fragility, caveats, scored_by, raw_files)


def exhibit_of(row: Mapping[str, Any], exhibits: list[dict[str, Any]], rule: str) -> str:
    """The anchor of the exhibit that a row's `where` names, or else of its rule's first one."""

    def key(number: str) -> str:
        return re.sub(r"^(Fig|Sec|App|Eq)[a-z]*\.?", r"\1", number.capitalize()).casefold()

    wanted = key(row["where"])
    named = (e for e in exhibits if e["number"] and wanted in map(key, e["number"].split(" and ")))
    beside = (e for e in exhibits if e["rule"] == rule)
    return str(next(named, next(beside, {})).get("anchor", ""))


def tally(scorecard: pd.DataFrame, paper: str | None = None) -> str:
    """How many counted rows match, as a sentence. Empty if none could be compared."""
    table = counts(scorecard[paper_of(scorecard) == paper] if paper else scorecard)
    sums = table.groupby("kind").sum()
    whose = {"solution": _KINDS["solution"].replace("paper's", "papers'")} if paper is None else {}
    parts = [
        f"{row['match']} of {row['match'] + row['differs']} {(_KINDS | whose)[kind]}"
        for kind, row in sums.iterrows()
        if row["match"] + row["differs"]
    ]
    return f"{' and '.join(parts)} match." if parts else ""


def in_words(finding: Mapping[str, Any]) -> str:
    """A finding's numbers, as in "published 20; ours 21.6 at the paper's parameters"."""
    phrases = "at the paper's parameters", "on our own estimates"
    given = zip((finding[name] for name in VALUES), phrases, strict=True)
    ours = " and ".join(f"{display(x)} {how}" for x, how in given if not pd.isna(x))
    if finding["verdict"] == SYNTHETIC:
        ours += ", all synthetic"
    return f"published {finding['published']:g}; ours {ours}"


def plain_summary(scorecard: pd.DataFrame, findings: pd.DataFrame) -> str:
    """What a run prints at its end."""
    lines = []
    for paper, rows in findings.groupby(paper_of(findings), sort=False):
        lines.append(paper)
        for row in rows.to_dict("records"):
            lines += [f"  {row['finding']}", f"    {row['verdict']} ({in_words(row)})."]
    return "\n".join([*lines, *filter(None, [tally(scorecard), reproduction(scorecard)]), ""])
