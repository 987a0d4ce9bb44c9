"""The record of each job: the hashes of what it wrote, and all that it was made from.

The records lie beside the data, so they travel with a copied folder. They alone decide what is
stale. Paths in them are relative to the work folder, and are the same on every system.
"""

import hashlib
import json
import time
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import Any

from spatialeq.project import PROJECT
from spatialeq.storage import read_record, sha256

FOLDER = "records"
SET_ASIDE = Path("set-aside")
_UNRECORDED = ("shelves", "source_files", "records")
"""Params that say where things are on this machine. No result depends on them."""
_PARTS = {"function": str, "inputs": dict, "outputs": dict, "disturbed": list}


def record_path(job: Any, rule: str) -> Path:
    """Where the record of a Snakemake job goes."""
    wildcards = [str(value) for _, value in sorted(job.wildcards.items())]
    return Path(job.params[0]["records"], "/".join([rule, *wildcards]) + ".json")


def conditions(job: Any) -> dict[str, Any]:
    """What decides the outputs of a Snakemake job, besides the content of its input files."""
    step, *others = job.params
    named = dict(job.params.items())
    files = {
        name: portable(given) if isinstance(given, str) else [portable(file) for file in given]
        for name, given in (*job.input.items(), *job.output.items())
    }
    found = {
        **step,
        "params": named,
        "unnamed_params": digest([value for value in others if value not in named.values()]),
        "named_files": digest(files),
    }
    plain: dict[str, Any] = json.loads(_as_json(found))
    for level in plain, plain["params"], plain["params"].get("recipe", {}):
        for name in _UNRECORDED:
            level.pop(name, None)
    return plain


def read_job(path: Path) -> dict[str, Any] | None:
    """A job's record, or None if it is absent or damaged, so that the job is run again."""
    try:
        record = read_record(path)
    except (OSError, ValueError):
        return None
    whole = all(isinstance(record.get(part), kind) for part, kind in _PARTS.items())
    return record if whole else None


def read_jobs(folder: Path) -> list[dict[str, Any]]:
    """The records in `folder`."""
    return list(filter(None, map(read_job, sorted(folder.rglob("[!.]*.json")))))


def jobs_behind(file: str, folder: Path) -> list[dict[str, Any]]:
    """The records in `folder` of the job that wrote `file`, and of all that it was made from."""
    maker = {output: job for job in read_jobs(folder) for output in job["outputs"]}
    found, pending = {}, [file]
    while pending:
        if (job := maker.get(pending.pop())) and id(job) not in found:
            found[id(job)] = job
            pending += job["inputs"]
    return list(found.values())


def written_hashes(folder: Path) -> dict[str, set[str]]:
    """For each file, the hashes under which the jobs recorded in `folder` have written it."""
    hashes: dict[str, set[str]] = {}
    for record in read_jobs(folder):
        for file, content in _written(record).items():
            hashes.setdefault(file, set()).add(content)
    return hashes


def left_behind(path: Path, outputs: Mapping[str, str]) -> dict[str, str]:
    """The hashes of files that the job recorded at `path` once wrote, as for other papers."""
    earlier = _written(read_job(path) or {"outputs": {}})
    return {file: x for file, x in earlier.items() if file not in outputs and Path(file).exists()}


def _written(record: Mapping[str, Any]) -> dict[str, str]:
    return {**record.get("left_behind", {}), **record["outputs"]}


def set_aside(files: Iterable[str], folder: Path) -> str:
    """Move those of `files` that no job recorded in `folder` wrote as they are, and say so.

    Snakemake deletes a job's outputs before it runs the job, and would destroy a user's edit.
    """
    written = written_hashes(folder)
    present = (file for file in map(portable, files) if Path(file).exists())
    changed = [file for file in present if sha256(Path(file)) not in written.get(file, ())]
    if not changed:
        return ""
    names = (SET_ASIDE / f"{time.strftime('%Y-%m-%d')}-{number}" for number in count(1))
    target = next(name for name in names if not name.exists())
    for file in changed:
        (target / file).parent.mkdir(parents=True, exist_ok=True)
        Path(file).rename(target / file)
    lines = [f"  {file} differs from what its job wrote" for file in changed if file in written]
    if unknown := [file for file in changed if file not in written]:
        others = f", nor have {len(unknown) - 1} other files" if len(unknown) > 1 else ""
        lines.append(f"  {unknown[0]} has no record{others}")
    return "\n".join([f"Moved to {target.resolve()}, and built again:", *lines])


def portable(file: str | Path) -> str:
    """A path as records hold it. The project's own files are named without its location."""
    path = Path(file)
    if path.is_absolute() and path.is_relative_to(PROJECT):
        return f"<project>/{path.relative_to(PROJECT).as_posix()}"
    return path.as_posix()


def last_change(path: Path) -> list[int]:
    """A value that any write to a file alters, even one that is undone. Empty if it is absent."""
    try:
        status = path.stat()
    except OSError:
        return []
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


def digest(value: Any) -> str:
    """A short hash of plain values."""
    return hashlib.sha256(_as_json(value).encode()).hexdigest()[:16]


def _as_json(value: Any) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, Path):
            return portable(other)
        if isinstance(other, Mapping):
            return dict(other)
        return sorted(other) if isinstance(other, set | frozenset) else repr(other)

    return json.dumps(value, default=plain)
