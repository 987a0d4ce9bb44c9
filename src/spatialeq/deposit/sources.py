"""What the deposit says of each raw file: its citation, its rights, and when it was obtained."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from spatialeq.errors import InputError
from spatialeq.project import config_rows
from spatialeq.retrieval.contents import content_of
from spatialeq.retrieval.registry import Source, source
from spatialeq.retrieval.shelves import Shelves, download_date, receipt
from spatialeq.storage import sha256

_PUBLIC_DOMAIN = re.compile(r"(US (federal )?government work\W+)?public domain", re.I)
"""How a licence in the registry begins if the file itself, and not just its origin, is free."""


@dataclass(frozen=True)
class RawFile:
    """One input of the deposited run."""

    source: Source
    digest: str
    path: Path
    citation: str
    page: str
    accessed: str
    published: bool
    """Whether the content is its publisher's, and not a user's own under that name."""
    pinned: bool
    """Whether the registry's addresses serve this very content."""
    included: bool

    @property
    def availability(self) -> str:
        if self.included:
            return "included"
        return "download" if self.pinned and self.source.addresses else "ask the depositor"


def raw_files(inputs: list[Mapping[str, Any]], shelves: Shelves, with_data: bool) -> list[RawFile]:
    """The `inputs` of a run's provenance. With `with_data`, the public domain's are included."""
    files = []
    for each in inputs:
        entry, path = source(each["file"]), shelves.locate(each["file"])
        pinned = each["vintage"] in ("registered", "former")
        published = pinned or (path.exists() and receipt(path) == sha256(path))
        included = with_data and published and is_public_domain(entry)
        if included and not (path.exists() and content_of(entry, path).digest == each["sha256"]):
            remedy = "Put it back, or fill a mirror with `spatialeq fetch` and give --mirror"
            raise InputError(path, "the file that the run read is no longer here", remedy)
        citation, page = cite(entry)
        about = citation, page, _accessed(path), published, pinned, included
        files.append(RawFile(entry, each["sha256"], path, *about))
    return files


def is_public_domain(entry: Source) -> bool:
    return bool(_PUBLIC_DOMAIN.match(entry.licence))


def cite(entry: Source) -> tuple[str, str]:
    """A source's citation and its publisher's page, from its longest prefix in publishers.csv."""
    rows = [row for row in config_rows("publishers.csv") if entry.file.startswith(row["prefix"])]
    if not rows:
        page = entry.official_url or next((address.url for address in entry.addresses), "")
        return f"{entry.publisher}.", page
    row = max(rows, key=lambda row: len(row["prefix"]))
    return row["citation"], row["page"]


def _accessed(path: Path) -> str:
    if not path.exists():
        return "not recorded"
    return download_date(path) or f"{date.fromtimestamp(path.stat().st_mtime)} (file's date)"
