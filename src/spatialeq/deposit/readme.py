"""The deposit's README, from the records of the run that it holds."""

import os
import platform
from pathlib import Path

import jinja2
import pandas as pd
import psutil

from spatialeq import TARGETS
from spatialeq.report.page import collect_exhibits
from spatialeq.retrieval.registry import source
from spatialeq.storage import read_record


def job_usage(logs: Path) -> pd.DataFrame:
    """By rule: its `jobs`, `threads`, the `seconds` of all its jobs, and their `peak_mb`."""
    finished = (log for log in sorted(logs.rglob("*.log")) if log.read_bytes().startswith(b"{"))
    jobs = pd.DataFrame(
        map(read_record, finished), columns=["rule", "threads", "seconds", "peak_mb"]
    )
    return jobs.groupby("rule").agg(
        jobs=("rule", "size"),
        threads=("threads", "max"),
        seconds=("seconds", "sum"),
        peak_mb=("peak_mb", "max"),
    )


def readme(folder: Path, data: str) -> str:
    results = folder / "results" / data
    provenance = read_record(results / "provenance.json")
    papers = provenance["config"]["papers"]
    files = read_record(results / "contents.json")["files"]
    exhibits = collect_exhibits(results / f for f in files if "/sheets/" in f)
    template = Path(__file__).with_name("readme.md").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    environment.filters["cell"] = lambda text: str(text).replace("|", r"\|")
    return environment.from_string(template).render(
        provenance=provenance,
        papers={paper: TARGETS[paper] for paper in papers},
        summary=(results / "summary.txt").read_text(encoding="utf-8"),
        inputs=[{**row, "source": source(row["file"])} for row in provenance["inputs"]],
        exhibits=exhibits,
        usage=job_usage(folder / "logs" / data),
        machine=f"{platform.system()} on {platform.machine()}, with {os.cpu_count()} cores and "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB",
        megabytes={name: _megabytes(folder / name / data) for name in ("data", "results")},
    )


def _megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 1e6
