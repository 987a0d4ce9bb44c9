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
from spatialeq.records import jobs_behind
from spatialeq.report import exhibit_verdicts, years_since
from spatialeq.report.findings import AT_OURS, AT_THEIRS, FAILS, HOLDS, OTHER_SIZE, RULE
from spatialeq.report.page import collect_exhibits
from spatialeq.report.scorecard import counts, paper_of, published_text, read_scorecard
from spatialeq.report.story import Story, headline, read_story, row_counts
from spatialeq.report.tables import display, markdown, write_csv
from spatialeq.retrieval.registry import registry
from spatialeq.storage import read_record, write_text

DOCS = Path(__file__).parent
NOTICE = "<!-- Written by `make pages`. Edit docs/generate.py, not this page. -->"
MARK = "<!-- findings -->"
OUTCOMES = (HOLDS, AT_THEIRS, AT_OURS, OTHER_SIZE, FAILS)
PICTURES = (
    "comparison/figures/one_shock.png",
    "summary/figures/all_numbers.png",
    "housing/figures/irs_breaks.png",
)


def findings_table(story: Story) -> str:
    header = ["Finding", "Published", "At its parameters", "On our estimates", "Verdict"]
    rows = (
        [
            f"`{row['id'].partition('.')[0]}`: {row['finding']}",
            published_text(row),
            display(row["paper_parameters"]),
            display(row["own_estimates"]),
            row["verdict"],
            f"{row['cause']} {row['beside']}".strip(),
        ]
        for row in story.findings.to_dict("records")
    )
    return markdown([*header, "Cause of a miss, and what to read beside it"], rows)


def findings_block(story: Story) -> str:
    """The README's verdicts: the summary, and each paper's count of findings by verdict."""
    findings = story.findings
    outcomes = [name for name in OUTCOMES if name in set(findings["verdict"])]
    rows = (
        [f"`{paper}`: {PAPERS[paper]}", *((own["verdict"] == name).sum() for name in outcomes)]
        for paper, own in findings.groupby(paper_of(findings), sort=False)
    )
    return f"{headline(story)}\n\n{markdown(['Findings, by paper', *outcomes], rows)}"


def verdicts_page(story: Story) -> Iterator[str]:
    yield "# Verdicts"
    yield headline(story)
    yield "## The findings"
    yield RULE
    yield findings_table(story)
    yield "## The exhibits"
    yield (
        f"{exhibit_verdicts.RULE} We had the papers as text, so a figure is compared with their "
        "words and not with their picture. The thresholds that turn words into tests are ours, and "
        'some were set with results in view. "Read literally" undoes each default that departs '
        "from a paper's words and has a literal alternative; [Differences](differences.md) lists "
        "them."
    )
    header = ["Exhibit", "Title", "Verdict", "Read literally", "Evidence", "Reason"]
    for paper, own in story.verdicts.groupby("paper", sort=False):
        yield f"### {paper}"
        yield markdown(
            header,
            (
                [
                    row.exhibit,
                    row.title,
                    row.verdict,
                    "" if row.literal_verdict == row.verdict else row.literal_verdict,
                    row.evidence,
                    f"{row.cause} {row.benchmark}".strip(),
                ]
                for row in own.itertuples()
            ),
        )
        yield markdown(
            ["Exhibit", "The paper says", "Holds", "We find"],
            (
                [
                    check["number"],
                    check["says"],
                    "yes" if check["holds"] else "**no**",
                    check["found"],
                ]
                for check in story.checks
                if check["paper"] == paper and check["says"]
            ),
        )


def since_page(story: Story) -> Iterator[str]:
    yield "# The years since"
    yield f"Does each finding hold on the years after its paper's sample? {years_since.RULE}"
    yield (
        "The years are settings: `cities.other_years`, and `later_years_to` for the other two. "
        "`growth` is calibrated to one year and predicts centuries, so it has no such test."
    )
    header = ["Finding", "Test", "It implies", "Later years (s.e.)", "Naive benchmark", "Verdict"]
    for paper, own in story.since.groupby(paper_of(story.since), sort=False):
        yield f"## {paper}"
        yield markdown(
            [*header, "Note"],
            (
                [
                    row.finding,
                    f"{row.measure}, {row.years}",
                    {"above": "> ", "below": "< "}.get(row.bound, "") + display(row.implied),
                    display(row.value)
                    + ("" if pd.isna(row.error) else f" ({display(row.error, 2)})"),
                    f"{row.benchmark}: {display(row.naive)}" if row.benchmark else "",
                    row.verdict,
                    row.note,
                ]
                for row in own.itertuples()
            ),
        )
    yield "![Moves between states, with the breaks in the IRS's series](irs_breaks.png)"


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
    yield (
        '"Rests on" says what a match shows, and z is the gap in standard errors: the paper\'s '
        f"where it prints one, and otherwise ours. {row_counts(scores)}"
    )
    yield "![Every number: ours over the published one](all_numbers.png)"
    tallies = counts(scores).reset_index().to_numpy()
    yield markdown(["Paper", "Kind", "Match", "Differ", "No data"], tallies)
    spans = {
        target: f"{display(values.min())} to {display(values.max())}"
        for target, values in story.fragility.groupby("id")["value"]
    }
    header = [
        "Id",
        "Where",
        "Quantity",
        "Kind",
        "Rests on",
        "Published",
        "Ours",
        "Gap, %",
        "z",
        "Tolerance",
    ]
    for paper, rows in scores.groupby(paper_of(scores), sort=False):
        yield f"## [{paper}]({paper}.md): {PAPERS[paper]}"
        yield from story.caveats.get(paper, [])
        repeated = rows["note"].eq(rows["note"].shift()) & rows["note"].ne("")
        yield markdown(
            [*header, "Status", "Read literally", "Over choices", "Note"],
            (
                [
                    f"`{row.id.partition('.')[2]}`",
                    row.where,
                    row.quantity,
                    row.kind,
                    row.basis,
                    published_text(row._asdict()),
                    display(row.replicated, 4),
                    f"{row.gap_percent:+.1f}",
                    "" if pd.isna(row.z) else f"{row.z:+.1f}",
                    "bound" if row.bound else f"{row.tolerance:g}",
                    "**differs**" if row.status == "differs" else row.status,
                    "" if row.literal == row.replicated else display(row.literal),
                    spans.get(row.id, ""),
                    "As above." if same else row.note,
                ]
                for row, same in zip(rows.itertuples(), repeated, strict=True)
            ),
        )


def exhibits_page(results: Path, sheets: list[Path], rules: pd.DataFrame) -> Iterator[str]:
    yield "# Exhibits and rules"
    yield (
        "From one `make replicate` on 2 cores. Files are under `results/public/`. A figure also "
        "comes as PDF, with its numbers as CSV, and a table also as LaTeX. The time beside an "
        "exhibit is that of the rule that draws it; [the last table](#rules) has the rules that "
        "feed it."
    )
    for name, exhibits in collect_exhibits(sheets).items():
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
    results = workdir / "results/public"
    if read_record(results / "provenance.json")["config"]["papers"] != list(PAPERS):
        parser.error("the last run was not of the four papers. Run `make replicate` again.")
    # The folder may also hold what baselines, studies and other targets have built.
    records, reports = workdir / "data/public/records", ("report.html", "findings.html")
    jobs = [job for page in reports for job in jobs_behind(f"results/public/{page}", records)]
    rules = job_usage({next(iter(job["outputs"])): job for job in jobs}.values())
    files = read_record(results / "contents.json")["files"]
    sheets = sorted(results / file for file in files if "/sheets/" in file)
    scores = read_scorecard(results / "scorecard.csv")
    story = read_story(results, sheets, {})
    pages = {
        "verdicts": verdicts_page(story),
        "years-since": since_page(story),
        "scorecard": scorecard_page(scores, story),
        "exhibits": exhibits_page(results, sheets, rules),
        "sources": sources_page(),
    }
    for name, parts in pages.items():
        write_text("\n\n".join([NOTICE, *parts]) + "\n", DOCS / f"{name}.md")
    write_text(equations.text(), equations.PAGE)
    for picture in PICTURES:
        shutil.copy(results / picture, DOCS)
    readme = DOCS.parent / "README.md"
    before, _, after = readme.read_text(encoding="utf-8").split(MARK)
    write_text(f"{before}{MARK}\n\n{findings_block(story)}\n\n{MARK}{after}", readme)
    write_csv(scores.set_index("id")[["replicated", "status"]], CONFIG / "expected.csv")
    write_csv(rules.round(1), CONFIG / "timings.csv")


if __name__ == "__main__":
    main()
