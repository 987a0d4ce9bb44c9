"""The step that joins the papers' parts of a baseline under one record."""

from pathlib import Path
from typing import Any

from spatialeq import __version__
from spatialeq.errors import DataError
from spatialeq.report.provenance import provenance
from spatialeq.storage import read_record, write_record
from spatialeq.toolkit.baseline import RECORD


def join_parts(name: str, parts: list[Path], behind: list[Path], data: str, record: Path) -> None:
    """`behind` has every file on the way to the `parts`. Of two files of a name, the first wins."""
    records = {part.name: read_record(part / RECORD) for part in parts}
    if len(years := {each["year"] for each in records.values()}) > 1:
        raise DataError(
            f"The parts of {name} are of different years, {sorted(years)}. Give --year."
        )
    joined: dict[str, Any] = {"files": {}, "parameters": {}, "options": {}}
    for each in reversed(records.values()):
        joined = {key: values | each[key] for key, values in joined.items()}
    notes = list(dict.fromkeys(note for each in records.values() for note in each["notes"]))
    tidy = (path for path in behind if "tidy" in path.parts and path.suffix == ".parquet")
    sources = provenance(
        {"data": data}, (read_record(p.with_suffix(".quality.json")) for p in tidy)
    )
    about = {
        "name": name,
        "year": years.pop(),
        "spatialeq": __version__,
        "synthetic": data == "demo",
        "parts": list(records),
    }
    write_record({**about, **joined, "notes": notes, "sources": sources["inputs"]}, record)
