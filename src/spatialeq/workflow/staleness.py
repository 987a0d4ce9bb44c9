"""Which jobs disagree with their records, and why. Both `run` and `status` ask this module."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from spatialeq.packages import version_changes
from spatialeq.records import portable, read_job
from spatialeq.storage import sha256

NEVER_BUILT = "not built yet"
NO_RECORD = "there is no record of how its files were made"
FOLLOWS = "an input will be rebuilt"
UPGRADE = "the package"
MOST_FILES_NAMED = 3
_HEADINGS = {
    NEVER_BUILT: "Not built yet:",
    NO_RECORD: "Without a record of how their files were made:",
    FOLLOWS: "Because an input will be rebuilt:",
}


@dataclass(frozen=True)
class Job:
    """A job of the workflow, with the `conditions` under which it would run now."""

    rule: str
    wildcards: tuple[str, ...]
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    logs: tuple[str, ...]
    record: Path
    conditions: Mapping[str, Any]

    @property
    def name(self) -> str:
        return " ".join([self.rule, *self.wildcards])


@dataclass(frozen=True)
class StaleJob:
    rule: str
    subject: str
    """The values of its wildcards, such as `irs/county_2005`."""
    reasons: tuple[str, ...]
    outputs: tuple[str, ...] = ()


def find_stale(jobs: Sequence[Job]) -> list[StaleJob]:
    """Those of `jobs` that must run. Each job comes after those that make its inputs."""
    files = list({file for job in jobs for file in (*job.inputs, *job.outputs)})
    with ThreadPoolExecutor(4) as pool:
        hashes = dict(zip(files, pool.map(_hash, files), strict=True))
    stale = []
    rebuilt: set[str] = set()
    for job in jobs:
        if reasons := _reasons(job, hashes, rebuilt):
            stale.append(StaleJob(job.rule, " ".join(job.wildcards), (*reasons,), job.outputs))
            rebuilt.update(job.outputs)
    return stale


def describe(jobs: Iterable[StaleJob]) -> str:
    """The jobs with a cause of their own, then the rules that are new or merely follow."""
    if not (jobs := sorted(jobs, key=lambda job: (job.rule, job.subject))):
        return "Everything is up to date."
    lines = [f"{len(jobs)} jobs are stale." if len(jobs) > 1 else "1 job is stale."]
    upgrades = {why for job in jobs for why in job.reasons if why.startswith(UPGRADE)}
    lines += [f"Stale wherever it was used: {why}." for why in sorted(upgrades)]
    jobs = [
        replace(job, reasons=tuple(w for w in job.reasons if w not in upgrades)) for job in jobs
    ]
    summaries: dict[str, dict[str, list[str]]] = {reason: {} for reason in _HEADINGS}
    for job in (job for job in jobs if job.reasons):
        if job.reasons[0] in summaries:
            summaries[job.reasons[0]].setdefault(job.rule, []).append(job.subject)
        else:
            lines.append(f"  {job.rule} {job.subject}".rstrip() + f": {'; '.join(job.reasons)}")
    for reason, rules in summaries.items():
        lines += [_HEADINGS[reason]] if rules else []
        for rule, subjects in rules.items():
            which = " ".join(subjects) if len(subjects) <= 3 else f"({len(subjects)} jobs)"
            lines.append(f"  {rule} {which}".rstrip())
    return "\n".join(lines)


def _hash(file: str) -> str | None:
    return sha256(Path(file)) if Path(file).exists() else None


def _reasons(job: Job, hashes: Mapping[str, str | None], rebuilt: Collection[str]) -> list[str]:
    if (record := read_job(job.record)) is None:
        return [NO_RECORD if any(hashes[file] for file in job.outputs) else NEVER_BUILT]

    def naming(files: Iterable[str], problem: str, wrong: Callable[[str], bool]) -> list[str]:
        named = [portable(file) for file in files if wrong(file)]
        if len(named) > MOST_FILES_NAMED:
            named[MOST_FILES_NAMED - 1 :] = [f"each of {len(named) - MOST_FILES_NAMED + 1} more"]
        return [f"{file} {problem}" for file in named]

    def differs(part: str, file: str) -> bool:
        return record[part].get(portable(file), hashes[file]) != hashes[file]

    found = [f"{what} changed while it ran" for what in record["disturbed"]]
    found += _changed_conditions(record, job.conditions)
    found += naming(job.outputs, "is missing", lambda f: not hashes[f])
    found += naming(job.outputs, "was edited", lambda f: bool(hashes[f]) and differs("outputs", f))
    found += naming(job.inputs, "changed", lambda f: f not in rebuilt and differs("inputs", f))
    if list(record["inputs"]) != list(dict.fromkeys(map(portable, job.inputs))):
        found.append("it reads other files than before")
    elif not found and (
        set(record["outputs"]) != set(map(portable, job.outputs))
        or any(record.get(key) != value for key, value in job.conditions.items())
    ):
        found.append("its rule changed")
    return found or ([FOLLOWS] if any(file in rebuilt for file in job.inputs) else [])


def _changed_conditions(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[str]:
    """Put into words the differences in the values of `Plan.step` and `Plan.recipe`."""
    if old.get("code") != new["code"]:
        yield f"the code of {new['function']} changed"
    for change in version_changes(old.get("packages", {}), new["packages"]):
        yield f"{UPGRADE} {change}"
    yield from _differences(old.get("settings"), new["settings"], "")
    before, now = dict(old.get("params", {})), dict(new["params"])
    if (was := before.pop("recipe", None)) and (recipe := now.pop("recipe", None)):
        if was["code"] != recipe["code"]:
            yield f"the code of {recipe['reader']} changed"
        contents = dict(zip(was["files"], was["content"], strict=True))
        for file, content in zip(recipe["files"], recipe["content"], strict=True):
            if contents.get(file) != content:
                yield f"the content of {file} changed"
        yield from _differences(was["options"], recipe["options"], "")
    for name in "lineage", "recipe":  # The first follows from the inputs, which have a reason.
        before.pop(name, None)
        now.pop(name, None)
    yield from _differences(before, now, "")


def _differences(old: Any, new: Any, name: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _differences(old.get(key), new.get(key), f"{name}.{key}".lstrip("."))
    elif old != new:
        detail = f" from {old!r} to {new!r}"
        yield f"setting {name} changed{detail if len(detail) < 60 else ''}"
