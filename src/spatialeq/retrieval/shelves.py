"""Find a raw file: the user's own, then the mirror's, then one that the workflow fetches."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from spatialeq.errors import InputError
from spatialeq.retrieval.contents import Content, content_of
from spatialeq.retrieval.registry import Source, source
from spatialeq.storage import read_record, sha256, write_record

COMPRESSIONS = (".tar.xz", ".tar.gz", ".tar", ".zip", ".xz", ".gz")
AS_FETCHED = "as fetched"


@dataclass(frozen=True)
class Shelves:
    """The folders of one data set that can hold raw files."""

    data: Path
    mirror: Path | None = None
    synthetic: bool = False

    def source(self, file: str) -> Source:
        """The demo's files have the real ones' names, but not their content."""
        return Source(file) if self.synthetic else source(file)

    def fetched(self, file: str) -> Path:
        return self.data / "fetched" / file

    def locate(self, file: str) -> Path:
        """The first copy of `file` at hand, or else where the workflow will put it."""
        copies = (find(folder, file) for folder in self._folders())
        return next(filter(None, copies), self.fetched(file))

    def at_hand(self, file: str) -> tuple[str, ...]:
        """`file`, unless the former files that stand in for it are found first."""
        formers = source(file).instead
        for folder in self._folders() if formers else ():
            if find(folder, file):
                break
            if any(find(folder, f) for f in formers) and all(
                self.locate(f).exists() for f in formers
            ):
                return formers
        return (file,)

    def fingerprint(self, file: str) -> str:
        """A value that changes exactly when the content does, whatever its date, path or packing.

        A file that has yet to be fetched counts as its pinned content. The demo's files have none,
        so they count as one value: the record of the job that writes them has their hashes.
        """
        path, entry = self.locate(file), self.source(file)
        if not path.exists() or (self.synthetic and path == self.fetched(file)):
            return Content(entry.pinned).digest if entry.pinned else AS_FETCHED
        packed = sha256(path)
        if not entry.pinned:
            return AS_FETCHED if path == self.fetched(file) and receipt(path) == packed else packed
        return Content(entry.pinned).digest if packed == entry.sha256 else self._digest(entry, path)

    def wants(self, file: str) -> bool:
        """Whether `file` is nowhere at hand, or only as a download that is not what is pinned."""
        path, pinned = self.locate(file), self.source(file).pinned
        if not path.exists():
            return True
        downloaded = path.is_relative_to(self.data / "fetched") and receipt(path) == sha256(path)
        return downloaded and self.fingerprint(file) != Content(pinned).digest

    def _digest(self, entry: Source, path: Path) -> str:
        """Unpacking is slow, so the digest of each packing is kept."""
        key = hashlib.sha256(f"{sha256(path)} {sorted(entry.pinned)}".encode()).hexdigest()
        note = self.data / ".contents" / f"{key[:32]}.json"
        with suppress(OSError, InputError):
            return str(read_record(note)["digest"])
        try:
            digest = content_of(entry, path).digest
        except InputError:  # The job that reads it will say what is wrong.
            return key
        with suppress(OSError):
            write_record({"digest": digest}, note)
        return digest

    def _folders(self) -> list[Path]:
        return list(filter(None, (self.data / "raw", self.mirror, self.data / "fetched")))


def find(folder: Path, file: str) -> Path | None:
    """`file` in `folder`: as registered, repacked, unpacked, or an old workbook as CSV."""
    stem = unpacked_name(file)
    names = [file, stem, *(stem + suffix for suffix in COMPRESSIONS)] if stem != file else [file]
    names += [file.removesuffix(".xls") + ".csv"] if file.endswith(".xls") else []
    return next((folder / name for name in names if (folder / name).exists()), None)


def unpacked_name(file: str) -> str:
    return file.removesuffix(next((s for s in COMPRESSIONS if file.endswith(s)), ""))


def write_receipt(path: Path) -> None:
    """Record the hash of a file that has just been downloaded, and the day."""
    write_record({"sha256": sha256(path), "date": date.today().isoformat()}, _receipt_path(path))


def receipt(path: Path) -> str:
    """The hash that a file had when spatialeq wrote it. Empty if spatialeq did not."""
    return _read_receipt(path).get("sha256", "")


def download_date(path: Path) -> str:
    """The day on which spatialeq downloaded a file as it is now. Empty if that is not known."""
    return _read_receipt(path).get("date", "") if receipt(path) == sha256(path) else ""


def _read_receipt(path: Path) -> dict[str, str]:
    try:
        return read_record(_receipt_path(path))
    except (OSError, InputError):
        return {}


def _receipt_path(path: Path) -> Path:
    return path.with_name(f".{path.name}.receipt.json")
