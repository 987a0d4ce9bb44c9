"""Checks around a run: one run to a folder, and one message for all missing raw files."""

import fcntl
import shutil
from pathlib import Path
from typing import IO, Any

from spatialeq.errors import SpatialeqError
from spatialeq.workflow.registry import missing_message, source

_held: dict[Path, IO[str]] = {}


def claim_folder() -> bool:
    """Take the working folder for this process, or raise if another run has it.

    The system drops this lock when its process dies. Some cluster file systems have no such
    locks: the answer is then False, and Snakemake's own lock stands alone.
    """
    path = Path(".snakemake", "spatialeq.lock").resolve()
    if path not in _held:
        path.parent.mkdir(exist_ok=True)
        lock = path.open("w")
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            message = (
                f"Another run is working in {Path.cwd()}. Wait, or use another folder (--dir)."
            )
            raise SpatialeqError(message) from None
        except OSError:
            return False
        _held[path] = lock
    return True


def clear_after_kill() -> None:
    """Remove what a killed run leaves in a folder now claimed: its locks and its partial files."""
    shutil.rmtree(Path(".snakemake", "locks"), ignore_errors=True)
    for folder in "data", "results":
        for name in "demo", "public":
            for partial in Path(folder, name).rglob(".partial-*"):
                if partial.parts[2] != "raw":
                    partial.unlink(missing_ok=True)


def wanted_downloads(dag: Any) -> list[str]:
    """The raw files that the run's jobs need and that are nowhere at hand."""
    jobs = (job for job in dag.jobs if job.rule.name == "download")
    return [job.wildcards.file for job in jobs if not Path(job.output.target).exists()]


def refuse_unobtainable(dag: Any, download: bool | str, folder: Path) -> None:
    """Stop before the first job if a file has to be fetched by hand."""
    missing = wanted_downloads(dag)
    if by_hand := [file for file in missing if not source(file).addresses(download)]:
        others = len(missing) - len(by_hand)
        rest = f"\nThe other {others} missing files will then be downloaded." if others else ""
        raise SpatialeqError(missing_message(by_hand, str(folder)) + rest)
