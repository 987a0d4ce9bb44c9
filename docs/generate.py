"""From a finished real run: the generated pages, the README's findings, the expected results."""

import argparse
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

import equations
import pandas as pd

from spatialeq import PAPERS
from spatialeq.deposit.readme import job_usage
from spatialeq.project import CONFIG
from spatialeq.report.findings import RULE
from spatialeq.report.page import collect_exhibits
from spatialeq.report.scorecard import counts, paper_of, read_scorecard
from spatialeq.report.story import Story, read_story, tally
from spatialeq.report.tables import display, markdown, write_csv
from spatialeq.retrieval.registry import registry
from spatialeq.storage import write_text

DOCS = Path(__file__).parent
NOTICE = "<!-- Written by `make pages`. Edit docs/generate.py, not this page. -->"
MARK = "<!-- findings -->"
PICTURES = "comparison/figures/one_shock.png", "summary/figures/all_numbers.png"


def findings_block(scores: pd.DataFrame, story: Story) -> str:
    header = ["Model", "Finding", "Published", "At its parameters", "On our estimates", "Verdict"]
    rows = (
        [
            f"`{row.id.partition('.')[0]}`",
            row.finding,
            f"{row.published:g}",
            display(row.paper_parameters),
            display(row.own_estimates),
            row.verdict,
        ]
        for row in story.findings.itertuples()
    )
    return f"{markdown(header, rows)}\n\n{tally(scores)}\n{RULE}"


def scorecard_page(scores: pd.DataFrame, story: Story) -> Iterator[str]:
    yield "# Scorecard"
    yield (
        "Each published number beside ours, from `make replicate`. An `estimate` comes from raw "
        "files alone. A `solution` tests our solver at the paper's parameters. An `identity` is "
        "arithmetic on published numbers, and is not counted. A row matches if it lies within its "
        "tolerance. Tolerances were set after trial runs, so read the gap as well as the status."
    )
    yield (
        '"Over choices" is a row\'s range over the choices that its paper leaves open; the report '
        "names each option. [Differences](differences.md) has the causes that span several rows."
    )
    yield "![Every number: ours over the published one](all_numbers.png)"
    tallies = counts(scores).reset_index().to_numpy()
    yield markdown(["Paper", "Kind", "Match", "Differ", "No data"], tallies)
    spans = {
        target: f"{display(values.min())} to {display(values.max())}"
        for target, values in story.fragility.groupby("id")["value"]
    }
    header = ["Id", "Where", "Quantity", "Kind", "Published", "Ours", "Gap, %", "Tolerance"]
    for paper, rows in scores.groupby(paper_of(scores), sort=False):
        yield f"## [{paper}]({paper}.md): {PAPERS[paper]}"
        yield from story.caveats.get(paper, [])
        repeated = rows["note"].eq(rows["note"].shift()) & rows["note"].ne("")
        yield markdown(
            [*header, "Status", "Over choices", "Note"],
            (
                [
                    f"`{row.id.partition('.')[2]}`",
                    row.where,
                    row.quantity,
                    row.kind,
                    f"{row.published:g}",
                    display(row.replicated, 4),
                    f"{row.gap_percent:+.1f}",
                    f"{row.tolerance:g}",
                    "**differs**" if row.status == "differs" else row.status,
                    spans.get(row.id, ""),
                    "As above." if same else row.note,
                ]
                for row, same in zip(rows.itertuples(), repeated, strict=True)
            ),
        )


def exhibits_page(results: Path, rules: pd.DataFrame) -> Iterator[str]:
    yield "# Exhibits and rules"
    yield (
        "From one `make replicate` on 2 cores. Files are under `results/public/`. A figure also "
        "comes as PDF, with its numbers as CSV, and a table also as LaTeX. The time beside an "
        "exhibit is that of the rule that draws it; [the last table](#rules) has the rules that "
        "feed it."
    )
    for name, exhibits in collect_exhibits(sorted(results.glob("*/sheets/*.json"))).items():
        yield f"## {name}"
        yield markdown(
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
    yield markdown(
        ["Rule", "Jobs", "Threads", "Seconds, all jobs", "Peak MB"],
        (
            [f"`{r.Index}`", r.jobs, r.threads, f"{r.seconds:.0f}", r.peak_mb]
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
    yield markdown(["Publisher", "Files", "Rights"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workdir", type=Path, default=Path(), help="a finished real run's folder")
    workdir = parser.parse_args().workdir
    results, rules = workdir / "results/public", job_usage(workdir / "logs/public")
    scores = read_scorecard(results / "scorecard.csv")
    story = read_story(results, sorted(results.glob("*/sheets/*.json")), {})
    pages = {
        "scorecard": scorecard_page(scores, story),
        "exhibits": exhibits_page(results, rules),
        "sources": sources_page(),
    }
    for name, parts in pages.items():
        write_text("\n\n".join([NOTICE, *parts]) + "\n", DOCS / f"{name}.md")
    write_text(equations.text(), equations.PAGE)
    for picture in PICTURES:
        shutil.copy(results / picture, DOCS)
    readme = DOCS.parent / "README.md"
    before, _, after = readme.read_text(encoding="utf-8").split(MARK)
    write_text(f"{before}{MARK}\n\n{findings_block(scores, story)}\n\n{MARK}{after}", readme)
    write_csv(scores.set_index("id")[["replicated", "status"]], CONFIG / "expected.csv")
    write_csv(rules.round(1), CONFIG / "timings.csv")


if __name__ == "__main__":
    main()
