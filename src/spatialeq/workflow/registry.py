"""The source registry, config/sources.csv: who publishes each raw file, where, and its hash."""

import csv
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from spatialeq.workflow.project import CONFIG


@dataclass(frozen=True)
class Source:
    """One raw file, named by its path in a mirror."""

    file: str
    publisher: str = "not in the registry"
    licence: str = "not recorded"
    official_url: str = ""
    public_copy: str = ""
    copy_is: str = ""
    """`identical` if `public_copy` has exactly `sha256`; `source` if it was repacked from it."""
    sha256: str = ""

    def addresses(self, download: bool | str = True) -> list[tuple[str, str | None]]:
        """The addresses to try in turn, each with the hash that it must have, if it is pinned.

        The publisher's own address is not pinned, since agencies revise their files. `download`
        is the setting: off, on, or the address of a web mirror that replaces the registry's.
        """
        if isinstance(download, str):
            return [(f"{download.rstrip('/')}/{self.file}", self.sha256 or None)]
        found: list[tuple[str, str | None]] = []
        if self.copy_is == "identical":
            found.append((self.public_copy, self.sha256))
        is_this_file = self.official_url.endswith("/" + self.file.rpartition("/")[2])
        is_its_original = self.copy_is == "source" and self.official_url.endswith((".zip", ".csv"))
        if is_this_file or is_its_original:
            found.append((self.official_url, None))
        return found if download else []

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


def missing_message(files: Iterable[str], folder: str) -> str:
    """One message that lists every missing file and where to get it."""
    lines = [f"  {file}\n      {source(file).whereabouts}" for file in sorted(files)]
    return "\n".join(
        [
            f"{len(lines)} raw files are missing:" if len(lines) > 1 else "A raw file is missing:",
            *lines,
            f"Put each under that name in {folder}/ or in a mirror folder (--mirror DIR).",
        ]
    )
