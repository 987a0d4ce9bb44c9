"""All that reaches into Snakemake beyond its public interface, and so limits its version."""

import io
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.api import SnakemakeApi
from snakemake.exceptions import WorkflowError
from snakemake.iocontainers import InputFiles
from snakemake.settings.types import ConfigSettings, DAGSettings, OutputSettings, ResourceSettings

from spatialeq.errors import SpatialeqError
from spatialeq.project import PROJECT
from spatialeq.workflow.grouping import SMALL_MINUTES, groups


@dataclass(frozen=True)
class Job:
    rule: str
    wildcards: tuple[str, ...]
    outputs: tuple[str, ...]
    logs: tuple[str, ...]

    @property
    def name(self) -> str:
        return " ".join([self.rule, *self.wildcards])


def all_jobs(workflow: Any) -> list[Job]:
    return _plain(workflow.dag.jobs)


def pending_jobs(workflow: Any) -> list[Job]:
    return _plain(workflow.dag.needrun_jobs())


def failed_jobs(workflow: Any) -> list[Job]:
    """Those of them that ran alone. A group fails as a whole, so it names no culprit."""
    return _plain(job for job in workflow.scheduler.failed if not job.is_group())


def submits(workflow: Any) -> bool:
    """Whether jobs go to a cluster."""
    return bool(workflow.non_local_exec)


def unfinished_submissions(workflow: Any) -> bool:
    return submits(workflow) and bool(workflow.scheduler.running)


def _plain(jobs: Iterable[Any]) -> list[Job]:
    return [
        Job(job.rule.name, tuple(job.wildcards), (*map(str, job.output),), (*map(str, job.log),))
        for job in jobs
    ]


def ancestors(files: Iterable[str], workflow: Any) -> list[str]:
    return with_ancestors(files, workflow)(None)


def with_ancestors(files: Iterable[str], workflow: Any) -> Callable[[Any], list[str]]:
    """An input function for `files` and all that the workflow's rules make them from.

    Snakemake overlooks a missing intermediate file while the results exist. A job that fails or is
    killed leaves just that, and the next run would then pass off the old results as current.
    """
    wanted = list(files)

    def expand(wildcards: Any) -> list[str]:
        inputs, pending, seen = inputs_of(workflow), list(wanted), set(wanted)
        while pending:
            new = (inputs(pending.pop()) or set()) - seen
            pending += new
            seen |= new
        return sorted(file for file in seen if inputs(file) is not None)

    return expand


def inputs_of(workflow: Any) -> Callable[[str], set[str] | None]:
    """A function from a file to the inputs of the job that makes it, or to None if none does."""
    maker = _maker(workflow)

    @cache
    def of_job(rule: Any, values: tuple[tuple[str, str], ...]) -> set[str]:
        return set(map(str, rule.expand_input(dict(values))[0]))

    @cache
    def of_file(file: str) -> set[str] | None:
        if not (rule := maker(file)):
            return None
        return of_job(rule, tuple(rule.get_wildcards(file).items() if rule.has_wildcards() else ()))

    return of_file


def finish_rules(workflow: Any, log: Callable[[str], str]) -> None:
    """Give each rule what it cannot inherit: a log of its own name, and its group on a cluster."""
    rules = [rule for rule in workflow.rules if rule.is_script]
    for rule in rules:
        wildcards, rule.log_modifier = sorted(rule.wildcard_names), workflow.modifier.path_modifier
        rule.set_log(log("/".join([rule.name, *(f"{{{name}}}" for name in wildcards)])))
    for name, group in rule_groups(workflow).items():
        workflow.get_rule(name).group = group


def rule_groups(workflow: Any) -> dict[str, str]:
    rules, maker = [rule for rule in workflow.rules if rule.output], _maker(workflow)
    parents = {}
    for rule in rules:
        files = (str(file) for file in rule.input if not callable(getattr(file, "_file", file)))
        parents[rule.name] = {p.name for p in map(maker, files) if p and p is not rule}
    return groups(parents, [rule.name for rule in rules if _is_small(rule)])


@contextmanager
def loaded(overrides: Mapping[str, Any], folder: Path, cores: int = 1) -> Iterator[tuple[Any, Any]]:
    """The project's workflow under some settings, as Snakemake's API and as itself."""
    with SnakemakeApi(OutputSettings(dryrun=True)) as api:
        settings = ResourceSettings(cores=cores), ConfigSettings(config=dict(overrides))
        outer = api.workflow(*settings, snakefile=PROJECT / "Snakefile", workdir=folder)
        yield outer, outer._workflow


def planned_jobs(overrides: Mapping[str, Any], folder: Path) -> list[tuple[Job, Any]]:
    """The jobs that a run would execute, each with Snakemake's reason. Nothing is locked or run."""
    with (
        redirect_stdout(io.StringIO()),
        redirect_stderr(io.StringIO()),
        loaded(overrides, folder) as (outer, workflow),
    ):
        try:
            outer.dag(
                DAGSettings(force_incomplete=True, max_checksum_file_size=10**11)
            ).printrulegraph()
        except Exception as error:
            raise SpatialeqError(f"The workflow cannot be planned: {error}") from error
        jobs = [job for job in workflow.dag.needrun_jobs() if job.output]
        return list(zip(_plain(jobs), map(workflow.dag.reason, jobs), strict=True))


def _maker(workflow: Any) -> Callable[[str], Any]:
    """A function from a file to the rule that makes it, or to None."""
    exact = {str(file): rule for rule in workflow.rules for file in rule.output}
    patterned = [rule for rule in workflow.rules if rule.has_wildcards()]
    return lambda file: exact.get(file) or next((r for r in patterned if r.is_producer(file)), None)


def _is_small(rule: Any) -> bool:
    # A user's expression, as in --set-resources, may name any of these.
    known = {"input": InputFiles(), "attempt": 1, "threads": 1, "rulename": rule.name}
    try:
        minutes = int(rule.resources["runtime"].evaluate(None, **known).value)
    except (TypeError, ValueError, WorkflowError):  # It depends on the job.
        return False
    fans_out = rule.has_wildcards() and rule.name != "ingest"
    return rule.resources["_cores"] == 1 and minutes <= SMALL_MINUTES and not fans_out


def lift_rate_limit(workflow: Any) -> None:
    """Snakemake's limiter leaves a repeating timer for each job; together they slow a local run."""
    workflow.scheduler.job_rate_limiter = None


def finished_check(workflow: Any) -> Callable[[], list[bool]]:
    """A function that says which of `pending_jobs`, as they are now, have finished."""
    jobs = list(workflow.dag.needrun_jobs())
    return lambda: [workflow.dag.finished(job) for job in jobs]
