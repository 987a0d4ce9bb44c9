"""What a raw file holds, however it is packed: the members that we read, and their hashes.

`python -m spatialeq.retrieval.contents FILE PATH` prints rows for config/members.csv.
"""

import hashlib
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

from spatialeq.retrieval.registry import Source, registry
from spatialeq.sources.opening.files import Member, Unpacked, is_document, members
from spatialeq.storage import sha256


@dataclass(frozen=True)
class Content:
    """The hash of each member of a source, by its name in the registry."""

    hashes: Mapping[str, str]

    @property
    def digest(self) -> str:
        """One hash for the whole: that of the only member, or else of the list of members."""
        return next(iter(self.hashes.values())) if len(self.hashes) == 1 else _listed(self.hashes)

    def revisions(self, source: Source) -> dict[str, str]:
        """Each member that is `changed`, `missing` or `new`, against what the registry pins."""
        pinned, ours = source.pinned, self.hashes
        return {
            name: "missing" if name not in ours else "changed" if name in pinned else "new"
            for name in sorted({*pinned, *ours})
            if pinned and pinned.get(name) != ours.get(name)
        }


def member_hash(data: bytes) -> str:
    """The SHA-256 of a member. Text counts as if its lines ended as on Unix."""
    if b"\0" not in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return hashlib.sha256(data).hexdigest()


def open_source(source: Source, path: Path) -> tuple[Unpacked, Content]:
    """The source's members in `path`, in the registry's order. Other members are never read.

    An archive that has none of the pinned names is another vintage, and is taken whole.
    """
    named = partial(_pinned_name, _names(tuple(source.pinned)))
    found = list(members(path, named)) if source.members else []
    found = found or [member for member in members(path) if not is_document(member)]
    found = [member for member in found if named(member.name)] or found or list(members(path))
    by_name: dict[str, list[Member]] = {}
    for member in found:
        only = next(iter(source.pinned)) if len(found) == len(source.pinned) == 1 else ""
        by_name.setdefault(named(member.name) or only or _base(member.name), []).append(member)
    ordered = sorted(by_name.items())
    hashes = {name: _group_hash(name, group) for name, group in ordered}
    if source.sha256 and path.is_file() and sha256(path) == source.sha256:
        hashes = dict(source.pinned)  # Also for a file that is pinned by its bytes alone.
    return Unpacked(path, tuple(m for _, group in ordered for m in group)), Content(hashes)


def content_of(source: Source, path: Path) -> Content:
    """As from `open_source`, but the registry's own packing is not opened."""
    if source.sha256 and path.is_file() and sha256(path) == source.sha256:
        return Content(source.pinned)
    return open_source(source, path)[1]


def registered_part(whole: Unpacked) -> Unpacked:
    """If `whole` holds all the members of a registered archive among others, those members."""
    present = {_base(member.name).casefold() for member in whole.files}
    for source in registry().values():
        names = _names(tuple(source.members))
        if len(names) > 1 and present >= set(names):
            kept = (member for member in whole.files if _pinned_name(names, member.name))
            return Unpacked(whole.path, tuple(kept))
    return whole


@cache
def _names(pinned: tuple[str, ...]) -> dict[str, str]:
    """Packers add and drop top folders and change letter case, so a member goes by its base."""
    return {(name if name.endswith("/") else _base(name)).casefold(): name for name in pinned}


def _pinned_name(names: Mapping[str, str], name: str) -> str:
    name = "/" + name.replace("\\", "/").casefold()
    folders = (pinned for key, pinned in names.items() if key[-1] == "/" and f"/{key}" in name)
    return names.get(_base(name)) or next(folders, "")


def _base(name: str) -> str:
    return name.replace("\\", "/").rpartition("/")[2]


def _group_hash(name: str, group: list[Member]) -> str:
    if name.endswith("/"):
        return _listed({m.name.rpartition(name)[2]: member_hash(m.data) for m in group})
    versions = sorted({member_hash(member.data) for member in group})
    return versions[0] if len(versions) == 1 else _listed(dict.fromkeys(versions, name))


def _listed(hashes: Mapping[str, str]) -> str:
    listing = "".join(f"{digest} {name}\n" for name, digest in sorted(hashes.items()))
    return hashlib.sha256(listing.encode()).hexdigest()


if __name__ == "__main__":
    for each in members(sys.argv[2]):
        if not is_document(each):
            print(sys.argv[1], each.name.split("/", 1)[-1], member_hash(each.data), sep=",")
