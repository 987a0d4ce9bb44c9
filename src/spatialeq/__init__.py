"""Four papers in dynamic spatial economics, from raw files to every figure and table."""

import tomllib
from pathlib import Path
from typing import Any

from spatialeq import moved

__version__ = "0.3.0"


def _declared() -> dict[str, dict[str, Any]]:
    files = Path(__file__).parent.glob("*/paper.toml")
    found = {file.parent.name: tomllib.loads(file.read_text(encoding="utf-8")) for file in files}
    ordered = sorted(found, key=lambda name: (found[name].get("order", 99), name))
    return {name: found[name] for name in ordered}


DECLARED = _declared()
"""The paper.toml of each package that has one: its `citation`, `question` and `findings`."""
TARGETS: dict[str, str] = {name: paper["citation"] for name, paper in DECLARED.items()}
PAPERS = {name: title for name, title in TARGETS.items() if not DECLARED[name].get("optional")}
"""What a run builds by default: all `TARGETS` but the `optional` ones."""

moved.install()
