"""Write docs/benchmarks.md and targets.md from the stored runs, with their medians and ranges."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

from spatialeq.report.tables import display, markdown
from spatialeq.storage import read_record, write_text

HERE = Path(__file__).parent
PAGE = HERE.parent / "docs" / "benchmarks.md"
TARGETS = HERE / "targets.md"
OPENING = """<!-- Written by `make bench`. Edit benchmarks/page.py, not this page. -->

# Benchmarks

`make bench MIRROR=DIR` measures these, after `make replicate`. It stores every run under `runs` in
`benchmarks/results/`, in place of the last set; none is repeated or dropped.

- The sides of a race run in turn, on the same cores and to the same tolerance. The whole builds and
  the largest economies have one turn, and the rest five.
- A speed-up is the median of the ratios within each turn, with their range. On a shared machine the
  same work can take half as long again, so read a range that spans 1 as a tie.
- The first baseline is the fastest that a competent user would write or install. The paper's own
  method follows where it is another. The times of growth's two baselines and of fsolve are scaled
  up from samples, as their sections say.
- "Over limit" is our time over what this machine needs for the arithmetic or the memory traffic
  alone. It is blank where that least work has not been counted, as for `cities`.
- A section's figures are from the last time that its script was run, on the machine that it names.

[Targets](../benchmarks/targets.md) has our own goals, each miss, and races against releases."""


def rows(race: dict[str, Any]) -> Iterator[list[str]]:
    runs = dict(race["runs"])
    ours, limit = runs.pop("spatialeq"), race["limit"]
    first = [race["work"], f"{display(median(ours))} s"]
    over = f"{display(median(ours) / limit['seconds'], 2)}× {limit['what']}" if limit else ""
    for name, theirs in runs.items():
        ratios = [slow / fast for slow, fast in zip(theirs, ours, strict=True)]
        spread = f" ({display(min(ratios))}–{display(max(ratios))})" * (len(ratios) > 1)
        target = race["targets"].get(name)
        verdict = (
            ""
            if not target
            else "met"
            if median(ratios) >= target
            else f"**missed** by {1 - median(ratios) / target:.0%}"
        )
        goal = f"{target:g}×: {verdict}" if target else ""
        times = f"{display(median(theirs))} s"
        yield [
            *first,
            name,
            times,
            f"{display(median(ratios))}×{spread}",
            str(len(ours)),
            goal,
            over,
        ]
        first, over = ["", ""], ""


def measured(measure: dict[str, Any]) -> list[str]:
    value, least, most = measure["value"], measure["at_least"], measure["at_most"]
    target = ""
    if least is not None or most is not None:
        met = (least is None or value >= least) and (most is None or value <= most)
        bound = f"at least {least:g}" if least is not None else f"at most {most:g}"
        target = f"{bound}: {'met' if met else '**missed**'}"
    return [measure["quantity"], f"{display(value)} {measure['unit']}".strip(), target]


_HEADER = ["Work", "Ours", "Baseline", "Its time", "Speed-up", "Runs", "Target", "Over limit"]


def _records() -> list[dict[str, Any]]:
    paths = sorted((HERE / "results").glob("*.json"), key=lambda p: (p.stem != "workflow", p.stem))
    return [read_record(path) for path in paths]


def against_peers(race: dict[str, Any]) -> list[list[str]]:
    """A race's rows without earlier releases, and without targets."""
    runs = {name: each for name, each in race["runs"].items() if not name.startswith("Release")}
    alone = [race["work"], f"{display(median(runs['spatialeq']))} s", *[""] * 6]
    return [[*row[:6], row[7]] for row in list(rows(race | {"runs": runs})) or [alone]]


def text() -> str:
    records = _records()
    races = (race for record in records for race in record.get("races", []))
    table = (row for race in races for row in against_peers(race))
    parts = [OPENING, markdown([*_HEADER[:6], _HEADER[7]], table)]
    for record in records:
        parts += [f"## {record['title']}", f"{record['method']} Machine: {record['machine']}."]
        if measures := [measured(each)[:2] for each in record["measures"]]:
            parts.append(markdown(["Quantity", "Measured"], measures))
    return "\n\n".join(parts) + "\n"


def targets() -> str:
    records = _records()
    races = (row for record in records for race in record.get("races", []) for row in rows(race))
    measures = (measured(each) for record in records for each in record["measures"])
    parts = [
        "<!-- Written by `make bench`. Edit page.py or misses.md, not this page. -->",
        "# Targets",
        "[The manual](../docs/benchmarks.md) has each benchmark's method and machine.",
        markdown(_HEADER, races),
        markdown(["Quantity", "Measured", "Target"], (row for row in measures if row[2])),
        (HERE / "misses.md").read_text(encoding="utf-8").strip(),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    write_text(text(), PAGE)
    write_text(targets(), TARGETS)
