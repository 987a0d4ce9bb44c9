"""The versions of the packages that results are computed with."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from importlib import metadata

NUMERICAL = ("numba", "numpy", "pandas", "scipy", "statsmodels", "xarray")
ENVIRONMENT = "environment.yml"
"""Under `--sdm conda` this file decides the versions, and its hash is recorded in their place."""


@cache
def numerical_versions() -> dict[str, str]:
    """Those whose new version can move a number, and therefore reruns the workflow."""
    return {name: metadata.version(name) for name in NUMERICAL}


def installed_versions() -> dict[str, str]:
    """Those of all that spatialeq requires."""
    required = (line for line in metadata.requires("spatialeq") or () if "extra ==" not in line)
    versions = {}
    for name in (re.split(r"[^\w.-]", line)[0] for line in required):
        with suppress(metadata.PackageNotFoundError):  # Windows has no Slurm plugin.
            versions[name] = metadata.version(name)
    return versions


def version_changes(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    return [
        f"{name} went from {before[name]} to {version}"
        for name, version in now.items()
        if before.get(name, version) != version
    ]
