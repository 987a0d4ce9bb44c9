"""What a set of results was made from: input hashes, config, seeds and package versions."""

import platform
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from spatialeq import __version__
from spatialeq.packages import installed_versions
from spatialeq.retrieval.contents import Content
from spatialeq.retrieval.registry import source


def provenance(config: Mapping[str, Any], notes: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """`notes` are the quality notes of the tidy tables that the run read."""
    notes = list(notes)
    hashes = {file: digest for note in notes for file, digest in note["files"].items()}
    revised = {file: how for note in notes for file, how in note.get("revisions", {}).items()}
    synthetic = config["data"] == "demo"
    return {
        "spatialeq": __version__,
        "data": config["data"],
        "synthetic": synthetic,
        "inputs": [
            _input(file, digest, revised.get(file, {}), synthetic)
            for file, digest in sorted(hashes.items())
        ],
        "config": config,
        "seeds": dict(_seeds(config)),
        "python": platform.python_version(),
        "packages": installed_versions(),
    }


def _input(file: str, digest: str, revisions: Mapping[str, str], synthetic: bool) -> dict[str, Any]:
    if synthetic:
        return {"file": file, "sha256": digest, "vintage": "synthetic"}
    entry = source(file)
    if not entry.pinned:
        vintage = "unregistered"
    elif digest in (Content(entry.pinned).digest, entry.sha256):
        vintage = "former" if entry.need == "former" else "registered"
    else:
        vintage = "other"
    rights = {"publisher": entry.publisher, "licence": entry.licence}
    return {"file": file, "sha256": digest, "vintage": vintage, **rights, "revisions": revisions}


def _seeds(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, Mapping):
            yield from _seeds(value, f"{prefix}{key}.")
        elif key.endswith("seed"):
            yield prefix + key, value
