"""What a set of results was made from: input hashes, config, seeds and package versions."""

import platform
import re
from collections.abc import Iterable, Iterator, Mapping
from importlib import metadata
from typing import Any

from spatialeq import __version__
from spatialeq.workflow.registry import source


def provenance(config: Mapping[str, Any], notes: Iterable[Mapping[str, Any]]) -> dict[str, Any]:
    """`notes` are the quality notes of the tidy tables that the run read."""
    hashes = {file: digest for note in notes for file, digest in note["files"].items()}
    synthetic = config["data"] == "demo"
    return {
        "spatialeq": __version__,
        "data": config["data"],
        "synthetic": synthetic,
        "inputs": [_input(file, digest, synthetic) for file, digest in sorted(hashes.items())],
        "config": config,
        "seeds": dict(_seeds(config)),
        "python": platform.python_version(),
        "packages": _packages(),
    }


def _input(file: str, digest: str, synthetic: bool) -> dict[str, str]:
    if synthetic:
        return {"file": file, "sha256": digest, "vintage": "synthetic"}
    entry = source(file)
    vintage = (
        "registered" if digest == entry.sha256 else "other" if entry.sha256 else "unregistered"
    )
    rights = {"publisher": entry.publisher, "licence": entry.licence}
    return {"file": file, "sha256": digest, "vintage": vintage, **rights}


def _seeds(config: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, Mapping):
            yield from _seeds(value, f"{prefix}{key}.")
        elif key.endswith("seed"):
            yield prefix + key, value


def _packages() -> dict[str, str]:
    required = (line for line in metadata.requires("spatialeq") or () if "extra ==" not in line)
    names = (re.split(r"[^\w.-]", line)[0] for line in required)
    return {name: metadata.version(name) for name in names}
