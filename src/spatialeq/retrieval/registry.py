"""The source registry: who publishes each raw file, what it must hold, and where it can be had.

It is three tables in config/: sources.csv, members.csv and addresses.csv.
"""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache, cached_property
from typing import Literal

from spatialeq.project import config_rows


@dataclass(frozen=True)
class Address:
    """One place that can supply a source."""

    url: str
    serves: Literal["file", "unpacked", "csv", "zip", "tar.gz", "members", "package"] = "file"
    """`members` is a folder that serves each member by name; `package` is a Python wheel."""
    revises: bool = False
    """Whether it is the publisher's own, where other content is a revision and not damage."""


@dataclass(frozen=True)
class Source:
    """One raw file, named by its path in a mirror."""

    file: str
    publisher: str = "not in the registry"
    licence: str = "not recorded"
    official_url: str = ""
    """The publisher's page or file, for people. Programs ask `addresses`."""
    sha256: str = ""
    """The hash of one packing that is known to hold the pinned content."""
    papers: tuple[str, ...] = ()
    need: Literal["required", "optional", "former"] = "required"
    """A `former` file has no address. Where a mirror lacks its successor, it serves instead."""
    instead: tuple[str, ...] = ()
    """The former files that together stand in for this one."""
    members: Mapping[str, str] = field(default_factory=dict)
    """The hash of each member that is read. A name that ends in a slash pins a whole folder."""
    addresses: tuple[Address, ...] = ()

    @cached_property
    def pinned(self) -> Mapping[str, str]:
        """`members`, or for a plain file the file itself. Empty if nothing is pinned."""
        return self.members or ({self.name: self.sha256} if self.sha256 else {})

    @property
    def name(self) -> str:
        return self.file.rpartition("/")[2]

    def addresses_for(self, download: bool | str) -> tuple[Address, ...]:
        """The addresses to try, the publisher's first. `download` is the setting of that name."""
        if isinstance(download, str):
            return (Address(f"{download.rstrip('/')}/{self.file}"),)
        return tuple(sorted(self.addresses, key=lambda a: not a.revises)) if download else ()

    @property
    def whereabouts(self) -> str:
        where = self.official_url or next((a.url for a in self.addresses_for(True)), "")
        return f"{self.publisher}: {where}" if where else self.publisher


@cache
def registry() -> dict[str, Source]:
    members: dict[str, dict[str, str]] = defaultdict(dict)
    for row in config_rows("members.csv"):
        members[row["file"]][row["member"]] = row["sha256"]
    addresses: dict[str, list[Address]] = defaultdict(list)
    for row in config_rows("addresses.csv"):
        address = Address(row["address"], row["serves"], row["holder"] == "publisher")
        addresses[row["file"]].append(address)
    found = {}
    for row in config_rows("sources.csv"):
        file = row["file"]
        row |= {key: tuple(row[key].split()) for key in ("papers", "instead")}
        found[file] = Source(**row, members=members[file], addresses=tuple(addresses[file]))
    return found


def source(file: str) -> Source:
    """The registry's entry. A file that it lacks, such as a new year, has no address or hash."""
    return registry().get(file) or Source(file)
