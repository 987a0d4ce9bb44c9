"""The step behind every ingestion rule: raw files in, a tidy table and its quality note out."""

from pathlib import Path
from typing import Any

from spatialeq.storage import sha256, write_record, write_table
from spatialeq.workflow.runner import resolve


def ingest(table: str, raw: list[Path], tidy: Path, note: Path, recipe: dict[str, Any]) -> None:
    reading = resolve(recipe["reader"])(*raw, **recipe["options"])
    write_table(reading.table, tidy)
    hashes = {file: sha256(path) for file, path in zip(recipe["files"], raw, strict=True)}
    write_record({"table": table, "files": hashes, **reading.quality()}, note)
