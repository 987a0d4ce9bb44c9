"""A run's progress by paper, with the time left: live on a terminal, plain lines elsewhere."""

import csv
import threading
import time
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from spatialeq import TARGETS
from spatialeq.project import CONFIG

USUAL_SECONDS = 2.0
SECONDS_BETWEEN_LINES = 10


def usual_seconds() -> dict[str, float]:
    """What one job of each rule took in the project's own real run."""
    with (CONFIG / "timings.csv").open(encoding="utf-8") as stream:
        return {r["rule"]: float(r["seconds"]) / int(r["jobs"]) for r in csv.DictReader(stream)}


class Progress:
    """`rules` has the rule of each job, and `finished` tells which jobs are done."""

    def __init__(
        self,
        rules: Sequence[str],
        finished: Callable[[], list[bool]],
        seconds: Mapping[str, float],
        console: TextIO,
    ) -> None:
        self.parts, self.finished, self.console = [_part(rule) for rule in rules], finished, console
        self.work = [seconds.get(rule, USUAL_SECONDS) for rule in rules]
        order = ["data", *TARGETS]
        self.totals = Counter(sorted(self.parts, key=lambda p: [*order, p].index(p)))
        self.started, self.closed = time.monotonic(), threading.Event()
        self.thread = threading.Thread(
            target=self._live if console.isatty() else self._plain, daemon=True
        )

    def close(self) -> None:
        self.closed.set()
        self.thread.join()

    def state(self, elapsed: float) -> tuple[Counter[str], str]:
        """The finished jobs by part, and the time left at the pace so far."""
        finished = self.finished()
        counts = Counter(part for part, done in zip(self.parts, finished, strict=True) if done)
        share = sum(w for w, done in zip(self.work, finished, strict=True) if done) / sum(self.work)
        if not 0.03 < share < 1:
            return counts, f"{tqdm.format_interval(elapsed)} gone"
        left = elapsed * (1 / share - 1)
        about = f"{left / 60:.0f} min" if left > 90 else f"{10 * (left // 10 + 1):.0f} s"
        return counts, f"{tqdm.format_interval(elapsed)} gone, about {about} left"

    def _live(self) -> None:
        look = "{desc:<9}{bar:30} {n}/{total}"
        bars = {
            p: tqdm(desc=p, total=n, bar_format=look, file=self.console)
            for p, n in self.totals.items()
        }
        with tqdm(bar_format="{desc}", file=self.console, leave=False) as clock:
            last = False
            while not last:
                last = self.closed.wait(0.5)
                counts, timing = self.state(time.monotonic() - self.started)
                for part, bar in bars.items():
                    bar.n = counts[part]
                    bar.refresh()
                clock.set_description_str(timing)
        for bar in bars.values():
            bar.close()

    def _plain(self) -> None:
        shown, last = None, False
        while not last:
            last = self.closed.wait(SECONDS_BETWEEN_LINES)
            counts, timing = self.state(time.monotonic() - self.started)
            if counts != shown:
                parts = ", ".join(f"{part} {counts[part]}/{n}" for part, n in self.totals.items())
                print(f"{parts}; {timing}", file=self.console, flush=True)
            shown = counts


def _part(rule: str) -> str:
    family = rule.partition("_")[0]
    return "data" if family in ("demo", "ingest") else family if "_" in rule else "report"


def closing_words(results: Path) -> str:
    """The findings, and where the report is."""
    findings = (results / "summary.txt").read_text(encoding="utf-8")
    return f"\n{findings}\nThe report is {(results / 'report.html').resolve()}"
