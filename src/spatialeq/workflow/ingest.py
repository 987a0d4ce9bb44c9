"""The step behind every ingestion rule: raw files in, a tidy table and its quality note out."""

import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from spatialeq.errors import InputError, SpatialeqError
from spatialeq.retrieval.contents import open_source
from spatialeq.retrieval.registry import source
from spatialeq.retrieval.shelves import Shelves
from spatialeq.sources.opening.files import Unpacked
from spatialeq.storage import write_record, write_table
from spatialeq.workflow.runner import resolve


def ingest(table: str, tidy: Path, note: Path, recipe: dict[str, Any], shelves: Shelves) -> None:
    sources = {file: shelves.source(file) for file in recipe["files"]}
    opened = {file: open_source(entry, shelves.locate(file)) for file, entry in sources.items()}
    reading = _read(recipe, [opened[file][0] for file in recipe["files"]])
    for file, planned in zip(recipe["files"], recipe["content"], strict=True):
        if shelves.fingerprint(file) != planned:
            raise InputError(shelves.locate(file), "it changed during the run", "Run again")
    write_table(reading.table, tidy)
    hashes = {file: content.digest for file, (_, content) in opened.items()}
    revisions = {file: content.revisions(sources[file]) for file, (_, content) in opened.items()}
    revised = {file: members for file, members in revisions.items() if members}
    write_record({"table": table, "files": hashes, "revisions": revised, **reading.quality()}, note)


def reader_check(
    tables: Mapping[str, Mapping[str, Any]], locate: Callable[[str], Path]
) -> Callable[[str], None]:
    """A function that raises if a reader among `tables` refuses the raw file of some name.

    A table that lacks another of its files cannot be tried, and is tried once it has them.
    """

    def check(file: str) -> None:
        for table in (table for table in tables.values() if file in table["files"]):
            if all(locate(each).exists() for each in table["files"]):
                with warnings.catch_warnings(action="ignore"):  # The table's job gives them.
                    _read(table, [open_source(source(f), locate(f))[0] for f in table["files"]])

    return check


def _read(table: Mapping[str, Any], raw: list[Unpacked]) -> Any:
    read = resolve(table["reader"])
    try:
        return read(*raw, **table["options"])
    except SpatialeqError:
        raise
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        remedy = "Fetch it again; if that does not help, report it with this job's log"
        problem = f"its layout is not one that spatialeq knows ({error})"
        raise InputError(" or ".join(dict.fromkeys(table["files"])), problem, remedy) from error
