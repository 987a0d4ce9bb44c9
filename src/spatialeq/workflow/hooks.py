"""Around a run: fetch what is missing before the first job, and find what a failure spares."""

import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stderr
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TextIO

from spatialeq.storage import write_text
from spatialeq.workflow import insides, locks, warm
from spatialeq.workflow.insides import ancestors
from spatialeq.workflow.plan import Plan
from spatialeq.workflow.progress import Progress, closing_words, usual_seconds


@dataclass
class Stop:
    """Why the workflow stopped, and what `spatialeq run` can still do."""

    message: str = ""
    absent: dict[str, str] = field(default_factory=dict)
    """The papers that cannot finish, each with the reason."""
    go_on_with: list[str] = field(default_factory=list)
    """The papers to plan again, if any."""
    console: TextIO | None = None
    """Where to show progress, if Snakemake's own log goes elsewhere."""
    started: bool = False
    progress: Progress | None = None


_watchers: list[Stop] = []


@contextmanager
def watching(console: TextIO | None = None) -> Iterator[Stop]:
    """A `Stop` that the hooks fill in while the workflow runs in this process."""
    _watchers.append(stop := Stop(console=console))
    try:
        yield stop
    finally:
        _watchers.pop()
        if stop.progress:
            stop.progress.close()


def before_jobs(workflow: Any, plan: Plan, settings: Mapping[str, Any]) -> None:
    locks.claim_folder()
    stop = _watchers[-1] if _watchers else Stop()
    stop.started = True
    if not plan.synthetic:
        with redirect_stderr(stop.console or sys.stderr):
            _fetch(workflow, plan, settings)
    if insides.submits(workflow):
        write_text("", locks.SUBMITTED)
    else:
        insides.lift_rate_limit(workflow)
        warm.start()
    if stop.console:
        rules = [job.rule for job in insides.pending_jobs(workflow)]
        seconds = {} if plan.synthetic else usual_seconds()
        stop.progress = Progress(rules, insides.finished_check(workflow), seconds, stop.console)
        stop.progress.thread.start()


def after_failure(workflow: Any, plan: Plan, settings: Mapping[str, Any]) -> None:
    causes: dict[str, str] = {}
    for job in insides.failed_jobs(workflow):
        log = Path(job.logs[0])
        lines = log.read_text(encoding="utf-8").strip().splitlines() if log.exists() else []
        if not lines or lines[-1] == "}":  # It was killed, as by Ctrl-C, and did not itself fail.
            return
        cause = lines[-1].partition(": ")[2] if lines[-1].startswith("spatialeq.") else lines[-1]
        causes |= dict.fromkeys(job.outputs, f"The job {job.name} failed: {cause}")
    if not insides.unfinished_submissions(workflow):
        locks.SUBMITTED.unlink(missing_ok=True)
    if _watchers:
        _spare_others(causes, workflow, plan, settings)
        _watchers[-1].message = "\n".join(dict.fromkeys(_watchers[-1].absent.values()))


def after_success(workflow: Any, plan: Plan) -> None:
    locks.SUBMITTED.unlink(missing_ok=True)
    if _wants_report(workflow):
        if _watchers:
            _watchers[-1].message = closing_words(plan.results)
        else:
            print(closing_words(plan.results), file=sys.stderr)


def _fetch(workflow: Any, plan: Plan, settings: Mapping[str, Any]) -> None:
    """Download the files that this run's jobs read and that are nowhere at hand."""
    jobs = [job for job in insides.pending_jobs(workflow) if job.rule == "ingest"]
    needs = {job.outputs[0]: plan.tables[job.wildcards[0]]["files"] for job in jobs}
    files = sorted({f for fs in needs.values() for f in fs if not plan.shelves.locate(f).exists()})
    if not files:
        return
    from spatialeq.retrieval import mirror
    from spatialeq.retrieval.web import Client

    sources = map(plan.shelves.source, files)
    client = Client(settings["via"])
    outcomes = mirror.fill(sources, plan.data / "fetched", settings["download"], client)
    message = mirror.summary(outcomes, f"{plan.data / 'raw'}/ or in a mirror (--mirror DIR)")
    lost = {o.source.file: "; ".join(o.detail.splitlines()) for o in outcomes if o.lacking}
    if not lost and all(outcome.state in ("pinned", "unpinned") for outcome in outcomes):
        return
    # The plan counted on the pinned content, so it cannot go ahead as it is.
    if not _watchers:
        advice = "`spatialeq run` finishes the papers that it can." if lost else "Run again."
        sys.exit(f"{message}\n{advice}")
    if lost:
        causes = {
            table: " ".join(f"{f} is missing ({lost[f]})." for f in wanted if f in lost)
            for table, wanted in needs.items()
        }
        _spare_others(causes, workflow, plan, settings)
        _watchers[-1].message = message
    else:
        print(message, file=sys.stderr)
        _watchers[-1].go_on_with = list(settings["papers"])
    sys.exit(1)


def _spare_others(
    causes: Mapping[str, str], workflow: Any, plan: Plan, settings: Mapping[str, Any]
) -> None:
    """`causes` says why each of some files cannot be made."""
    if not _wants_report(workflow):  # The user named targets of their own.
        return
    stop = _watchers[-1]
    for paper in settings["papers"]:
        needed = ancestors(plan.products(paper), workflow)
        if reasons := list(dict.fromkeys(filter(None, map(causes.get, needed)))):
            more = f" So it is with {len(reasons) - 3} more of its inputs." * (len(reasons) > 3)
            stop.absent[paper] = " ".join(reasons[:3]) + more
    if stop.absent:
        stop.go_on_with = [paper for paper in settings["papers"] if paper not in stop.absent]


def _wants_report(workflow: Any) -> bool:
    return any(job.rule == "report" for job in insides.all_jobs(workflow))
