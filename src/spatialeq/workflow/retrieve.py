"""Find a raw file: the user's own, then the mirror's, then one that the workflow fetches."""

from dataclasses import dataclass
from pathlib import Path

from spatialeq.storage import read_record, sha256, write_record

COMPRESSIONS = (".tar.xz", ".tar.gz", ".tar", ".zip", ".xz", ".gz")


@dataclass(frozen=True)
class Shelves:
    """The folders of one data set that can hold raw files."""

    data: Path
    mirror: Path | None = None

    def fetched(self, file: str) -> Path:
        return self.data / "fetched" / file

    def locate(self, file: str) -> Path:
        """The first copy of `file` at hand, or else where the workflow will put it."""
        for folder in filter(None, (self.data / "raw", self.mirror)):
            for name in _packings(file):
                if (folder / name).exists():
                    return folder / name
        return self.fetched(file)

    def fingerprint(self, file: str) -> str:
        """A value that changes exactly when the file's content does, whatever its date.

        A file that the workflow has yet to fetch has no hash, so such files count as one value
        for as long as they are as the workflow left them.
        """
        path = self.locate(file)
        if path != self.fetched(file):
            return sha256(path)
        if not path.exists():
            return "as fetched"
        digest, receipt = sha256(path), _receipt(path)
        unchanged = receipt.exists() and read_record(receipt)["sha256"] == digest
        return "as fetched" if unchanged else digest


def write_receipt(path: Path) -> None:
    """Record the hash of a file that the workflow has just downloaded or synthesised."""
    write_record({"sha256": sha256(path)}, _receipt(path))


def _receipt(path: Path) -> Path:
    return path.with_name(f".{path.name}.receipt.json")


def _packings(file: str) -> list[str]:
    """The names under which the same content may lie: as registered, zipped or unpacked."""
    suffix = next((suffix for suffix in COMPRESSIONS if file.endswith(suffix)), "")
    stem = file.removesuffix(suffix)
    return [file, *(stem + other for other in ("", *COMPRESSIONS) if suffix and other != suffix)]
