"""The report: one self-contained HTML page."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq import DECLARED, TARGETS
from spatialeq.report import exhibit_verdicts, years_since
from spatialeq.report.exhibit_verdicts import exhibit_of
from spatialeq.report.findings import RULE, findings_tally
from spatialeq.report.html_kit import fill
from spatialeq.report.scorecard import paper_of, published_text, reproduction
from spatialeq.report.story import Story, headline, in_words, row_counts
from spatialeq.report.tables import csv_text
from spatialeq.storage import read_record

SECTIONS = {**TARGETS, "comparison": "Across the papers"}
MOST_EMBEDDED = 24_000
"""The characters of a figure's numbers, beyond which they stay in their own file."""


def collect_exhibits(sheets: Iterable[Path]) -> dict[str, list[dict[str, Any]]]:
    """Each section's exhibits in its paper's order, with the rule and the path of each."""
    sections: dict[str, list[dict[str, Any]]] = {}
    for path in sheets:
        record, folder = read_record(path), path.parents[1]
        for exhibit in record["exhibits"]:
            placed = {**exhibit, "rule": record["rule"], "path": folder / exhibit.get("file", "")}
            stem = placed["path"].name if "file" in exhibit else exhibit["number"]
            placed["anchor"] = re.sub(r"\W+", "-", f"{folder.name} {stem}").lower()
            sections.setdefault(folder.name, []).append(placed)
    return {name: sorted(sections[name], key=_order) for name in SECTIONS if name in sections}


def _order(exhibit: Mapping[str, Any]) -> tuple[Any, ...]:
    """The main text's figures and tables, then the appendices', then our own as they came."""
    found = re.match(r"(\w+) ([A-Z]?)\.?([\d.]*)", exhibit["number"])
    if not found:
        return (True,)
    kind, appendix, digits = found.groups()
    numbers = [int(part) for part in digits.split(".") if part]
    return False, not kind.startswith(("Fig", "Tab")), appendix, kind[:3], numbers


def render(
    scorecard: pd.DataFrame,
    moved: pd.DataFrame | None,
    sections: Mapping[str, list[dict[str, Any]]],
    notes: Iterable[Mapping[str, Any]],
    provenance: Mapping[str, Any],
    upgrades: Iterable[str] = (),
    story: Story | None = None,
) -> str:
    """The page. `moved` is None if there was no previous run, and `upgrades` came since."""
    story = story or Story()
    scores = _by_paper(scorecard)
    choices = {
        target: [
            (title, rows.to_dict("records")) for title, rows in own.groupby("choice", sort=False)
        ]
        for target, own in story.fragility.groupby("id")
    }
    held: dict[str, list[dict[str, Any]]] = {}
    for paper, rows in scores.items():
        for row in rows:
            row["rule"] = story.scored_by.get(row["id"], "")
            row["exhibit"] = exhibit_of(row, sections.get(paper, []), row["rule"])
            held.setdefault(row["exhibit"], []).append(row)
    return fill(
        Path(__file__).with_name("report.html"),
        **_of_findings(story.findings, story.notice),
        declared=DECLARED,
        scores=scores,
        choices=choices,
        held=held,
        verdicts={
            paper: own.to_dict("records")
            for paper, own in story.verdicts.groupby("paper", sort=False)
        },
        since=_by_paper(story.since),
        tallies={paper: headline(story, paper) for paper in (None, *scores)},
        row_counts=row_counts(scorecard),
        rule_of_exhibits=exhibit_verdicts.RULE,
        rule_of_years=years_since.RULE,
        numbers_of=_numbers_of,
        reproduction=reproduction(scorecard),
        in_words=in_words,
        story=story,
        moved=None if moved is None else moved.to_dict("records"),
        sections=sections,
        notes=notes,
        provenance=provenance,
        upgrades=list(upgrades),
    )


def render_findings(findings: pd.DataFrame, synthetic: bool, notice: str = "") -> str:
    """The report's first table, as a page of its own."""
    about = {"alone": True, "synthetic": synthetic, "tally": findings_tally(findings)}
    return fill(
        Path(__file__).with_name("findings.html"), **_of_findings(findings, notice), **about
    )


def _of_findings(findings: pd.DataFrame, notice: str) -> dict[str, Any]:
    return {
        "notice": notice,
        "titles": SECTIONS,
        "findings": _by_paper(findings),
        "published": lambda row: published_text(row).replace("-", "−"),
        "rule_of_verdicts": RULE,
    }


def _numbers_of(picture: Path) -> str:
    """The numbers behind a figure as CSV, to four digits. Empty if they are too many."""
    file = picture.with_suffix(".csv")
    if not file.exists() or not 1 < file.stat().st_size < 4 * MOST_EMBEDDED:
        return ""
    text = csv_text(pd.read_csv(file).drop(columns="data_set", errors="ignore"), digits=4)
    return text if len(text) <= MOST_EMBEDDED else ""


def _by_paper(rows: pd.DataFrame) -> dict[str, list[dict[str, Any]]]:
    return {
        paper: own.to_dict("records") for paper, own in rows.groupby(paper_of(rows), sort=False)
    }
