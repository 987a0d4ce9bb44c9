"""One run to a folder, and no clearing up while a killed run's jobs may still be writing."""

import getpass
import os
import shutil
import subprocess
import uuid
from contextlib import suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from spatialeq.errors import SpatialeqError

SUBMITTED = Path(".snakemake", "spatialeq", "submitted")
"""It exists from the start of a run that submits to a cluster, until that run ends in order."""
_RUN, _JOBS = Path(".snakemake", "spatialeq.lock"), Path(".snakemake", "spatialeq", "jobs")
_held: dict[Path, BaseFileLock] = {}


def claim_folder() -> bool:
    """Take the working folder for this process, or raise if another run has it.

    The system drops this lock when its process dies. Some cluster file systems have no such
    locks: the answer is then False, and Snakemake's own lock stands alone.
    """
    try:
        return _lock(_RUN)
    except Timeout:
        message = f"Another run is working in {Path.cwd()}. Wait, or use another folder (--dir)."
        raise SpatialeqError(message) from None


def join_run() -> None:
    """Show, for as long as this job lives, that something is writing in the folder."""
    _lock(_JOBS / f"{uuid.uuid4().hex}.lock")


def clear_after_kill() -> None:
    """Remove what a killed run leaves in a folder now claimed: its locks and its partial files.

    A partial folder outside `fetched/` is that of a command whose `--out` lies here, and stays.
    """
    _refuse_while_jobs_live()
    shutil.rmtree(Path(".snakemake", "locks"), ignore_errors=True)
    for top in (
        Path(folder, name) for folder in ("data", "results") for name in ("demo", "public")
    ):
        for partial in list(top.rglob(".partial-*")):
            if partial.parts[2] == "fetched" and partial.is_dir():
                shutil.rmtree(partial)
            elif partial.parts[2] != "raw" and ".partial-" not in str(partial.parent):
                with suppress(OSError):
                    partial.unlink()


def _refuse_while_jobs_live() -> None:
    if SUBMITTED.exists() and (queued := " ".join(_slurm_jobs_here())):
        raise SpatialeqError(
            f"A killed run's Slurm jobs may still write in {Path.cwd()}. "
            f"Wait for them, or end them: scancel {queued}"
        )
    for path in list(_JOBS.glob("*.lock")):
        try:
            if _lock(path):
                _held.pop(path.resolve()).release()
        except Timeout:
            message = f"A killed run's jobs are still writing in {Path.cwd()}. Wait for their end."
            raise SpatialeqError(message) from None
        path.unlink(missing_ok=True)
    SUBMITTED.unlink(missing_ok=True)


def _slurm_jobs_here() -> list[str]:
    """The user's queued and running jobs that work in this folder, other than our own."""
    words = ["squeue", "--noheader", "--user", getpass.getuser(), "--format", "%i %Z"]
    try:
        listed = subprocess.run(words, capture_output=True, text=True, check=True, timeout=60)
    except (OSError, subprocess.SubprocessError):
        raise SpatialeqError(
            "A killed run submitted jobs to a cluster, and squeue cannot say whether they have "
            f"ended. Once they have, delete {SUBMITTED.resolve()} and run again."
        ) from None
    jobs = (line.strip().partition(" ")[::2] for line in listed.stdout.splitlines())
    own = os.environ.get("SLURM_JOB_ID")
    return [job for job, where in jobs if Path(where).resolve() == Path.cwd() and job != own]


def _lock(path: Path) -> bool:
    """Hold `path` until this process ends. False if the file system has no locks."""
    if (path := path.resolve()) not in _held:
        path.parent.mkdir(parents=True, exist_ok=True)
        lock = FileLock(path, blocking=False, thread_local=False, fallback_to_soft=False)
        try:
            lock.acquire()
        except Timeout:
            raise
        except (OSError, NotImplementedError):
            return False
        _held[path] = lock
    return True
