"""Around a run: choose its jobs, fetch what they lack, and find what a failure spares."""

import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NoReturn, TextIO

from snakemake_logger_plugin_spatialeq import listeners
from spatialeq.errors import SpatialeqError
from spatialeq.records import set_aside
from spatialeq.storage import write_text
from spatialeq.workflow import fork_server, locks, private_api
from spatialeq.workflow.plan import Plan
from spatialeq.workflow.progress import Progress, closing_words, usual_seconds
from spatialeq.workflow.staleness import Job, StaleJob, describe, find_stale


@dataclass
class Outcome:
    """What became of one call of Snakemake, for the command that made it."""

    jobs: Sequence[Job] = ()
    stale: list[StaleJob] | None = None
    """The jobs that disagree with their records now, or None if no plan was made."""
    started: bool = False
    message: str = ""
    absent: dict[str, str] = field(default_factory=dict)
    """The papers that cannot finish, each with the reason."""
    go_on_with: list[str] = field(default_factory=list)
    """The papers to plan again, if any."""
    progress: Progress | None = None
    """The display, if Snakemake's own log goes elsewhere."""


_watchers: list[Outcome] = []


@contextmanager
def watching(console: TextIO | None = None) -> Iterator[Outcome]:
    """An `Outcome` that the hooks fill in while the workflow runs in this process."""
    _watchers.append(outcome := Outcome())
    if console:
        outcome.progress = Progress(console)
        listeners.append(outcome.progress.listen)
    try:
        yield outcome
    finally:
        _watchers.pop()
        if outcome.progress:
            listeners.remove(outcome.progress.listen)
            outcome.progress.close()


def follow_records(workflow: Any) -> None:
    """Have Snakemake run the jobs that disagree with their records, whatever the files' dates."""

    def stale_outputs(jobs: Sequence[Job]) -> list[str]:
        outcome = _outcome()
        outcome.jobs, outcome.stale = jobs, find_stale(jobs)
        return [file for job in outcome.stale for file in job.outputs]

    private_api.decide_reruns(workflow, stale_outputs)


def before_jobs(workflow: Any, plan: Plan, settings: Mapping[str, Any]) -> None:
    outcome, jobs = _outcome(), private_api.pending_jobs(workflow)
    outcome.started = True
    with redirect_stderr(outcome.progress.console if outcome.progress else sys.stderr):
        try:
            locks.claim_folder()
            if private_api.slurm_status_command(workflow) == "sacct":
                require_accounting()
        except SpatialeqError as error:
            _stop(str(error))
        if not plan.synthetic:
            _fetch(jobs, workflow, plan, settings)
        if moved := set_aside((file for job in jobs for file in job.outputs), plan.records):
            print(moved, file=sys.stderr)
    if private_api.submits(workflow):
        write_text("", locks.SUBMITTED)
    else:
        private_api.lift_rate_limit(workflow)
        if not private_api.deployment_methods(workflow):  # Else each job has its own Python.
            fork_server.start()
    if outcome.progress:
        outcome.progress.start({} if plan.synthetic else usual_seconds())


def after_failure(workflow: Any, plan: Plan, settings: Mapping[str, Any]) -> None:
    causes: dict[str, str] = {}
    logs = []
    for job in private_api.failed_jobs(workflow):
        logs.append(log := Path(job.logs[0]))
        lines = log.read_text(encoding="utf-8").strip().splitlines() if log.exists() else []
        if not lines or lines[-1] == "}":  # It was killed, as by Ctrl-C, and did not itself fail.
            return
        cause = lines[-1].partition(": ")[2] if lines[-1].startswith("spatialeq.") else lines[-1]
        causes |= dict.fromkeys(job.outputs, f"The job {job.name} failed: {cause}")
    if not private_api.unfinished_submissions(workflow):
        locks.SUBMITTED.unlink(missing_ok=True)
    if _watchers and causes:
        _spare_others(causes, workflow, plan, settings)
        where = f"The traceback is in {logs[0].resolve()}"
        _outcome().message = "\n".join([*dict.fromkeys(causes.values()), where])


def after_success(workflow: Any, plan: Plan) -> None:
    locks.SUBMITTED.unlink(missing_ok=True)
    outcome = _outcome()
    outcome.stale = find_stale(private_api.all_jobs(workflow))
    if outcome.stale:
        outcome.message = f"The run has ended, but {describe(outcome.stale)}\nRun it again."
    elif _wants_report(workflow):
        outcome.message = closing_words(
            plan.results, "report" in private_api.planned_rules(workflow)
        )
    if not _watchers:
        print(outcome.message, file=sys.stderr)


def require_accounting() -> None:
    """Raise unless Slurm's accounts can say when a job has ended. The run would wait for ever."""
    try:
        words = ["sacct", "--noheader", "--allocations", "--starttime", "now"]
        answer = subprocess.run(words, capture_output=True, text=True, timeout=60)
    except (OSError, subprocess.TimeoutExpired):
        return  # Without sacct, Snakemake's plugin asks squeue; a slow one may yet answer.
    if answer.returncode or "disabled" in answer.stderr:
        said = " ".join(answer.stderr.split()).rstrip(".")
        raise SpatialeqError(
            f"This cluster's sacct cannot report on jobs ({said}). "
            "Add Snakemake's flags: -- --slurm-no-account --slurm-status-command squeue"
        )


def _outcome() -> Outcome:
    return _watchers[-1] if _watchers else Outcome()


def _stop(message: str) -> NoReturn:
    _outcome().message = message
    sys.exit(1 if _watchers else message)


def _fetch(jobs: Sequence[Job], workflow: Any, plan: Plan, settings: Mapping[str, Any]) -> None:
    """Download the files that `jobs` read and that are nowhere at hand, or were saved damaged."""
    shelves, fetched = plan.shelves, plan.data / "fetched"
    needs = {j.outputs[0]: plan.tables[j.wildcards[0]]["files"] for j in jobs if j.rule == "ingest"}
    files = sorted({file for files in needs.values() for file in files if shelves.wants(file)})
    if not files:
        return
    from spatialeq.retrieval import mirror
    from spatialeq.retrieval.web import Client
    from spatialeq.workflow.ingest import reader_check

    planned = [shelves.fingerprint(file) for file in files]
    outcomes = mirror.fill(
        map(shelves.source, files),
        fetched,
        settings["download"],
        Client(settings["via"]),
        reader_check(plan.tables, shelves.locate),
    )
    message = mirror.summary(outcomes, f"{plan.data / 'raw'}/ or in a mirror (--mirror DIR)")
    if lost := {o.source.file: "; ".join(o.detail.splitlines()) for o in outcomes if o.lacking}:
        if not _watchers:
            _stop(f"{message}\n`spatialeq run` finishes the papers that it can.")
        causes = {
            table: " ".join(f"{f} is missing ({lost[f]})." for f in wanted if f in lost)
            for table, wanted in needs.items()
        }
        _spare_others(causes, workflow, plan, settings)
        _stop(message)
    replaced = any(outcome.state == "former" for outcome in outcomes)
    if replaced or planned != [shelves.fingerprint(file) for file in files]:
        # The plan counted on other content, so it cannot go ahead as it is.
        if not _watchers:
            _stop(f"{message}\nRun again.")
        print(message, file=sys.stderr)
        _outcome().go_on_with = list(settings["papers"])
        _stop("")


def _spare_others(
    causes: Mapping[str, str], workflow: Any, plan: Plan, settings: Mapping[str, Any]
) -> None:
    """`causes` says why each of some files cannot be made."""
    if not _wants_report(workflow):  # The user named targets of their own.
        return
    outcome = _outcome()
    for paper in settings["papers"]:
        needed = private_api.ancestors(plan.products(paper), workflow)
        if reasons := list(dict.fromkeys(filter(None, map(causes.get, needed)))):
            more = [f"So it is with {len(reasons) - 3} more of its inputs."] if reasons[3:] else []
            outcome.absent[paper] = " ".join(reasons[:3] + more)
    if outcome.absent:
        outcome.go_on_with = [paper for paper in settings["papers"] if paper not in outcome.absent]


def _wants_report(workflow: Any) -> bool:
    return "report_findings" in private_api.planned_rules(workflow)
