"""Which jobs a run would execute and why, from Snakemake's own plan."""

import ast
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from spatialeq.packages import version_changes
from spatialeq.workflow.insides import planned_jobs

NEVER_BUILT = "not built yet"
UPGRADE = "the package"
FOLLOWS = "an input will be rebuilt"


@dataclass(frozen=True)
class StaleJob:
    rule: str
    subject: str
    """The values of its wildcards, such as `irs/county_2005`."""
    reasons: tuple[str, ...]


def stale_jobs(overrides: Mapping[str, Any], folder: Path) -> list[StaleJob]:
    with TemporaryDirectory() as empty:
        planned = planned_jobs(overrides, folder if folder.exists() else Path(empty))
    stale = [
        StaleJob(job.rule, " ".join(job.wildcards), tuple(_reasons(why))) for job, why in planned
    ]
    return sorted(stale, key=lambda job: (job.rule, job.subject))


def describe(jobs: list[StaleJob]) -> str:
    """The jobs with a cause of their own, then the rules that are new or merely follow."""
    if not jobs:
        return "Everything is up to date."
    lines = [f"{len(jobs)} jobs are stale." if len(jobs) > 1 else "1 job is stale."]
    upgrades = {why for job in jobs for why in job.reasons if why.startswith(UPGRADE)}
    lines += [f"Stale wherever it was used: {why}." for why in sorted(upgrades)]
    jobs = [
        replace(job, reasons=tuple(w for w in job.reasons if w not in upgrades)) for job in jobs
    ]
    jobs = [job for job in jobs if job.reasons]
    summaries: dict[str, dict[str, list[str]]] = {NEVER_BUILT: {}, FOLLOWS: {}}
    for job in jobs:
        if job.reasons[0] in summaries:
            summaries[job.reasons[0]].setdefault(job.rule, []).append(job.subject)
        else:
            lines.append(f"  {job.rule} {job.subject}".rstrip() + f": {'; '.join(job.reasons)}")
    for heading, rules in zip(
        ("Not built yet:", "Because an input will be rebuilt:"), summaries.values(), strict=True
    ):
        lines += [heading] if rules else []
        for rule, subjects in rules.items():
            which = " ".join(subjects) if len(subjects) <= 3 else f"({len(subjects)} jobs)"
            lines.append(f"  {rule} {which}".rstrip())
    return "\n".join(lines)


def _reasons(reason: Any) -> list[str]:
    found = list(_changed_params(reason.params_changed)) if reason.params_changed else []
    changed = sorted(set(reason.updated_input) - set(reason.updated_input_run))
    found += [f"{file} changed" for file in changed[:3]]
    if reason.input_changed:
        found.append("it reads other files than before")
    if reason.code_changed:
        found.append("its rule changed")
    if reason.incomplete_output or reason.forced:
        found.append("it was interrupted")
    if reason.missing_output and not found:
        found.append(NEVER_BUILT)
    return found or [FOLLOWS if reason.updated_input_run else str(reason)]


def _changed_params(change: Any) -> Iterator[str]:
    """Read the differences out of the values of `Plan.step` and `Plan.recipe`."""
    old, new = _merged(change.only_old), _merged(change.only_new)
    found = []
    if old.get("code") != new.get("code"):
        found.append(f"the code of {new.get('reader') or new.get('function')} changed")
    contents = zip(
        new.get("files", ()), old.get("content", ()), new.get("content", ()), strict=False
    )
    found += [f"the content of {file} changed" for file, was, now in contents if was != now]
    changes = version_changes(old.get("packages", {}), new.get("packages", {}))
    found += [f"{UPGRADE} {change}" for change in changes]
    for key in "settings", "options":
        found += _differences(old.get(key), new.get(key), "")
    yield from found or ["its settings changed"]


def _merged(texts: set[str]) -> dict[str, Any]:
    merged: dict[str, Any] = {}
    for text in texts:
        try:
            value = ast.literal_eval(text)
        except (ValueError, SyntaxError):
            continue
        merged |= value if isinstance(value, dict) else {}
    return merged


def _differences(old: Any, new: Any, name: str) -> Iterator[str]:
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            yield from _differences(old.get(key), new.get(key), f"{name}.{key}".lstrip("."))
    elif old != new:
        detail = f" from {old!r} to {new!r}"
        yield f"setting {name} changed{detail if len(detail) < 60 else ''}"
