"""The last steps of the workflow: scorecard, provenance and report."""

from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.packages import numerical_versions, version_changes
from spatialeq.report.page import collect_exhibits, render
from spatialeq.report.provenance import provenance
from spatialeq.report.scorecard import movements, score
from spatialeq.report.tables import write_csv
from spatialeq.storage import read_record, read_table, write_record, write_table, write_text


def write_scorecard(sheets: list[Path], targets: list[Path], scorecard: Path) -> None:
    scores = [row for sheet in sheets for row in read_record(sheet)["scores"]]
    write_csv(score(pd.concat(map(pd.read_csv, targets)), scores), scorecard)


def write_provenance(notes: list[Path], config: dict[str, Any], record: Path) -> None:
    write_record(provenance(config, map(read_record, notes)), record)


def write_report(
    scorecard: Path, record: Path, sheets: list[Path], notes: list[Path], page: Path, history: Path
) -> None:
    """`history` keeps each row's last value. It is no output, which Snakemake would delete."""
    scores = pd.read_csv(scorecard, dtype={"id": str, "note": str}).fillna({"note": ""})
    before = read_table(history) if history.exists() else None
    moved = None if before is None else movements(before, scores)
    quality = [read_record(note) for note in notes]
    earlier = {} if before is None else before.attrs.get("packages", {})
    upgrades = version_changes(earlier, numerical_versions())
    sections = collect_exhibits(sheets)
    write_text(render(scores, moved, sections, quality, read_record(record), upgrades), page)
    latest = pd.concat([before, scores]).drop_duplicates("id", keep="last")
    latest.attrs = {"packages": numerical_versions()}
    write_table(latest, history)
