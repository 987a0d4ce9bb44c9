"""Run a study: many scenarios and parameters as one workflow, with one report.

Only what is stale is solved again. Flags after `--` go to Snakemake.
"""

import argparse
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spatialeq.cli.options import add_workflow_options, workflow_overrides
from spatialeq.cli.run import add_running_options, build
from spatialeq.errors import InputError, SpatialeqError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE.yaml")
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where results go")
    add_workflow_options(parser, papers=False)
    add_running_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.toolkit.folder import replacing

    if arguments.file.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(arguments.file, "a study is a YAML file", "End its name in .yaml")
    arguments.papers = [str(arguments.file)]
    overrides = workflow_overrides(arguments)
    with replacing(arguments.out, [], ["summary.csv", "report.html"], command="study") as staged:
        how = arguments.flags, arguments.profile, arguments.verbose
        files, failed = finish_study(overrides, arguments.dir, *how)
        for name, source in files.items():
            (staged / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy2(source, staged / name)
    print(f"The study is in {arguments.out}: open report.html.")
    if failed:
        raise SpatialeqError("\n  ".join([f"{len(failed)} of its runs failed:", *failed[:20]]))
    return 0


def finish_study(
    overrides: dict[str, Any],
    folder: Path,
    flags: Sequence[str] = (),
    profile: str | None = None,
    verbose: bool = False,
) -> tuple[dict[str, Path], list[str]]:
    """Build what is stale. Returns the study's files by their names in --out, and any failures."""
    from spatialeq.study.file import Study
    from spatialeq.study.steps import made_from, read_outcomes

    study = Study(**overrides["study"])
    work = folder / "data" / overrides["data"] / study.folder
    manifests = [work / "batches" / f"{k}.json" for k in range(len(study.batches()))]
    for manifest in filter(Path.exists, manifests):  # Snakemake does not watch the runs' folders.
        runs = read_outcomes([manifest]).items()
        if any(made_from(work / "runs" / name) != each.get("key", "failed") for name, each in runs):
            manifest.unlink()
    if build(overrides, folder, flags, profile, verbose, must_finish=True):
        raise SpatialeqError("The study did not finish.")
    outcomes, report = read_outcomes(manifests), work / "report"
    files = {path.relative_to(report).as_posix(): path for path in report.rglob("[!.]*")}
    for name in (name for name, each in outcomes.items() if "key" in each):
        files |= {x.relative_to(work).as_posix(): x for x in (work / "runs" / name).rglob("[!.]*")}
    failed = [f"{name}: {each['error']}" for name, each in outcomes.items() if "error" in each]
    return {name: path for name, path in files.items() if path.is_file()}, failed
