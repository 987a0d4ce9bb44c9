"""The deposit's README, from the records of the run that it holds."""

import os
import platform
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd
import psutil

from spatialeq import TARGETS, records
from spatialeq.deposit.sources import RawFile, is_public_domain
from spatialeq.report.page import collect_exhibits
from spatialeq.storage import read_record


def job_usage(jobs: Iterable[Mapping[str, Any]]) -> pd.DataFrame:
    """From records, by rule: its `jobs`, `threads`, the `seconds` of all, and their `peak_mb`."""
    rows = pd.DataFrame({"rule": job["rule"], **job.get("usage", {})} for job in jobs)
    return rows.groupby("rule").agg(
        jobs=("rule", "size"),
        threads=("threads", "max"),
        seconds=("seconds", "sum"),
        peak_mb=("peak_mb", "max"),
    )


def readme(folder: Path, data: str, raw: Sequence[RawFile] = ()) -> str:
    """The README, as Markdown, of the run in `folder`, which read the files `raw`."""
    results = folder / "results" / data
    provenance = read_record(results / "provenance.json")
    papers = provenance["config"]["papers"]
    files = read_record(results / "contents.json")["files"]
    exhibits = collect_exhibits(results / f for f in files if "/sheets/" in f)
    jobs = records.jobs_behind(
        f"results/{data}/report.html", folder / "data" / data / records.FOLDER
    )
    written = [file for job in jobs for file in job["outputs"]]
    template = Path(__file__).with_name("readme.md").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    environment.filters["cell"] = lambda text: str(text).replace("|", r"\|")
    return environment.from_string(template).render(
        provenance=provenance,
        papers={paper: TARGETS[paper] for paper in papers},
        summary=(results / "summary.txt").read_text(encoding="utf-8"),
        raw=raw,
        availability=Counter(each.availability for each in raw),
        public_domain=sum(each.published and is_public_domain(each.source) for each in raw),
        citations=citations(raw),
        programs={job["rule"]: _program(job["function"]) for job in jobs},
        exhibits=exhibits,
        usage=job_usage(jobs),
        machine=f"{platform.system()} on {platform.machine()}, with {os.cpu_count()} cores and "
        f"{psutil.virtual_memory().total / 2**30:.0f} GB",
        megabytes={name: _megabytes(folder, written, name) for name in ("data", "results")},
    )


def citations(raw: Sequence[RawFile]) -> list[str]:
    """One reference for each data set, with the days on which its files were obtained."""
    days: dict[tuple[str, str], set[str]] = {}
    for each in raw:
        days.setdefault((each.citation, each.page), set()).add(each.accessed)
    return [
        f"{citation} {page} Accessed: {' to '.join(dict.fromkeys([min(when), max(when)]))}."
        for (citation, page), when in sorted(days.items())
    ]


def _program(step: str) -> str:
    module, _, function = step.rpartition(".")
    return f"`src/spatialeq/{module.replace('.', '/')}.py`, `{function}`"


def _megabytes(folder: Path, files: Sequence[str], part: str) -> float:
    """The size of those `files` that lie in one `part` of the work folder."""
    paths = [folder / file for file in files if file.startswith(f"{part}/")]
    found = (file for path in paths for file in (path, *path.rglob("*")) if file.is_file())
    return sum(file.stat().st_size for file in found) / 1e6
