"""Write the generated pages of docs/ from a finished real run and the stored benchmarks."""

import argparse
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import pandas as pd

from spatialeq.report.page import SECTIONS, collect_exhibits
from spatialeq.report.tables import display
from spatialeq.retrieval.registry import registry
from spatialeq.storage import read_record, write_text

DOCS = Path(__file__).parent
NOTICE = "<!-- Written by `make docs`. Edit docs/generate.py, not this page. -->"
PICTURE = "comparison/figures/one_shock.png"


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    def line(cells: Sequence[object]) -> str:
        return "| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(header), "|" + "---|" * len(header), *map(line, rows)])


def scorecard_page(results: Path) -> Iterator[str]:
    scores = pd.read_csv(results / "scorecard.csv").fillna({"note": ""})
    papers = scores["id"].str.partition(".")[0]
    yield "# Scorecard"
    yield (
        "Each published number beside ours, from `make replicate`. A row matches if it lies within "
        "its tolerance, which was fixed before any of ours was computed. The note names substitute "
        "data and the cause of a difference; each paper's page says more."
    )
    counts = pd.crosstab(papers, scores["status"]).reindex(
        index=papers.unique(), columns=["match", "differs", "no-data"], fill_value=0
    )
    yield table(["Paper", "Match", "Differ", "No data"], counts.itertuples())
    for paper, rows in scores.groupby(papers, sort=False):
        yield f"## [{paper}]({paper}.md): {SECTIONS[paper]}"
        repeated = rows["note"].eq(rows["note"].shift()) & rows["note"].ne("")
        yield table(
            ["Id", "Where", "Quantity", "Published", "Ours", "Tolerance", "Status", "Note"],
            (
                [
                    f"`{row.id.partition('.')[2]}`",
                    row.where,
                    row.quantity,
                    f"{row.published:g}",
                    display(row.replicated, 4),
                    f"{row.tolerance:g}",
                    "**differs**" if row.status == "differs" else row.status,
                    "As above." if same else row.note,
                ]
                for row, same in zip(rows.itertuples(), repeated, strict=True)
            ),
        )


def exhibits_page(results: Path, logs: Path) -> Iterator[str]:
    jobs = pd.DataFrame(read_record(log) for log in sorted(logs.rglob("*.log")))
    rules = jobs.groupby("rule").agg(
        jobs=("rule", "size"),
        threads=("threads", "max"),
        seconds=("seconds", "sum"),
        peak=("peak_mb", "max"),
    )
    yield "# Exhibits and rules"
    yield (
        "From `make replicate` on 2 cores. Files are under `results/public/`. A figure also comes "
        "as PDF, with its numbers as CSV, and a table also as LaTeX. The time beside an exhibit is "
        "that of the rule that draws it; [the last table](#rules) has the rules that feed it."
    )
    for name, exhibits in collect_exhibits(sorted(results.glob("*/sheets/*.json"))).items():
        yield f"## {name}"
        yield table(
            ["Exhibit", "Title", "Rule", "File", "Seconds"],
            (
                [
                    e["number"],
                    e["title"],
                    f"`{e['rule']}`",
                    f"`{name}/{e['file']}`" if "file" in e else f"Not reproduced. {e['note']}",
                    f"{rules['seconds'][e['rule']]:.0f}",
                ]
                for e in exhibits
            ),
        )
    yield "## Rules"
    yield table(
        ["Rule", "Jobs", "Threads", "Seconds, all jobs", "Peak MB"],
        (
            [f"`{r.Index}`", r.jobs, r.threads, f"{r.seconds:.0f}", r.peak]
            for r in rules.itertuples()
        ),
    )


def sources_page() -> Iterator[str]:
    files = pd.DataFrame(registry().values())
    files["series"] = files["file"].map(lambda file: re.sub(r"\d{4}", "*", file))
    yield "# Data sources and rights"
    yield (
        "`config/sources.csv` lists each file, and `config/addresses.csv` where it can be had. The "
        "project holds none of these files and does not redistribute them. Several research files "
        "state no licence: ask their authors before you pass them on. Cite the publishers of the "
        "files that your results use; `provenance.json` lists them. [Updating data](data.md) says "
        "how files are found."
    )
    rows = []
    for (publisher, licence), group in files.groupby(["publisher", "licence"], sort=False):
        single = group.groupby("series")["file"].transform("size") == 1
        series = group["file"].where(single, group["series"]).unique()
        rows.append([publisher, "<br>".join(f"`{name}`" for name in series), licence])
    yield table(["Publisher", "Files", "Rights"], rows)


def benchmarks_page() -> Iterator[str]:
    yield "# Benchmarks"
    yield (
        "From `make bench MIRROR=DIR`, after `make replicate`. Each ratio compares with a baseline "
        "timed in the same run. Ratios of short timings vary by a quarter or more from run to run, "
        "so the cities steady state and the capital path, shown at the median of three runs, can "
        "fall just short of their targets. The IRS files were timed beside other work."
    )
    for path in sorted((DOCS.parent / "benchmarks" / "results").glob("*.json")):
        record = read_record(path)
        yield f"## {record['title']}"
        yield f"{record['method']} Machine: {record['machine']}."
        yield table(["Quantity", "Measured", "Target"], map(_measure, record["measures"]))


def _measure(measure: dict) -> list[str]:
    value, least, most = measure["value"], measure["at_least"], measure["at_most"]
    target = ""
    if least is not None or most is not None:
        met = (least is None or value >= least) and (most is None or value <= most)
        bound = f"at least {least:g}" if least is not None else f"at most {most:g}"
        target = f"{bound}: {'met' if met else '**missed**'}"
    return [measure["quantity"], f"{display(value)} {measure['unit']}".strip(), target]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workdir", type=Path, default=Path(), help="a finished real run's folder")
    workdir = parser.parse_args().workdir
    results = workdir / "results" / "public"
    pages = {
        "scorecard": scorecard_page(results),
        "exhibits": exhibits_page(results, workdir / "logs" / "public"),
        "sources": sources_page(),
        "benchmarks": benchmarks_page(),
    }
    for name, parts in pages.items():
        write_text("\n\n".join([NOTICE, *parts]) + "\n", DOCS / f"{name}.md")
    shutil.copy(results / PICTURE, DOCS / "one_shock.png")


if __name__ == "__main__":
    main()
