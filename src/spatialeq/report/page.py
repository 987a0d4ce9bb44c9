"""The report: one self-contained HTML page."""

import base64
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from spatialeq import PAPERS
from spatialeq.report.tables import display
from spatialeq.storage import read_record

SECTIONS = {**PAPERS, "comparison": "Across the papers"}


def collect_exhibits(sheets: Iterable[Path]) -> dict[str, list[dict[str, Any]]]:
    """Each section's exhibits in its paper's order, with the rule and the path of each."""
    sections: dict[str, list[dict[str, Any]]] = {}
    for path in sheets:
        record, folder = read_record(path), path.parents[1]
        for exhibit in record["exhibits"]:
            placed = {**exhibit, "rule": record["rule"], "path": folder / exhibit.get("file", "")}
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
) -> str:
    """The page. `moved` is None if there was no previous run, and `upgrades` came since."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"number": lambda value: display(value, 4), "embedded": _embedded}
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    papers = scorecard["id"].str.partition(".")[0] if len(scorecard) else []
    return environment.from_string(template).render(
        titles=SECTIONS,
        scores={
            paper: rows.to_dict("records") for paper, rows in scorecard.groupby(papers, sort=False)
        },
        moved=None if moved is None else moved.to_dict("records"),
        sections=sections,
        notes=notes,
        provenance=provenance,
        upgrades=list(upgrades),
    )


def _embedded(path: Path) -> str:
    return f"data:image/{path.suffix[1:]};base64,{base64.b64encode(path.read_bytes()).decode()}"
