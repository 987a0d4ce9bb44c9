"""Bundle small rules, so that a cluster's queue sees a few jobs and not a hundred."""

from collections.abc import Collection, Mapping
from functools import cache

SMALL_MINUTES = 3
"""A rule is small if it declares one thread and at most this time, and is no scenario or sweep."""


def groups(parents: Mapping[str, Collection[str]], small: Collection[str]) -> dict[str, str]:
    """A group for each `small` rule, within its family (`cities_…`, `ingest`).

    A group is one job, so it cannot wait for work that waits for it. A rule therefore moves on to
    a later group after each large rule, or rule of another family, that comes before it.
    """

    @cache
    def stage(rule: str) -> int:
        steps = (stage(p) + (p not in small or _family(p) != _family(rule)) for p in parents[rule])
        return max(steps, default=0)

    return {rule: f"{_family(rule)}_{stage(rule)}" for rule in small}


def _family(rule: str) -> str:
    return rule.partition("_")[0]
