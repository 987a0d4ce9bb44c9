"""Where the Snakefile, the rules and the default config are, in a checkout or a wheel."""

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
