"""A target asks for every file on the way to its results.

Snakemake overlooks a missing intermediate file while the results exist. A job that fails or is
killed leaves just that, and the next run would then pass off the old results as current.
"""

from collections.abc import Callable, Iterable
from typing import Any


def ancestors(files: Iterable[str], workflow: Any) -> list[str]:
    return with_ancestors(files, workflow)(None)


def with_ancestors(files: Iterable[str], workflow: Any) -> Callable[[Any], list[str]]:
    """An input function for `files` and all that the workflow's rules make them from."""
    wanted = list(files)

    def expand(wildcards: Any) -> list[str]:
        pending, seen, made = list(wanted), set(wanted), []
        jobs: set[tuple[str, ...]] = set()
        makers = {str(file): rule for rule in workflow.rules for file in rule.output}
        patterned = [rule for rule in workflow.rules if rule.has_wildcards()]
        while pending:
            file = pending.pop()
            if rule := makers.get(file) or next(
                (r for r in patterned if r.is_producer(file)), None
            ):
                made.append(file)
                values = rule.get_wildcards(file) if rule.has_wildcards() else {}
                if (job := (rule.name, *values.values())) not in jobs:
                    jobs.add(job)
                    inputs = set(map(str, rule.expand_input(values)[0]))
                    pending += inputs - seen
                    seen |= inputs
        return sorted(made)

    return expand
