"""Four papers in dynamic spatial economics, from raw files to every figure and table."""

import tomllib
from pathlib import Path

from spatialeq import moved

__version__ = "0.1.0"


def _declared() -> dict[str, str]:
    files = Path(__file__).parent.glob("*/paper.toml")
    found = {file.parent.name: tomllib.loads(file.read_text(encoding="utf-8")) for file in files}
    ordered = sorted(found, key=lambda name: (found[name].get("order", 99), name))
    return {name: found[name]["citation"] for name in ordered}


PAPERS = _declared()
"""Each package that has a paper.toml, with its citation."""

moved.install()
