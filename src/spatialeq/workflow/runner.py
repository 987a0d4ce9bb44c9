"""Run one rule's step: a plain function whose arguments are the rule's named files and settings."""

import gc
import inspect
import os
import resource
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

from spatialeq.errors import SpatialeqError
from spatialeq.process import spare_housekeeping
from spatialeq.retrieval.shelves import write_receipt
from spatialeq.storage import write_record
from spatialeq.workflow.locks import join_run
from spatialeq.workflow.warm import THREAD_VARIABLES


def resolve(target: str) -> Callable[..., Any]:
    """The function named like `cities.steps.estimate_slope`."""
    module, _, function = target.rpartition(".")
    found: Callable[..., Any] = getattr(import_module(f"spatialeq.{module}"), function)
    return found


def run_job(job: Any) -> None:
    """Run the step of Snakemake's `job`, and log its time and memory or its error."""
    # BLAS and numba read these once, on import, and the step has not been imported yet.
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, str(job.threads)))
    spare_housekeeping()
    join_run()
    warnings.showwarning = lambda text, *_: print(f"Note from {job.rule}: {text}", file=sys.stderr)
    log = Path(job.log[0])
    started = time.perf_counter()
    try:
        _call(job)
    except Exception as error:
        log.write_text(traceback.format_exc(), encoding="utf-8")
        if isinstance(error, SpatialeqError):
            sys.exit(f"\nError in {job.rule}: {error}\n")
        raise
    for output in map(Path, job.output):
        if "fetched" in output.parts:
            write_receipt(output)
    usage = {
        "rule": job.rule,
        "threads": job.threads,
        "seconds": round(time.perf_counter() - started, 2),
        "peak_mb": peak_memory_mb(),
    }
    write_record(usage, log)
    gc.freeze()  # The process ends here; searching its objects for cycles would take a while.


def peak_memory_mb() -> int:
    """This process's largest resident size so far."""
    status = Path("/proc/self/status")
    if status.exists():  # On Linux getrusage would count the parent's peak from before the fork.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) // 2**10
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 2**20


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
