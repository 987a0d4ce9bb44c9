"""Open what a user or an agency gives: a zip, a tar, a folder or one file, compressed or not.

Formats are told by content, never by name, and nothing is unpacked to disk.
"""

import bz2
import gzip
import io
import lzma
import re
import tarfile
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from os import PathLike
from pathlib import Path, PurePosixPath
from typing import Any

from spatialeq.errors import DataError, InputError

MAX_BYTES = 512 * 2**20
"""The most that a file may hold, or an archive unpack to."""
MAX_MEMBERS = 50_000
MAX_DEPTH = 4

FETCH_AGAIN = "Download or copy it again"
_STREAMS: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"BZh91AY": bz2.open,
}
_WEB_PAGE = re.compile(
    rb"(\xef\xbb\xbf)?\s*(<\?xml[^>]*>\s*)?<(!doctype html|!--|html|head|body|title|h1|error)", re.I
)


@dataclass(frozen=True)
class Member:
    """One unpacked file. `label` says where it came from, for error messages."""

    name: str
    data: bytes
    label: str


@dataclass(frozen=True)
class Unpacked:
    """Members already in memory. Every reader takes this in place of their path."""

    path: Path
    files: tuple[Member, ...]

    def __fspath__(self) -> str:
        return str(self.path)

    __str__ = __fspath__


def members(
    path: str | PathLike[str],
    wanted: Callable[[str], object] = lambda name: True,
    limit: int | None = None,
) -> Iterator[Member]:
    """Every file in `path`, in order of name within each archive.

    Of an archive or a folder, only the files whose names are `wanted` are read. `limit` takes the
    place of `MAX_BYTES`.
    """
    if isinstance(path, Unpacked):
        yield from path.files
        return
    root = Path(path)
    if not root.exists():
        raise InputError(root, "there is no such file", "Check the path")
    unpacker, found = _Unpacker(root, wanted, limit or MAX_BYTES), False
    files = {root.name: root}
    if root.is_dir():
        inside = (f for f in sorted(root.rglob("*")) if f.is_file())
        named = {f.relative_to(root).as_posix(): f for f in inside}
        files = {name: f for name, f in named.items() if unpacker.takes(name)}
    for name, file in files.items():
        unpacker.spend(file.stat().st_size)
        try:
            data = file.read_bytes()
        except OSError as error:
            raise InputError(file, f"cannot be read ({error.strerror})", "Check it") from None
        if not data and file.is_fifo():
            raise InputError(file, "a pipe can be read only once", "Save it as a file")
        for member in unpacker.unpack(Member(name, data, str(file))):
            found = True
            yield member
    if not (found or unpacker.passed_over):
        raise InputError(root, "holds no files", FETCH_AGAIN)


def single(path: str | PathLike[str], limit: int | None = None) -> Member:
    """The one file in `path`."""
    first, *others = members(path, limit=limit)
    if others:
        problem = f"holds {1 + len(others)} files where one is expected"
        raise InputError(path, problem, "Unpack it and give the one file")
    return first


def is_document(member: Member) -> bool:
    """Whether this is one of the guides and footnote files that agencies pack with their data."""
    return member.name.lower().endswith((".doc", ".docx", ".pdf", ".htm", ".html", ".xml"))


@contextmanager
def parsing(member: Member, kind: str) -> Iterator[None]:
    """Refuse a file whose bytes a library fails on, with an error of whatever kind."""
    try:
        yield
    except (DataError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A panic in a Rust library is no `Exception`.
        problem = f"the {kind} is truncated or damaged ({error})"
        raise InputError(member.label, problem, FETCH_AGAIN) from None


def _litter(name: str) -> bool:
    path = PurePosixPath(name)
    return "__MACOSX" in path.parts or path.name.startswith((".", "~$")) or path.name == "Thumbs.db"


class _Unpacker:
    """Unpacks nested archives against one budget of bytes and members."""

    def __init__(self, root: Path, wanted: Callable[[str], object], limit: int) -> None:
        self.root, self.bytes_left, self.members_left = root, limit, MAX_MEMBERS
        self.wanted, self.passed_over, self.limit = wanted, 0, limit

    def takes(self, name: str) -> bool:
        if _litter(name):
            return False
        self.passed_over += not (wanted := bool(self.wanted(name)))
        return wanted

    def spend(self, size: int, count: int = 1) -> None:
        self.bytes_left -= size
        self.members_left -= count
        if self.bytes_left < 0 or self.members_left < 0:
            limit = f"{self.limit // 2**20} MB" if self.bytes_left < 0 else f"{MAX_MEMBERS:,} files"
            problem = f"is, or unpacks to, more than the limit of {limit}"
            raise InputError(self.root, problem, "Check that it is the right file, or split it")

    def unpack(self, member: Member, depth: int = 0) -> Iterator[Member]:
        with parsing(member, "archive"):
            inner = self._contents(member)
        if inner is None:
            yield _checked(member, packed=depth > 0 or self.root.is_dir())
        elif depth == MAX_DEPTH:
            raise InputError(self.root, "archives are nested too deeply", "Unpack it first")
        else:
            for child in sorted(inner, key=lambda child: child.name):
                yield from self.unpack(child, depth + 1)

    def _contents(self, member: Member) -> list[Member] | None:
        """The files one level inside an archive, or None if this is no archive."""
        data, label = member.data, member.label
        for magic, opener in _STREAMS.items():
            if data.startswith(magic):
                name = re.sub(r"\.(gz|xz|bz2)$", "", member.name)
                return [Member(name, self._drain(opener(io.BytesIO(data))), label)]
        if data.startswith(b"PK\x03\x04"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                entries = [entry for entry in archive.infolist() if not entry.is_dir()]
                workbook = {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
                entries = [entry for entry in entries if workbook or self.takes(entry.filename)]
                self.spend(sum(entry.file_size for entry in entries), len(entries))
                if workbook:
                    if sum(entry.file_size for entry in entries) > MAX_BYTES:
                        problem = f"the workbook unpacks past the limit of {MAX_BYTES // 2**20} MB"
                        raise InputError(label, problem, "Save the table as CSV or Parquet")
                    return None  # Its size is now checked too.
                return [
                    Member(e.filename, archive.read(e), f"{label}: {e.filename}") for e in entries
                ]
        if data[257:262] == b"ustar":
            return self._tar(member)
        return None

    def _drain(self, stream: Any) -> bytes:
        chunks = []
        while chunk := stream.read(2**24):
            self.spend(len(chunk), 0)
            chunks.append(chunk)
        return b"".join(chunks)

    def _tar(self, member: Member) -> list[Member]:
        if not member.data.endswith(bytes(1024)):
            raise EOFError("its end marker is missing")
        found = []
        with tarfile.open(fileobj=io.BytesIO(member.data), mode="r:") as archive:
            for entry in archive:
                self.spend(entry.size if entry.issparse() else 0)
                is_wanted = entry.isfile() and self.takes(entry.name)
                if is_wanted and (stream := archive.extractfile(entry)):
                    found.append(Member(entry.name, stream.read(), f"{member.label}: {entry.name}"))
        return found


def _checked(member: Member, packed: bool) -> Member:
    if member.name.endswith(".pbf"):  # A vector tile of open sea is empty.
        return member
    if not member.data[:4096].strip() and not member.data.strip():
        raise InputError(member.label, "the file is empty", FETCH_AGAIN)
    if _WEB_PAGE.match(member.data[:1024]) and not (packed and is_document(member)):
        problem = "this is an HTML page, probably a server's error page, and not data"
        raise InputError(member.label, problem, "Open its address in a browser and save the data")
    if member.data.startswith(b"version https://git-lfs"):
        raise InputError(member.label, "this is a Git LFS pointer, and not data", FETCH_AGAIN)
    return member
