"""Run the workflow, from raw files to results/<data>/report.html.

Only what is stale is rebuilt. Flags after `--` go to Snakemake, as in `spatialeq run -- -n`.
"""

import argparse
import contextlib
import hashlib
import json
import os
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from spatialeq.cli.options import add_workflow_options, workflow_overrides
from spatialeq.project import PROFILES, PROJECT
from spatialeq.storage import FORMAT_VERSION, write_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workflow_options(parser)
    parser.add_argument("--profile", help="`slurm`, or the folder of your own Snakemake profile")
    parser.add_argument(
        "--verbose", action="store_true", help="show Snakemake's log, else in logs/snakemake.log"
    )


def execute(arguments: argparse.Namespace) -> int:
    overrides = workflow_overrides(arguments)
    return build(overrides, arguments.dir, arguments.flags, arguments.profile, arguments.verbose)


def build(
    overrides: dict[str, Any],
    folder: Path,
    flags: Sequence[str] = (),
    profile: str | None = None,
    verbose: bool = False,
    quiet: bool = False,
) -> int:
    """Run the workflow in `folder`, and again without any paper that cannot finish.

    If `quiet`, a run that has nothing to do says nothing.
    """
    from spatialeq.workflow import locks
    from spatialeq.workflow.progress import closing_words
    from spatialeq.workflow.seal import Seal

    folder = folder.resolve()
    results = folder / "results" / overrides.get("data", "demo")
    (log := folder / "logs" / "snakemake.log").parent.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(folder):
        if locks.claim_folder():
            locks.clear_after_kill()

    seal = Seal(overrides, folder)
    if not (flags or verbose) and seal.holds():
        print(f"Nothing to be done.\n{closing_words(results)}", file=sys.stderr)
        return 0
    from spatialeq.workflow import hooks

    absent: dict[str, str] = {}
    messages: list[str] = []
    if verbose:  # The log goes to the screen, and the last run's file stays.
        log = Path(os.devnull)
    with log.open("w", encoding="utf-8", buffering=1) as stream:
        while True:
            with (
                hooks.watching(None if verbose else sys.stderr) as stop,
                contextlib.redirect_stderr(sys.stderr if verbose else stream),
            ):
                status = _snakemake(overrides, folder, profile, flags)
            messages.insert(len(messages) if status else 0, stop.message)
            absent |= stop.absent
            if not stop.go_on_with:
                break
            overrides = overrides | {"papers": stop.go_on_with, "absent": absent}

    lines = log.read_text(encoding="utf-8").splitlines()
    if not (stop.started or status or flags):
        messages.insert(0, f"Nothing to be done.\n{closing_words(results)}")
    elif not stop.started and (
        status or not quiet
    ):  # Snakemake was asked for something else, or could not plan.
        messages.insert(0, "\n".join(lines))
    elif status and not stop.message and not verbose:
        messages += [*lines[-25:], f"The run failed. Snakemake's whole log is {log}"]
    if not (status or absent or flags):
        seal.affix()
    if absent and not status:
        messages.append(f"The report lacks {', '.join(absent)}. The other papers are complete.")
    for message in filter(None, messages):
        print(message, file=sys.stderr)
    return int(bool(status or absent))


def _snakemake(
    overrides: dict[str, Any], folder: Path, profile: str | None, flags: Sequence[str]
) -> int:
    # Jobs on a cluster read this file again, so a later run must not overwrite it.
    text = json.dumps(overrides, default=str)
    digest = hashlib.sha256(text.encode()).hexdigest()[:12]
    config = folder / ".snakemake" / "spatialeq" / f"config-v{FORMAT_VERSION}-{digest}.json"
    write_text(text, config)

    words = ["--snakefile", PROJECT / "Snakefile", "--configfile", config]
    words += ["--workflow-profile", PROFILES / "local"]
    if profile:
        words += ["--profile", PROFILES / profile if profile in ("slurm", "local") else profile]
    elif not any(flag.startswith(("-c", "--cores", "-j", "--jobs")) for flag in flags):
        words += ["--cores", "all"]
    # A flag with one value comes last, so that a target among the user's flags stays a target.
    words += ["--directory", folder, *flags]

    # Snakemake starts each step with the `python` on the path, which must be this one.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    from snakemake.cli import main as snakemake

    try:
        with contextlib.chdir(Path.cwd()):
            snakemake([str(word) for word in words])
    except SystemExit as stop:
        return int(bool(stop.code))
    return 0
