"""Where the Snakefile, the rules and the default config are, in a checkout or a wheel."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
PROJECT = PACKAGE / "_project" if (PACKAGE / "_project").is_dir() else PACKAGE.parents[1]
CONFIG = PROJECT / "config"
PROFILES = PROJECT / "workflow" / "profiles"
