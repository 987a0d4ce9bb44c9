"""What the rules in study.smk call: a check of the scenarios, a batch of runs, and the report."""

import shutil
import warnings
from collections.abc import Iterable, Mapping
from itertools import groupby
from pathlib import Path
from typing import Any

from spatialeq.errors import ConfigError, SpatialeqError
from spatialeq.packages import numerical_versions
from spatialeq.records import digest
from spatialeq.storage import parts_of, read_record, sha256, write_record
from spatialeq.study.file import Run, Study
from spatialeq.study.report import write_report
from spatialeq.toolkit.baseline import Baseline, built_baseline, load_baseline
from spatialeq.toolkit.questions import Turns
from spatialeq.toolkit.run import Setup, all_inputs, load_spec

MADE_FROM = ".made-from.json"


def check_scenarios(study: Study, checked: Path, built: Path | None = None) -> None:
    """Match every scenario to the baseline's places, before any run."""
    first, start = study.runs()[0], None
    for name in study.scenarios:
        try:
            start = start or _setup(study, _baseline(study, built), first)
            asked = start.asking(study.scenario(name), prepared=False)
            asked.changes()
            if study.each:
                Turns(asked)
        except SpatialeqError as error:
            raise ConfigError(f"{study.file}, line {study.lines[name]}: {error}") from None
    write_record({}, checked)


def run_batch(
    study: Study, batch: int, model_code: str, manifest: Path, built: Path | None = None
) -> None:
    """Solve a batch's runs, but for those whose folder was made from the same files and settings.

    The folders are no outputs of the rule, for Snakemake would delete them all to renew one.
    """
    baseline, inputs = _baseline(study, built), all_inputs(load_spec(study.model))
    read = {name: parts_of(Path(file)) for name, file in baseline.files.items() if name in inputs}
    files = {name: list(map(sha256, parts)) for name, parts in read.items()}
    shared = [model_code, numerical_versions(), files, baseline.record, study.each]
    outcomes = {}
    for _, runs in groupby(study.batches()[batch], lambda run: run.settings):
        start = None
        for run in runs:
            folder, tables = manifest.parents[1] / "runs" / run.name, study.scenarios[run.scenario]
            hashes = [sha256(Path(table)) for table in tables]
            key = digest([shared, dict(run), study.undone[run.scenario], hashes])
            try:
                if made_from(folder) != key:
                    shutil.rmtree(folder, ignore_errors=True)
                    start = start or _setup(study, baseline, run)
                    with warnings.catch_warnings(action="once"):
                        result = start.asking(study.scenario(run.scenario), run.hold).result()
                        result.write(folder, for_a_paper=False)
                    write_record({"key": key, "files": _hashes(folder)}, folder / MADE_FROM)
                outcomes[run.name] = {"key": key}
            except Exception as error:  # A user's own model may raise an error of any kind.
                outcomes[run.name] = {"error": str(error) or type(error).__name__}
    write_record({"runs": outcomes}, manifest)


def report(study: Study, manifests: list[Path], folder: Path, built: Path | None = None) -> None:
    """Compare the runs that succeeded, and list the others."""
    outcomes = read_outcomes(manifests)
    failed = {name: each["error"] for name, each in outcomes.items() if "error" in each}
    write_report(study, _baseline(study, built), manifests[0].parents[1] / "runs", failed, folder)


def read_outcomes(manifests: Iterable[Path]) -> dict[str, Mapping[str, Any]]:
    """For each run, the `key` of what it was made from, or its `error`."""
    return {name: each for path in manifests for name, each in read_record(path)["runs"].items()}


def made_from(folder: Path) -> str | None:
    """The key of a run's folder, if its files are all as they were written."""
    try:
        record = read_record(folder / MADE_FROM)
    except (OSError, ValueError):
        return None
    return record.get("key") if record.get("files") == _hashes(folder) else None


def _hashes(folder: Path) -> dict[str, str]:
    files = (file for file in sorted(folder.rglob("[!.]*")) if file.is_file())
    return {file.relative_to(folder).as_posix(): sha256(file) for file in files}


def _baseline(study: Study, built: Path | None) -> Baseline:
    """`built` is the record of a named baseline."""
    start = built_baseline(built) if built else load_baseline(study.baseline.get("folder"))
    return start.with_files(**study.baseline["files"])


def _setup(study: Study, baseline: Baseline, run: Run) -> Setup:
    settings = run.settings | {"each": study.each}
    return Setup(load_spec(study.model), baseline, study.scenario(run.scenario), (), settings)
