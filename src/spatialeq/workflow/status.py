"""Plan a run without locking or running anything."""

import io
from collections.abc import Mapping
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spatialeq.project import SNAKEFILE
from spatialeq.workflow import fingerprint, hooks, private_api
from spatialeq.workflow.config import load_config
from spatialeq.workflow.plan import Plan
from spatialeq.workflow.staleness import StaleJob
from spatialeq.workflow.unread import unread_files


@dataclass(frozen=True)
class Status:
    stale: list[StaleJob]
    unread: list[str]
    """A line for each file in `raw/` that no job reads."""


def folder_status(
    overrides: Mapping[str, Any], folder: Path, snakefile: Path = SNAKEFILE
) -> Status:
    """How `folder` stands against the code as it is now, under the settings `overrides`."""
    fingerprint.forget()
    with TemporaryDirectory() as empty, hooks.watching() as outcome:
        folder = folder.resolve() if folder.exists() else Path(empty)
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
            private_api.plan_only(overrides, folder, snakefile)
        config = load_config(overrides)
        with chdir(folder):
            unread = unread_files(Plan(config).shelves, outcome.jobs, config["papers"])
    return Status(outcome.stale or [], unread)


def declared_tables(overrides: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """The reader, files and options of each tidy table that the rule files declare."""
    with TemporaryDirectory() as empty, private_api.loaded(overrides, Path(empty)) as (_, workflow):
        return dict(private_api.plan_of(workflow).tables)
