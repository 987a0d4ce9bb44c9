"""A command's `--out` folder: a run's results replace the last run's all together, or not at all.

A record in the folder lists the files that spatialeq wrote, with their hashes and the command that
wrote each. A command replaces only its own files, and none that has been edited or that it reads.
"""

import os
import shutil
import signal
import socket
import sys
import tempfile
import threading
from collections.abc import Collection, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from filelock import FileLock

from spatialeq.errors import InputError
from spatialeq.records import last_change
from spatialeq.storage import read_record, sha256, write_record

RECORD = ".spatialeq-results.json"
_LOCK = ".spatialeq-results.lock"
_ELSEWHERE = "Give --out another folder, or move the file"


class _Written(NamedTuple):
    """A file of an earlier run: the command that wrote it, and the hashes that it may have."""

    command: str
    hashes: list[str]


@contextmanager
def replacing(
    out: Path,
    inputs: Iterable[Path],
    always: Collection[str],
    sometimes: Collection[str] = (),
    command: str = "solve",
) -> Iterator[Path]:
    """Yield an empty folder. If the block succeeds, its files replace `command`'s earlier ones.

    `always` and `sometimes` are the names that the block writes, so that a clash is refused before
    any work. Any other file that it writes is checked at the end. Release 0.1.0 kept no record: its
    results are known by a folder that holds all of `always`.
    """
    if out.exists() and not out.is_dir():
        raise InputError(out, "this is a file", "Give --out a folder")
    inputs = [path for path in inputs if path.exists()]
    planned = [*always, *sometimes]
    _check(out, inputs, planned, _earlier(out, always, planned, command), command)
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
            earlier = _earlier(out, always, planned, command)
            _check(out, inputs, new, earlier, command)
            _swap(out, work, earlier, new, command)
    finally:
        shutil.rmtree(work, ignore_errors=True)
        for folder in made:
            with suppress(OSError):
                folder.rmdir()


def _earlier(
    out: Path, always: Collection[str], planned: Collection[str], command: str
) -> dict[str, _Written]:
    """The files of earlier runs that are still there."""
    if not (out / RECORD).exists():
        whole = len(always) > 1 and all((out / name).is_file() for name in always)
        present = (name for name in planned if whole and (out / name).is_file())
        return {name: _Written(command, [sha256(out / name)]) for name in present}
    try:
        record = read_record(out / RECORD)
        authors = record.get("commands") or dict.fromkeys(record["files"], _author(record["files"]))
        files = {str(n): _Written(authors[n], list(x)) for n, x in record["files"].items()}
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        if isinstance(error, InputError) and not error.__cause__:  # It is of a later release.
            raise
        problem = "the list of the last run's results is damaged"
        raise InputError(out / RECORD, problem, "Give --out another folder") from None
    inside = (n for n in files if not Path(n).is_absolute() and ".." not in PurePosixPath(n).parts)
    return {name: files[name] for name in inside if (out / name).is_file()}


def edited(folder: Path, names: Collection[str]) -> list[str]:
    """Those of these files that are no longer as a command wrote them."""
    with suppress(InputError):  # Without the list of what was written, nobody can tell.
        written = _earlier(folder, (), (), "")
        return [n for n in names if n in written and hash_of(folder / n) not in written[n].hashes]
    return []


def hash_of(file: Path) -> str:
    """An input's hash. A large file is read for it only once, unless it has been written to."""
    state = last_change(file)
    return _remembered(file.resolve(), *state) if file.stat().st_size > 2**23 else sha256(file)


@cache
def _remembered(file: Path, *state: int) -> str:
    return sha256(file)


def _author(names: Collection[str]) -> str:
    """The command that wrote these files. Release 0.2.0 did not record it."""
    if set(names) == {"estimates.csv"}:
        return "estimate"
    signs = {"baseline.json": "baseline", "report.html": "solve", "record.json": "complete"}
    return next((command for name, command in signs.items() if name in names), "aggregate")


def _check(
    out: Path, inputs: list[Path], new: Iterable[str], earlier: dict[str, _Written], command: str
) -> None:
    own = (name for name, written in earlier.items() if written.command == command)
    for name in dict.fromkeys([*new, *own]):
        target = out / name
        for parent in (out / parent for parent in Path(name).parents):
            if os.path.lexists(parent) and not parent.is_dir():
                raise InputError(parent, "this file is where a folder of results goes", _ELSEWHERE)
        if not os.path.lexists(target):
            continue
        if target.exists() and any(target.samefile(path) for path in inputs):
            raise InputError(target, "the results would overwrite this input", _ELSEWHERE)
        if name not in earlier:
            problem = "the results would overwrite this file, which is no result of an earlier run"
            raise InputError(target, problem, _ELSEWHERE)
        if (author := earlier[name].command) != command:
            problem = f"the results would overwrite this file, which `spatialeq {author}` wrote"
            raise InputError(target, problem, _ELSEWHERE)
        if sha256(target) not in earlier[name].hashes:
            problem = "this result was edited after the last run, and a new run would remove it"
            raise InputError(target, problem, _ELSEWHERE)


def _swap(
    out: Path, work: Path, earlier: dict[str, _Written], new: dict[str, list[str]], command: str
) -> None:
    old = {name: each.hashes for name, each in earlier.items() if each.command == command}

    def record(own: dict[str, list[str]]) -> None:
        files = {name: each for name, each in earlier.items() if name not in old}
        files |= {name: _Written(command, hashes) for name, hashes in own.items()}
        commands = {name: each.command for name, each in files.items()}
        hashes = {name: each.hashes for name, each in files.items()}
        write_record({"files": hashes, "commands": commands}, out / RECORD)

    # Should the machine stop halfway, the next run knows both runs' files as its own to replace.
    record({name: old.get(name, []) + new.get(name, []) for name in old | new})
    moves = [(out / name, work / "old" / name) for name in old]
    moves += [(work / "new" / name, out / name) for name in new]
    with ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(source, target)
            undo.callback(shutil.move, target, source)
        record(new)
        undo.pop_all()
    for folder in {(out / name).parent for name in old} - {out}:
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _undisturbed(out: Path) -> Iterator[None]:
    """Keep other runs out of the folder, and put off an interrupt until the block has ended."""
    with ExitStack() as stack:
        with suppress(OSError, NotImplementedError):  # Some file systems lack locks.
            stack.enter_context(FileLock(out / _LOCK, fallback_to_soft=False))
            if sys.platform != "win32":  # There the library removes the file itself.
                stack.callback((out / _LOCK).unlink, missing_ok=True)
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
