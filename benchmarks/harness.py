"""What the benchmarks share: a stopwatch, and one stored table of results for each."""

import platform
import time
from collections.abc import Callable
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TypeVar

import psutil

from spatialeq.storage import write_record

T = TypeVar("T")
RESULTS = Path(__file__).parent / "results"


@dataclass(frozen=True)
class Measure:
    """One measured quantity, with its target if it has one."""

    quantity: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None


def timed(function: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The shortest wall time of `repeats` calls, in seconds, and the last result."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        result = function()
        times.append(time.perf_counter() - started)
    return min(times), result


def publish(name: str, title: str, method: str, measures: list[Measure]) -> None:
    """Print the measures, and store them for the table in docs/benchmarks.md."""
    for measure in measures:
        print(f"{measure.quantity}: {measure.value:.4g} {measure.unit}")
    machine = f"{psutil.cpu_count()} cores, {platform.machine()}"
    record = {"title": title, "method": method, "machine": machine}
    write_record({**record, "measures": [asdict(m) for m in measures]}, RESULTS / f"{name}.json")
