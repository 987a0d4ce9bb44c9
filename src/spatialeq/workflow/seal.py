"""Know without planning that a run has nothing to do: no file has been touched since the last one.

Any doubt goes to Snakemake, which decides by content. A file counts as touched if the time of its
last change of status differs, which no copy or restore can set back.
"""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from spatialeq.packages import numerical_versions
from spatialeq.project import CONFIG, PACKAGE, PROJECT
from spatialeq.storage import read_record, write_record

MOST_FILES = 50_000


class Seal:
    """Make it before the run, so that an edit during the run breaks it."""

    def __init__(self, overrides: Mapping[str, Any], folder: Path) -> None:
        data, mirror = overrides.get("data", "demo"), overrides.get("mirror")
        self.path = folder / ".snakemake" / "spatialeq" / f"seal-{data}.json"
        self.outputs = [folder / "data" / data, folder / "results" / data]
        given = [
            PACKAGE,
            CONFIG,
            PROJECT / "workflow",
            PROJECT / "Snakefile",
            self.outputs[0] / "raw",
        ]
        settings = json.dumps([overrides, numerical_versions()], default=str)
        self.inputs = [settings, _state([*given, *([Path(mirror)] if mirror else [])])]

    def holds(self) -> bool:
        return self.path.exists() and read_record(self.path) == self._record()

    def affix(self) -> None:
        write_record(self._record(), self.path)

    def _record(self) -> dict[str, Any]:
        return {"inputs": self.inputs, "outputs": _state(self.outputs)}


def _state(paths: Iterable[Path]) -> str:
    digest, pending, count = hashlib.sha256(), list(paths), 0
    while pending:
        if (count := count + 1) > MOST_FILES:
            return os.urandom(16).hex()
        path = pending.pop()
        try:
            if path.is_dir():
                pending += sorted(p for p in path.iterdir() if p.name != "__pycache__")
            else:
                stat = path.stat()
                digest.update(
                    os.fsencode(f"{path} {stat.st_ino} {stat.st_size} {stat.st_ctime_ns}\n")
                )
        except OSError:
            continue
    return digest.hexdigest()
