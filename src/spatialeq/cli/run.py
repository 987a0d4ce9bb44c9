"""Run the workflow, from raw files to results/<data>/report.html.

Only what is stale is rebuilt. Flags after `--` go to Snakemake, as in `spatialeq run -- -n`.
"""

import argparse
import contextlib
import hashlib
import json
import os
import sys
from pathlib import Path
from typing import Any

from spatialeq.cli.options import add_workflow_options, workflow_overrides
from spatialeq.project import PROFILES, PROJECT
from spatialeq.storage import FORMAT_VERSION, write_text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workflow_options(parser)
    parser.add_argument("--profile", help="`slurm`, or the folder of your own Snakemake profile")


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.workflow import hooks, locks

    overrides = workflow_overrides(arguments)
    folder = arguments.dir.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(folder):
        if locks.claim_folder():
            locks.clear_after_kill()

    absent: dict[str, str] = {}
    messages: list[str] = []
    while True:
        with hooks.watching() as stop:
            status = _snakemake(overrides, folder, arguments.profile, arguments.flags)
        messages += [stop.message] * bool(stop.message)
        absent |= stop.absent
        if not stop.go_on_with:
            break
        overrides |= {"papers": stop.go_on_with, "absent": absent}
    if absent and not status:
        messages.append(f"The report lacks {', '.join(absent)}. The other papers are complete.")
    if messages:
        print(*messages, sep="\n", file=sys.stderr)
    return int(bool(status or absent))


def _snakemake(overrides: dict[str, Any], folder: Path, profile: str, flags: list[str]) -> int:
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
