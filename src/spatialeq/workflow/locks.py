"""One run to a folder, and no clearing up while a killed run's jobs may still be writing."""

import fcntl
import getpass
import os
import shutil
import subprocess
from pathlib import Path
from typing import IO

from spatialeq.errors import SpatialeqError

SUBMITTED = Path(".snakemake", "spatialeq", "submitted")
"""It exists from the start of a run that submits to a cluster, until that run ends in order."""
_RUN, _JOBS = Path(".snakemake", "spatialeq.lock"), Path(".snakemake", "spatialeq-jobs.lock")
_held: dict[Path, IO[str]] = {}


def claim_folder() -> bool:
    """Take the working folder for this process, or raise if another run has it.

    The system drops this lock when its process dies. Some cluster file systems have no such
    locks: the answer is then False, and Snakemake's own lock stands alone.
    """
    try:
        return _lock(_RUN, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        message = f"Another run is working in {Path.cwd()}. Wait, or use another folder (--dir)."
        raise SpatialeqError(message) from None


def join_run() -> None:
    """Show, for as long as this job lives, that something is writing in the folder."""
    _lock(_JOBS, fcntl.LOCK_SH)


def clear_after_kill() -> None:
    """Remove what a killed run leaves in a folder now claimed: its locks and its partial files."""
    _refuse_while_jobs_live()
    shutil.rmtree(Path(".snakemake", "locks"), ignore_errors=True)
    for folder in "data", "results":
        for name in "demo", "public":
            for partial in list(Path(folder, name).rglob(".partial-*")):
                if partial.parts[2] == "raw":
                    continue
                if partial.is_dir():
                    shutil.rmtree(partial)
                partial.unlink(missing_ok=True)


def _refuse_while_jobs_live() -> None:
    if SUBMITTED.exists() and (queued := " ".join(_slurm_jobs_here())):
        raise SpatialeqError(
            f"A killed run's Slurm jobs may still write in {Path.cwd()}. "
            f"Wait for them, or end them: scancel {queued}"
        )
    try:
        if _lock(_JOBS, fcntl.LOCK_EX | fcntl.LOCK_NB):
            _held.pop(_JOBS.resolve()).close()
    except BlockingIOError:
        message = f"A killed run's jobs are still writing in {Path.cwd()}. Wait for them to end."
        raise SpatialeqError(message) from None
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


def _lock(path: Path, how: int) -> bool:
    if (path := path.resolve()) not in _held:
        path.parent.mkdir(exist_ok=True)
        lock = path.open("a+")
        try:
            fcntl.flock(lock, how)
        except OSError as error:
            lock.close()
            if isinstance(error, BlockingIOError):
                raise
            return False
        _held[path] = lock
    return True
