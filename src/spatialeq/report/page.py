"""The report: one self-contained HTML page."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq import DECLARED, TARGETS
from spatialeq.report.findings import RULE
from spatialeq.report.html_kit import fill
from spatialeq.report.scorecard import paper_of, reproduction
from spatialeq.report.story import Story, exhibit_of, in_words, tally
from spatialeq.storage import read_record

SECTIONS = {**TARGETS, "comparison": "Across the papers"}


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
    scores, findings = _by_paper(scorecard), _by_paper(story.findings)
    choices = {
        target: [
            (title, rows.to_dict("records")) for title, rows in own.groupby("choice", sort=False)
        ]
        for target, own in story.fragility.groupby("id")
    }
    for paper, rows in scores.items():
        for row in rows:
            row["rule"] = story.scored_by.get(row["id"], "")
            row["exhibit"] = exhibit_of(row, sections.get(paper, []), row["rule"])
    return fill(
        Path(__file__).with_name("report.html"),
        titles=SECTIONS,
        declared=DECLARED,
        scores=scores,
        findings=findings,
        choices=choices,
        tallies={paper: tally(scorecard, paper) for paper in (None, *scores)},
        reproduction=reproduction(scorecard),
        rule_of_verdicts=RULE,
        in_words=in_words,
        story=story,
        moved=None if moved is None else moved.to_dict("records"),
        sections=sections,
        notes=notes,
        provenance=provenance,
        upgrades=list(upgrades),
    )


def _by_paper(rows: pd.DataFrame) -> dict[str, list[dict[str, Any]]]:
    return {
        paper: own.to_dict("records") for paper, own in rows.groupby(paper_of(rows), sort=False)
    }
