"""All that reaches into Snakemake beyond its public interface, and so limits its version."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.api import SnakemakeApi
from snakemake.exceptions import WorkflowError
from snakemake.iocontainers import InputFiles
from snakemake.jobs import Job as SnakemakeJob
from snakemake.settings.enums import RerunTrigger
from snakemake.settings.types import ConfigSettings, DAGSettings, OutputSettings, ResourceSettings

from spatialeq import records
from spatialeq.errors import SpatialeqError
from spatialeq.project import SNAKEFILE
from spatialeq.workflow.grouping import SMALL_MINUTES, groups
from spatialeq.workflow.staleness import Job

_oldest_output = SnakemakeJob.output_mintime.fget


def decide_reruns(workflow: Any, stale_outputs: Callable[[Sequence[Job]], list[str]]) -> None:
    """Force the files that `stale_outputs` names, and silence Snakemake's own rerun triggers.

    A rule that does not call `plan.step` keeps no record, and goes by the dates of its files.
    """
    if not workflow.is_main_process:  # On a cluster's node, the job has been chosen already.
        return
    build_dag = workflow._build_dag

    def build_by_records() -> None:
        dag, update_needrun = workflow.dag, workflow.dag.update_needrun

        async def force_stale(**options: Any) -> None:
            del dag.update_needrun
            stale = set(stale_outputs(all_jobs(workflow)))
            dag.forcefiles.update(f for job in dag.jobs for f in job.output if str(f) in stale)
            await update_needrun(**options)

        dag.update_needrun = force_stale
        workflow.dag_settings.rerun_triggers = frozenset([RerunTrigger.MTIME])
        build_dag()

    async def oldest_output(job: Any) -> float | None:
        return math.inf if _is_step(job) else await _oldest_output(job)

    workflow._build_dag = build_by_records
    SnakemakeJob.output_mintime = property(oldest_output)


def all_jobs(workflow: Any) -> list[Job]:
    """The jobs that keep a record, each after those that make its inputs."""
    return _plain(job for level in workflow.dag.toposorted() for job in level)


def pending_jobs(workflow: Any) -> list[Job]:
    return _plain(workflow.dag.needrun_jobs())


def failed_jobs(workflow: Any) -> list[Job]:
    """Those of them that ran alone. A group fails as a whole, so it names no culprit."""
    return _plain(job for job in workflow.scheduler.failed if not job.is_group())


def planned_rules(workflow: Any) -> set[str]:
    return {job.rule.name for job in workflow.dag.jobs}


def plan_of(workflow: Any) -> Any:
    """The `Plan` that the Snakefile made."""
    return workflow.globals["plan"]


def deployment_methods(workflow: Any) -> list[str]:
    """The values of `--sdm`, such as `conda`."""
    return sorted(str(method) for method in workflow.deployment_settings.deployment_method)


def slurm_status_command(workflow: Any) -> str | None:
    """The command that Snakemake's plugin asks about jobs, or None if they do not go to Slurm."""
    return getattr(workflow.executor_settings, "status_command", None)


def submits(workflow: Any) -> bool:
    """Whether jobs go to a cluster."""
    return bool(workflow.non_local_exec)


def unfinished_submissions(workflow: Any) -> bool:
    return submits(workflow) and bool(workflow.scheduler.running)


def _is_step(job: Any) -> bool:
    return bool(job.params) and isinstance(job.params[0], dict) and "records" in job.params[0]


def _plain(jobs: Iterable[Any]) -> list[Job]:
    return [
        Job(
            rule=job.rule.name,
            wildcards=tuple(job.wildcards),
            inputs=tuple(map(str, job.input)),
            outputs=tuple(map(str, job.output)),
            logs=tuple(map(str, job.log)),
            record=records.record_path(job, job.rule.name),
            conditions=records.conditions(job),
        )
        for job in filter(_is_step, jobs)
    ]


def ancestors(files: Iterable[str], workflow: Any) -> list[str]:
    """`files`, and all that the workflow's rules make them from."""
    inputs, pending = inputs_of(workflow), list(files)
    seen = set(pending)
    while pending:
        new = (inputs(pending.pop()) or set()) - seen
        pending += new
        seen |= new
    return sorted(file for file in seen if inputs(file) is not None)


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


def finish_rules(workflow: Any, log: Callable[[str], str], first: str = "") -> None:
    """Give each rule what it cannot inherit: a log of its own name, and its group on a cluster.

    The rules that lead to the file `first` get priority over the others.
    """
    for rule in set(map(_maker(workflow), ancestors([first], workflow))):
        rule.priority = 1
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
def loaded(
    overrides: Mapping[str, Any], folder: Path, cores: int = 1, snakefile: Path = SNAKEFILE
) -> Iterator[tuple[Any, Any]]:
    """A workflow under some settings, as Snakemake's API and as itself."""
    with SnakemakeApi(OutputSettings(dryrun=True)) as api:
        settings = ResourceSettings(cores=cores), ConfigSettings(config=dict(overrides))
        outer = api.workflow(*settings, snakefile=snakefile, workdir=folder)
        yield outer, outer._workflow


def plan_only(overrides: Mapping[str, Any], folder: Path, snakefile: Path) -> None:
    """Have Snakemake find its jobs, and print their graph. Nothing is locked or run."""
    with loaded(overrides, folder, snakefile=snakefile) as (outer, _):
        try:
            outer.dag(DAGSettings(force_incomplete=True)).printrulegraph()
        except Exception as error:
            raise SpatialeqError(f"The workflow cannot be planned: {error}") from error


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
