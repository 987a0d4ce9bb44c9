"""The last steps of the workflow: scorecard, provenance and report."""

from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.packages import numerical_versions, version_changes
from spatialeq.report.findings import RULE, findings_table
from spatialeq.report.fragility import draw_fragility, fragility_table
from spatialeq.report.overview import draw_overview
from spatialeq.report.page import collect_exhibits, render
from spatialeq.report.provenance import provenance
from spatialeq.report.scorecard import (
    COLUMNS,
    movements,
    paper_of,
    read_scorecard,
    read_targets,
    score,
    with_expected,
)
from spatialeq.report.sheet import Sheet
from spatialeq.report.story import plain_summary, read_story
from spatialeq.report.tables import write_csv
from spatialeq.storage import read_record, read_table, write_record, write_table, write_text


def write_scorecard(
    sheets: list[Path], targets: list[Path], expected: Path, synthetic: bool, scorecard: Path
) -> None:
    rows = score(read_targets(targets), _gathered(sheets, "scores"))
    write_csv(rows if synthetic else with_expected(rows, pd.read_csv(expected)), scorecard)


def write_summary(scorecard: Path, sheets: list[Path], papers: list[str], sheet: Sheet) -> None:
    """The findings, the picture of all numbers, and how fragile they are."""
    scores = read_scorecard(scorecard)
    findings = findings_table(scores, _gathered(sheets, "findings"), sheet.synthetic)
    sheet.table("findings", findings, title="The papers' main findings", note=RULE, digits=4)
    title = "Every number: ours over the published one"
    sheet.figure("all_numbers", draw_overview(scores), scores.drop(columns="note"), title=title)
    table = fragility_table(scores, _gathered(sheets, "choices"), list(findings["id"]))
    sheet.table("fragility", table, title="Each option of each open choice", digits=4)
    for paper in papers:
        own = table[paper_of(table) == paper]
        title = f"How the differences and findings of {paper} move over its open choices"
        sheet.figure(f"fragility_{paper}", draw_fragility(own, sheet.synthetic), own, title=title)


def _gathered(sheets: list[Path], part: str) -> list[Any]:
    return [row for sheet in sheets for row in read_record(sheet).get(part, [])]


def write_provenance(notes: list[Path], config: dict[str, Any], record: Path) -> None:
    write_record(provenance(config, map(read_record, notes)), record)


def write_report(
    scorecard: Path,
    record: Path,
    sheets: list[Path],
    notes: list[Path],
    page: Path,
    digest: Path,
    contents: Path,
    exhibits: list[Path],
    history: Path,
    lineage: dict[str, list[str]],
) -> None:
    """`history` keeps each row's last value. It is no output, which Snakemake would delete.

    `lineage` has the raw files behind each sheet.
    """
    scores, story = read_scorecard(scorecard), read_story(page.parent, sheets, lineage)
    before = read_table(history) if history.exists() else None
    moved = None if before is None else movements(before, scores)
    earlier = {} if before is None else before.attrs.get("packages", {})
    upgrades = version_changes(earlier, numerical_versions())
    quality, sections = [read_record(note) for note in notes], collect_exhibits(sheets)
    write_text(render(scores, moved, sections, quality, read_record(record), upgrades, story), page)
    write_text(plain_summary(scores, story.findings), digest)
    files = (page, digest, contents, scorecard, record, *exhibits)
    write_record({"files": [path.relative_to(page.parent).as_posix() for path in files]}, contents)
    latest = pd.concat([before, scores[COLUMNS]]).drop_duplicates("id", keep="last")
    latest.attrs = {"packages": numerical_versions()}
    write_table(latest, history)
