"""The source registry, config/sources.csv: who publishes each raw file, where, and its hash."""

import csv
from dataclasses import dataclass
from functools import cache

from spatialeq.workflow.project import CONFIG

FILE_SUFFIXES = (".zip", ".csv", ".xls", ".xlsx", ".txt", ".gz")


@dataclass(frozen=True)
class Source:
    """One raw file, named by its path in a mirror."""

    file: str
    publisher: str = "unregistered"
    licence: str = "not recorded"
    official_url: str = ""
    public_copy: str = ""
    copy_is: str = ""
    """`identical` if `public_copy` has exactly `sha256`; `source` if it was repacked from it."""
    sha256: str = ""

    @property
    def downloads(self) -> list[tuple[str, str | None]]:
        """The addresses to try in turn, each with the hash that it must have, if it is pinned."""
        found: list[tuple[str, str | None]] = []
        if self.copy_is == "identical":
            found.append((self.public_copy, self.sha256))
        elif self.official_url.endswith(FILE_SUFFIXES) and "{" not in self.official_url:
            found.append((self.official_url, None))
        return found

    @property
    def whereabouts(self) -> str:
        addresses = " or ".join(filter(None, (self.official_url, self.public_copy)))
        return f"{self.publisher}: {addresses}" if addresses else self.publisher


@cache
def registry() -> dict[str, Source]:
    with (CONFIG / "sources.csv").open(encoding="utf-8", newline="") as stream:
        return {row["file"]: Source(**row) for row in csv.DictReader(stream)}


def source(file: str) -> Source:
    """The registry's entry. A file that it lacks, such as a new year, has no address or hash."""
    return registry().get(file, Source(file))
