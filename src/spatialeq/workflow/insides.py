"""All that reaches into Snakemake beyond its public interface, and so limits its version."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any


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
