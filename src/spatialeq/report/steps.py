"""The last steps of the workflow: scorecard, provenance and report."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.packages import numerical_versions, version_changes
from spatialeq.report import exhibit_verdicts, years_since
from spatialeq.report.findings import RULE, changed_settings_note, findings_table, findings_tally
from spatialeq.report.fragility import draw_fragility, fragility_table
from spatialeq.report.overview import draw_overview
from spatialeq.report.page import collect_exhibits, render, render_findings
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
from spatialeq.report.story import findings_in_lines, gathered, plain_summary, read_story
from spatialeq.report.tables import write_csv
from spatialeq.storage import read_record, read_table, write_record, write_table, write_text


def write_findings(
    sheets: list[Path],
    targets: list[Path],
    synthetic: bool,
    changed: list[str],
    page: Path,
    digest: Path,
) -> None:
    """The verdicts on the main findings, which need not wait for the other exhibits."""
    published = read_targets(targets).assign(note="")
    findings = findings_table(published, gathered(sheets, "findings"), synthetic)
    notice = changed_settings_note(changed)
    write_text(render_findings(findings, synthetic, notice), page)
    lines = filter(None, [*findings_in_lines(findings), findings_tally(findings), notice])
    write_text("\n".join([*lines, ""]), digest)


def write_scorecard(
    sheets: list[Path], targets: list[Path], expected: Path, synthetic: bool, scorecard: Path
) -> None:
    rows = score(read_targets(targets), gathered(sheets, "scores"))
    write_csv(rows if synthetic else with_expected(rows, pd.read_csv(expected)), scorecard)


def write_summary(scorecard: Path, sheets: list[Path], papers: list[str], sheet: Sheet) -> None:
    """The verdicts, the picture of all numbers, and how fragile they are."""
    scores = read_scorecard(scorecard)
    findings = findings_table(scores, gathered(sheets, "findings"), sheet.synthetic)
    sheet.table("findings", findings, title="The papers' main findings", note=RULE, digits=4)
    said = gathered(sheets, "checks"), gathered(sheets, "benchmarks")
    verdicts = exhibit_verdicts.exhibit_verdicts(
        scores, collect_exhibits(sheets), *said, sheet.synthetic
    )
    sheet.table("exhibits", verdicts, title="A verdict on each exhibit", note=exhibit_verdicts.RULE)
    later = years_since.since_table(findings, gathered(sheets, "later"), sheet.synthetic)
    sheet.table("years_since", later, title="The findings on later years", note=years_since.RULE)
    title = "Every number: ours over the published one"
    sheet.figure("all_numbers", draw_overview(scores), scores.drop(columns="note"), title=title)
    table = fragility_table(scores, gathered(sheets, "choices"), list(findings["id"]))
    sheet.table("fragility", table, title="Each option of each open choice", digits=4)
    for paper in papers:
        own = table[paper_of(table) == paper]
        title = f"How the differences and findings of {paper} move over its open choices"
        sheet.figure(f"fragility_{paper}", draw_fragility(own, sheet.synthetic), own, title=title)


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
    changed: Sequence[str] = (),
) -> None:
    """`history` keeps each row's last value. It is no output, which Snakemake would delete.

    `lineage` has the raw files behind each sheet.
    """
    scores, story = read_scorecard(scorecard), read_story(page.parent, sheets, lineage)
    story = replace(story, notice=changed_settings_note(changed))
    try:
        before = read_table(history) if history.exists() else None
    except InputError:
        warnings.warn(f"{history} cannot be read, so no earlier run is compared.", stacklevel=1)
        before = None
    moved = None if before is None else movements(before, scores)
    earlier = {} if before is None else before.attrs.get("packages", {})
    upgrades = version_changes(earlier, numerical_versions())
    quality, sections = [read_record(note) for note in notes], collect_exhibits(sheets)
    write_text(render(scores, moved, sections, quality, read_record(record), upgrades, story), page)
    write_text(plain_summary(scores, story), digest)
    files = (page, digest, contents, scorecard, record, *exhibits)
    write_record({"files": [path.relative_to(page.parent).as_posix() for path in files]}, contents)
    latest = pd.concat([before, scores[COLUMNS]]).drop_duplicates("id", keep="last")
    latest.attrs = {"packages": numerical_versions()}
    write_table(latest, history)
