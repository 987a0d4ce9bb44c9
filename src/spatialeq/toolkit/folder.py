"""A command's `--out` folder: a run's results replace the last run's all together, or not at all.

A record in the folder lists the files that spatialeq wrote, with their hashes. No other file is
ever replaced or removed, and neither is one that has been edited or that the run reads.
"""

import os
import shutil
import signal
import socket
import tempfile
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path, PurePosixPath

from spatialeq.errors import InputError
from spatialeq.storage import read_record, sha256, write_record

RECORD = ".spatialeq-results.json"
_ELSEWHERE = "Give --out another folder, or move the file"


@contextmanager
def replacing(
    out: Path, inputs: Iterable[Path], always: Collection[str], sometimes: Collection[str] = ()
) -> Iterator[Path]:
    """Yield an empty folder. If the block succeeds, its files take the place of the last run's.

    `always` and `sometimes` are the names that the block writes, so that a clash is refused before
    any work. Any other file that it writes is checked at the end. Release 0.1.0 kept no record: its
    results are known by a folder that holds all of `always`.
    """
    if out.exists() and not out.is_dir():
        raise InputError(out, "this is a file", "Give --out a folder")
    inputs = [path for path in inputs if path.exists()]
    planned = [*always, *sometimes]
    _check(out, inputs, planned, _earlier(out, always, planned))
    made = [folder for folder in (out, *out.parents) if not folder.exists()]
    out.mkdir(parents=True, exist_ok=True)
    prefix = f".partial-{socket.gethostname()}-"
    _sweep(out, prefix)
    work = Path(tempfile.mkdtemp(prefix=f"{prefix}{os.getpid()}-", dir=out))
    try:
        (staged := work / "new").mkdir()
        yield staged
        files = (file for file in sorted(staged.rglob("*")) if file.is_file())
        new = {file.relative_to(staged).as_posix(): [sha256(file)] for file in files}
        with _undisturbed(out):
            old = _earlier(out, always, planned)
            _check(out, inputs, new, old)
            _swap(out, work, old, new)
    finally:
        shutil.rmtree(work, ignore_errors=True)
        for folder in made:
            with suppress(OSError):
                folder.rmdir()


def _earlier(out: Path, always: Collection[str], planned: Collection[str]) -> dict[str, list[str]]:
    """The last run's files that are still there, with the hashes that each may have."""
    if not (out / RECORD).exists():
        whole = len(always) > 1 and all((out / name).is_file() for name in always)
        return {name: [sha256(out / name)] for name in planned if whole and (out / name).is_file()}
    try:
        files = {str(name): list(x) for name, x in read_record(out / RECORD)["files"].items()}
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        problem = "the list of the last run's results is damaged"
        raise InputError(out / RECORD, problem, "Give --out another folder") from None
    inside = (n for n in files if not Path(n).is_absolute() and ".." not in PurePosixPath(n).parts)
    return {name: files[name] for name in inside if (out / name).is_file()}


def _check(out: Path, inputs: list[Path], new: Iterable[str], old: dict[str, list[str]]) -> None:
    for name in dict.fromkeys([*new, *old]):
        target = out / name
        for parent in (out / parent for parent in Path(name).parents):
            if os.path.lexists(parent) and not parent.is_dir():
                raise InputError(parent, "this file is where a folder of results goes", _ELSEWHERE)
        if not os.path.lexists(target):
            continue
        if target.exists() and any(target.samefile(path) for path in inputs):
            raise InputError(target, "the results would overwrite this input", _ELSEWHERE)
        if name not in old:
            problem = "the results would overwrite this file, which is no result of an earlier run"
            raise InputError(target, problem, _ELSEWHERE)
        if sha256(target) not in old[name]:
            problem = "this result was edited after the last run, and a new run would remove it"
            raise InputError(target, problem, _ELSEWHERE)


def _swap(out: Path, work: Path, old: dict[str, list[str]], new: dict[str, list[str]]) -> None:
    # Should the machine stop halfway, the next run knows both runs' files as its own to replace.
    both = {name: old.get(name, []) + new.get(name, []) for name in old | new}
    write_record({"files": both}, out / RECORD)
    moves = [(out / name, work / "old" / name) for name in old]
    moves += [(work / "new" / name, out / name) for name in new]
    with ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
            undo.callback(shutil.move, target, source)
        write_record({"files": new}, out / RECORD)
        undo.pop_all()
    for folder in {(out / name).parent for name in old} - {out}:
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _undisturbed(out: Path) -> Iterator[None]:
    """Keep other runs out of the folder, and put off an interrupt until the block has ended."""
    with ExitStack() as stack:
        with suppress(ImportError, OSError):  # Windows and some network file systems lack locks.
            import fcntl

            stack.callback(os.close, handle := os.open(out, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX)
        caught: list[int] = []
        stack.callback(lambda: signal.raise_signal(caught[0]) if caught else None)
        if threading.current_thread() is threading.main_thread():
            for number in signal.SIGINT, signal.SIGTERM:
                before = signal.signal(number, lambda number, _: caught.append(number))
                stack.callback(signal.signal, number, before)
        yield


def _sweep(out: Path, prefix: str) -> None:
    """Remove what runs that were killed on this machine had staged."""
    for folder in out.glob(f"{prefix}*"):
        import psutil

        process = folder.name.removeprefix(prefix).partition("-")[0]
        if process.isdecimal() and not psutil.pid_exists(int(process)):
            shutil.rmtree(folder, ignore_errors=True)
