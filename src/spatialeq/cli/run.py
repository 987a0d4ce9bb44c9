"""Run the workflow, from raw files to results/<data>/report.html.

Only what is stale is rebuilt. Flags after `--` go to Snakemake, as in `spatialeq run -- -n`.
"""

import argparse
import contextlib
import hashlib
import json
import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, TextIO

from spatialeq.cli.options import add_workflow_options, workflow_overrides
from spatialeq.errors import ConfigError
from spatialeq.project import PROFILES, SNAKEFILE
from spatialeq.storage import FORMAT_VERSION, write_text

FINDINGS = ["report_findings"]
"""Snakemake's target for `--findings`."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_workflow_options(parser)
    add_running_options(parser)
    only = "stop at the verdicts on the papers' main findings, in findings.html"
    parser.add_argument("--findings", action="store_true", help=only)


def add_running_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--profile", help="`slurm`, or the folder of your own Snakemake profile")
    parser.add_argument(
        "--verbose", action="store_true", help="show Snakemake's log, else in logs/snakemake.log"
    )


def execute(arguments: argparse.Namespace) -> int:
    overrides = workflow_overrides(arguments)
    flags = (
        [*FINDINGS, *arguments.flags] if getattr(arguments, "findings", False) else arguments.flags
    )
    if flags[:1] == FINDINGS and overrides.get("study"):
        raise ConfigError("A study has no published findings. Leave --findings out.")
    return build(overrides, arguments.dir, flags, arguments.profile, arguments.verbose)


def build(
    overrides: dict[str, Any],
    folder: Path,
    flags: Sequence[str] = (),
    profile: str | None = None,
    verbose: bool = False,
    must_finish: bool = False,
    snakefile: Path = SNAKEFILE,
) -> int:
    """Run the workflow in `folder`, and again without any paper that cannot finish.

    The result is the exit status. A command that goes on to use the outputs sets `must_finish`:
    a dry run then counts as a failure, and a run that has nothing to do says nothing.
    """
    from spatialeq.workflow import hooks, locks
    from spatialeq.workflow.progress import closing_words
    from spatialeq.workflow.runner import NOTE

    folder = folder.resolve()
    (log := folder / "logs" / "snakemake.log").parent.mkdir(parents=True, exist_ok=True)
    with contextlib.chdir(folder):
        if locks.claim_folder():
            locks.clear_after_kill()

    absent: dict[str, str] = {}
    messages: list[str] = []
    # With `verbose` the log goes to the screen, and the last run's file stays.
    with contextlib.nullcontext() if verbose else _errors_to(log) as console:
        while True:
            with hooks.watching(console) as outcome, _interruptible():
                status = _snakemake(overrides, folder, profile, flags, snakefile)
            messages.insert(len(messages) if status else 0, outcome.message)
            absent |= outcome.absent
            if not outcome.go_on_with:
                break
            overrides = overrides | {"papers": outcome.go_on_with, "absent": absent}

    lines = [] if verbose else log.read_text(encoding="utf-8", errors="replace").splitlines()
    messages[:0] = dict.fromkeys(line for line in lines if line.startswith(NOTE))
    current = outcome.stale == [] and not status
    if outcome.started:
        if status and not outcome.message and not verbose:
            messages += [*lines[-25:], f"The run failed. Snakemake's whole log is {log}"]
    elif (
        current and list(flags) in ([], FINDINGS) and any(j.rule in FINDINGS for j in outcome.jobs)
    ):
        results = folder / "results" / overrides.get("data", "demo")
        messages.insert(0, f"Nothing to be done.\n{closing_words(results, not flags)}")
    elif not (current and must_finish):  # Snakemake was asked for something else, or had no plan.
        messages.insert(0, "\n".join(lines))
    if absent and not status:
        messages.append(f"The report lacks {', '.join(absent)}. The other papers are complete.")
    for message in filter(None, messages):
        print(message, file=sys.stderr)
    unfinished = not current and (must_finish or outcome.started)
    return int(bool(status or absent or unfinished))


@contextlib.contextmanager
def _errors_to(log: Path) -> Iterator[TextIO]:
    """Send the standard error of Snakemake and of its jobs to `log`. Yield the user's own."""
    sys.stderr.flush()
    with contextlib.ExitStack() as stack:
        stream = stack.enter_context(log.open("w", encoding="utf-8", buffering=1))
        console, original = sys.stderr, os.dup(2)
        stack.callback(os.close, original)
        if console is sys.__stderr__:
            screen = os.fdopen(os.dup(2), "w", 1, sys.stderr.encoding, "backslashreplace")
            console = stack.enter_context(screen)
        os.dup2(stream.fileno(), 2)
        stack.callback(os.dup2, original, 2)
        stack.enter_context(contextlib.redirect_stderr(stream))
        yield console


@contextlib.contextmanager
def _interruptible() -> Iterator[None]:
    """Raise Ctrl-C again after the block. Snakemake catches it, and reports a failed run."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        interrupted.set()
        raise KeyboardInterrupt

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, interrupt))
        yield
    if interrupted.is_set():
        raise KeyboardInterrupt


def _snakemake(
    overrides: dict[str, Any],
    folder: Path,
    profile: str | None,
    flags: Sequence[str],
    snakefile: Path,
) -> int:
    # Jobs on a cluster read this file again, so a later run must not overwrite it.
    text = json.dumps(overrides, default=str)
    digest = hashlib.sha256(text.encode()).hexdigest()[:12]
    config = folder / ".snakemake" / "spatialeq" / f"config-v{FORMAT_VERSION}-{digest}.json"
    write_text(text, config)

    words = ["--snakefile", snakefile, "--configfile", config, "--logger", "spatialeq"]
    words += ["--workflow-profile", PROFILES / "local"]
    if profile:
        words += ["--profile", PROFILES / profile if profile in ("slurm", "local") else profile]
    elif not any(flag.startswith(("-c", "--cores", "-j", "--jobs")) for flag in flags):
        words += ["--cores", "all"]
    # A flag with one value comes last, so that a target among the user's flags stays a target.
    words += ["--directory", folder, *flags]

    # Snakemake starts each step with the `python` on the path, which must be this one.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    os.environ["PYTHONIOENCODING"] = "utf-8"  # The jobs write to the log, on Windows too.
    from snakemake.cli import main as snakemake

    try:
        with contextlib.chdir(Path.cwd()):
            snakemake([str(word) for word in words])
    except SystemExit as stop:
        return int(bool(stop.code))
    return 0
