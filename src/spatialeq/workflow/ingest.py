"""The step behind every ingestion rule: raw files in, a tidy table and its quality note out."""

from pathlib import Path
from typing import Any

from spatialeq.errors import InputError, SpatialeqError
from spatialeq.retrieval.contents import open_source
from spatialeq.retrieval.shelves import Shelves
from spatialeq.storage import write_record, write_table
from spatialeq.workflow.runner import resolve


def ingest(table: str, tidy: Path, note: Path, recipe: dict[str, Any], shelves: Shelves) -> None:
    sources = {file: shelves.source(file) for file in recipe["files"]}
    opened = {file: open_source(entry, shelves.locate(file)) for file, entry in sources.items()}
    raw = [opened[file][0] for file in recipe["files"]]
    read = resolve(recipe["reader"])
    try:
        reading = read(*raw, **recipe["options"])
    except SpatialeqError:
        raise
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        remedy = "Fetch it again; if that does not help, report it with this job's log"
        problem = f"its layout is not one that spatialeq knows ({error})"
        raise InputError(" or ".join(sources), problem, remedy) from error
    write_table(reading.table, tidy)
    hashes = {file: content.digest for file, (_, content) in opened.items()}
    revisions = {file: content.revisions(sources[file]) for file, (_, content) in opened.items()}
    revised = {file: members for file, members in revisions.items() if members}
    write_record({"table": table, "files": hashes, "revisions": revised, **reading.quality()}, note)
