"""Run one rule's step: a plain function whose arguments are the rule's named files and settings."""

import gc
import inspect
import os
import sys
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Any, get_type_hints

from pydantic import TypeAdapter

from spatialeq import records
from spatialeq.errors import SpatialeqError
from spatialeq.packages import ENVIRONMENT, numerical_versions
from spatialeq.process import peak_memory_mb, spare_housekeeping
from spatialeq.storage import sha256, write_record
from spatialeq.workflow.fingerprint import was_edited
from spatialeq.workflow.fork_server import THREAD_VARIABLES
from spatialeq.workflow.locks import join_run

NOTE = "Note from"


def resolve(target: str) -> Callable[..., Any]:
    """The function named like `cities.steps.estimate_slope`."""
    module, _, function = target.rpartition(".")
    found: Callable[..., Any] = getattr(import_module(f"spatialeq.{module}"), function)
    return found


def run_job(job: Any) -> None:
    """Run the step of Snakemake's `job`, record what it used, and log its time or its error."""
    # BLAS and numba read these once, on import, and the step has not been imported yet.
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(job.threads)))
    os.environ["SPATIALEQ_CACHE"] = "off"  # A job uses only what its record lists.
    spare_housekeeping()
    join_run()
    warnings.showwarning = lambda text, *_: print(f"{NOTE} {job.rule}: {text}", file=sys.stderr)
    log = Path(job.log[0])
    try:
        usage = _call_and_record(job)
    except Exception as error:
        log.write_text(traceback.format_exc(), encoding="utf-8")
        if isinstance(error, SpatialeqError):
            sys.exit(f"\nError in {job.rule}: {error}\n")
        raise
    write_record({"rule": job.rule, **usage}, log)
    gc.freeze()  # The process ends here; searching its objects for cycles would take a while.


def _call_and_record(job: Any) -> dict[str, float]:
    """Returns the job's threads, time and peak memory."""
    started = time.perf_counter()
    conditions = records.conditions(job)  # Now, for a step may alter the values that it is given.
    if ENVIRONMENT not in conditions["packages"]:
        conditions["packages"] = numerical_versions()
    states = {path: records.last_change(path) for path in map(Path, job.input)}
    inputs = {records.portable(path): sha256(path) for path in states}
    _call(job)
    disturbed = [records.portable(p) for p, was in states.items() if records.last_change(p) != was]
    steps = job.params[0], job.params.get("recipe")
    if any(was_edited(step["source_files"]) for step in steps if step):
        disturbed.append("its code")
    outputs = {records.portable(p): sha256(p) for p in map(Path, job.output) if p.exists()}
    record = {"rule": job.rule, **conditions, "inputs": inputs, "outputs": outputs}
    seconds = round(time.perf_counter() - started, 2)
    usage = {"threads": job.threads, "seconds": seconds, "peak_mb": peak_memory_mb()}
    record |= {"disturbed": disturbed, "usage": usage}
    path = records.record_path(job, job.rule)
    write_record(record | {"left_behind": records.left_behind(path, outputs)}, path)
    return usage


def _call(job: Any) -> None:
    step, params = job.params[0], dict(job.params.items())
    function = resolve(step["function"])
    wanted, hints = inspect.signature(function).parameters, get_type_hints(function)
    context = {**dict(job.wildcards.items()), "threads": job.threads}
    given = {name: value for name, value in context.items() if name in wanted}
    given |= step["settings"] | params
    for name, files in (*job.input.items(), *job.output.items()):
        if name in wanted and name != "sheet":
            given[name] = str(files) if isinstance(files, str) else [str(file) for file in files]
    arguments = {
        name: TypeAdapter(hints.get(name, Any)).validate_python(value)
        for name, value in given.items()
    }
    with ExitStack() as stack:
        if "sheet" in wanted:
            from spatialeq.report.sheet import open_sheet

            sheet = open_sheet(Path(job.output.sheet), job.rule, step["synthetic"])
            arguments["sheet"] = stack.enter_context(sheet)
        function(**arguments)
