"""Where the Snakefile, the rules and the default config are, in a checkout or a wheel."""

import csv
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
PROJECT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]
CONFIG = PROJECT / "config"
SNAKEFILE = PROJECT / "Snakefile"
PROFILES = PROJECT / "workflow" / "profiles"
MODELS = sorted(
    file.parent.name for file in PACKAGE.glob("*/spec.py") if file.with_name("paper.toml").exists()
)
"""The papers that declare a model, which `spatialeq solve` runs."""


def config_rows(name: str) -> list[dict]:
    """The rows of a table in config/, as text."""
    with (CONFIG / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))
