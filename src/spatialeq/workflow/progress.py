"""A run's progress by paper, with the time left: live on a terminal, plain lines elsewhere."""

import threading
import time
from collections import Counter
from collections.abc import Mapping
from logging import LogRecord
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from spatialeq import TARGETS
from spatialeq.project import config_rows

USUAL_SECONDS = 2.0
SECONDS_BETWEEN_LINES = 10


def usual_seconds() -> dict[str, float]:
    """What one job of each rule took in the project's own real run."""
    return {r["rule"]: float(r["seconds"]) / int(r["jobs"]) for r in config_rows("timings.csv")}


class Progress:
    """Counts jobs from the events that Snakemake gives to the logger plugin, and shows them."""

    def __init__(self, console: TextIO) -> None:
        self.console = console
        self.planned: Counter[str] = Counter()
        self.finished: list[str] = []
        self._rules: dict[int, str] = {}
        self._seconds: Mapping[str, float] = {}
        self._announced, self._closed = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._show, daemon=True)

    def listen(self, record: LogRecord) -> None:
        """Take in one of Snakemake's log records."""
        fields = vars(record)
        match fields.get("event"):
            case "run_info" if "stats" in fields:
                self.planned = Counter({r: n for r, n in fields["stats"].items() if r != "total"})
                self._announced.set()
            case "job_info":
                self._rules[fields["jobid"]] = fields["rule_name"]
            case "job_finished" if fields["job_id"] in self._rules:
                self.finished.append(self._rules[fields["job_id"]])

    def start(self, seconds: Mapping[str, float]) -> None:
        """Start the display. `seconds` is the usual time of a job of each rule."""
        self._seconds = seconds
        self._thread.start()

    def close(self) -> None:
        self._closed.set()
        self._announced.set()
        if self._thread.is_alive():
            self._thread.join()

    def state(self, elapsed: float) -> tuple[Counter[str], str]:
        """The finished jobs by part, and the time left at the pace so far."""
        finished = list(self.finished)
        done, whole = (
            sum(self._seconds.get(rule, USUAL_SECONDS) for rule in rules)
            for rules in (finished, self.planned.elements())
        )
        counts, share = Counter(map(_part, finished)), done / whole
        if not 0.03 < share < 1:
            return counts, f"{tqdm.format_interval(elapsed)} gone"
        left = elapsed * (1 / share - 1)
        about = f"{left / 60:.0f} min" if left > 90 else f"{10 * (left // 10 + 1):.0f} s"
        return counts, f"{tqdm.format_interval(elapsed)} gone, about {about} left"

    def _show(self) -> None:
        self._announced.wait()
        order = ["data", *TARGETS]
        parts = sorted(map(_part, self.planned.elements()), key=lambda p: [*order, p].index(p))
        if parts:  # There are none if the user has chosen another logger.
            show = self._live if self.console.isatty() else self._plain
            show(Counter(parts), time.monotonic())

    def _live(self, totals: Counter[str], started: float) -> None:
        look = "{desc:<9}{bar:30} {n}/{total}"
        bars = {
            p: tqdm(desc=p, total=n, bar_format=look, file=self.console) for p, n in totals.items()
        }
        with tqdm(bar_format="{desc}", file=self.console, leave=False) as clock:
            last = False
            while not last:
                last = self._closed.wait(0.5)
                counts, timing = self.state(time.monotonic() - started)
                for part, bar in bars.items():
                    bar.n = counts[part]
                    bar.refresh()
                clock.set_description_str(timing)
        for bar in bars.values():
            bar.close()

    def _plain(self, totals: Counter[str], started: float) -> None:
        shown, last = None, False
        while not last:
            last = self._closed.wait(SECONDS_BETWEEN_LINES)
            counts, timing = self.state(time.monotonic() - started)
            if counts != shown:
                parts = ", ".join(f"{part} {counts[part]}/{n}" for part, n in totals.items())
                print(f"{parts}; {timing}", file=self.console, flush=True)
            shown = counts


def _part(rule: str) -> str:
    family = rule.partition("_")[0]
    return "data" if family in ("demo", "ingest") else family if "_" in rule else "report"


def closing_words(results: Path, whole: bool = True) -> str:
    """The findings, and where the report is; unless it is `whole`, that on the findings alone."""
    text, page = ("summary.txt", "report.html") if whole else ("findings.txt", "findings.html")
    findings = (results / text).read_text(encoding="utf-8")
    if not whole and (results / "report.html").exists():
        findings += (
            "report.html and scorecard.csv were not rebuilt. `status` says if they are stale.\n"
        )
    return f"\n{findings}\nThe report is {(results / page).resolve()}"
