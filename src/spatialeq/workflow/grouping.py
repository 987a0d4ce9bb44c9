"""Bundle small rules, so that a cluster's queue sees a few jobs and not a hundred."""

from collections.abc import Iterable
from functools import cache
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.iocontainers import InputFiles

SMALL_MINUTES = 3
"""A rule is small if it declares one thread and at most this time, and is no scenario or sweep."""


def group_small_rules(rules: Iterable[Any]) -> None:
    """Put the small rules of each family (`cities_…`, `ingest`) in groups.

    A group is one job, so it cannot wait for work that waits for it. A rule therefore moves on to
    a later group after each large rule, or rule of another family, that comes before it.
    """
    rules = [rule for rule in rules if rule.output]

    @cache
    def stage(rule: Any) -> int:
        files = [file for file in rule.input if not callable(getattr(file, "_file", file))]
        parents = {p for p in rules if p is not rule and any(_makes(p, file) for file in files)}
        steps = (stage(p) + (not _is_small(p) or _family(p) != _family(rule)) for p in parents)
        return max(steps, default=0)

    for rule in filter(_is_small, rules):
        rule.group = f"{_family(rule)}_{stage(rule)}"


def _family(rule: Any) -> str:
    return str(rule.name.partition("_")[0])


def _makes(rule: Any, file: str) -> bool:
    exact, patterns = _outputs(rule)
    return str(file) in exact or any(pattern.match(str(file)) for pattern in patterns)


@cache
def _outputs(rule: Any) -> tuple[set[str], list[Any]]:
    return set(map(str, rule.output)), [file for file in rule.output if "{" in file]


@cache
def _is_small(rule: Any) -> bool:
    # A user's expression, as in --set-resources, may name any of these.
    known = {"input": InputFiles(), "attempt": 1, "threads": 1, "rulename": rule.name}
    try:
        minutes = int(rule.resources["runtime"].evaluate(None, **known).value)
    except (TypeError, ValueError, WorkflowError):  # It depends on the job.
        return False
    fans_out = rule.has_wildcards() and rule.name != "ingest"
    return rule.resources["_cores"] == 1 and minutes <= SMALL_MINUTES and not fans_out
