"""What ties a run's numbers together: findings, caveats, and the way from a row to its files."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.report.exhibit_verdicts import exhibits_tally
from spatialeq.report.findings import SYNTHETIC, VALUES, findings_tally
from spatialeq.report.scorecard import counts, paper_of, published_text, reproduction
from spatialeq.report.tables import display
from spatialeq.storage import read_record

_KINDS = {"estimate": "estimates from raw files", "solution": "solutions at the paper's parameters"}
_VERDICTS = ["paper", "verdict", "literal_verdict"]


@dataclass(frozen=True)
class Story:
    results: Path | None = None
    findings: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["id", "verdict"]))
    fragility: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["id"]))
    caveats: Mapping[str, list[str]] = field(default_factory=dict)
    scored_by: Mapping[str, str] = field(default_factory=dict)
    """The rule behind each row of the scorecard."""
    raw_files: Mapping[str, list[str]] = field(default_factory=dict)
    """Those behind each rule."""
    verdicts: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=_VERDICTS))
    """One for each numbered exhibit."""
    since: pd.DataFrame = field(default_factory=lambda: pd.DataFrame(columns=["id"]))
    checks: list[dict[str, Any]] = field(default_factory=list)
    notice: str = ""
    """On the settings that are not the defaults."""


def gathered(sheets: Iterable[Path], part: str) -> list[dict[str, Any]]:
    """One part of all the sheets' records. Each entry gets the `paper` of its sheet."""
    return [
        {**entry, "paper": path.parents[1].name}
        for path in sheets
        for entry in read_record(path).get(part, [])
    ]


def read_story(results: Path, sheets: Iterable[Path], lineage: Mapping[str, list[str]]) -> Story:
    caveats: dict[str, list[str]] = {}
    scored_by: dict[str, str] = {}
    raw_files, sheets = {}, list(sheets)
    for path in sheets:
        record, said = read_record(path), caveats.setdefault(path.parents[1].name, [])
        said += [text for text in record.get("caveats", []) if text not in said]
        scored_by |= {row["id"]: record["rule"] for row in record["scores"]}
        if (record["exhibits"] or record["scores"]) and path.parents[1].name != "summary":
            raw_files[record["rule"]] = lineage.get(str(path), [])
    findings, fragility, verdicts, since = (
        _read_summary(results / f"summary/tables/{name}.csv")
        for name in ("findings", "fragility", "exhibits", "years_since")
    )
    checks = gathered(sheets, "checks")
    return Story(
        results, findings, fragility, caveats, scored_by, raw_files, verdicts, since, checks
    )


def _read_summary(path: Path) -> pd.DataFrame:
    """A table whose empty texts are empty, and not NaN."""
    texts = "cause", "beside", "basis", "bound", "benchmark", "evidence", "note"
    return pd.read_csv(path, dtype=dict.fromkeys(texts, str)).fillna(dict.fromkeys(texts, ""))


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


def headline(story: Story, paper: str | None = None) -> str:
    """The count of findings and of exhibits, for one paper or for all."""
    findings, verdicts = story.findings, story.verdicts
    if paper:
        findings = findings[paper_of(findings) == paper]
        verdicts = verdicts[verdicts["paper"] == paper]
    return f"{findings_tally(findings)} {exhibits_tally(verdicts)}".strip()


def row_counts(scorecard: pd.DataFrame) -> str:
    """The count of rows on both readings, with the reason not to lean on it."""
    literal = tally(scorecard.assign(status=scorecard["literal_status"]))
    if not literal:
        return ""
    return (
        f"By rows, {tally(scorecard)} Under the papers' literal readings, {literal} Rows are not "
        "independent: one calibration or one miss can fill a whole table."
    )


def in_words(finding: Mapping[str, Any]) -> str:
    """A finding's numbers, as in "published 20; ours 21.6 at the paper's parameters"."""
    phrases = "at the paper's parameters", "on our own estimates"
    given = zip((finding[name] for name in VALUES), phrases, strict=True)
    ours = " and ".join(f"{display(x)} {how}" for x, how in given if not pd.isna(x))
    if finding["verdict"] == SYNTHETIC:
        ours += ", all synthetic"
    return f"published {published_text(finding)}; ours {ours}"


def plain_summary(scorecard: pd.DataFrame, story: Story) -> str:
    """What a run prints at its end."""
    closing = filter(None, [headline(story), story.notice, reproduction(scorecard)])
    return "\n".join([*findings_in_lines(story.findings), *closing, ""])


def findings_in_lines(findings: pd.DataFrame) -> list[str]:
    lines: list[Any] = []
    for paper, rows in findings.groupby(paper_of(findings), sort=False):
        lines.append(paper)
        for row in rows.to_dict("records"):
            lines += [f"  {row['finding']}", f"    {row['verdict']} ({in_words(row)})."]
    return lines
