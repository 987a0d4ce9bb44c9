"""One way to time, and to store what was timed. Nothing here picks among runs."""

import os
import platform
import re
import subprocess
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import TypeVar

import numpy as np
import psutil
from threadpoolctl import threadpool_limits

from spatialeq.storage import write_record

T = TypeVar("T")
ROOT = Path(__file__).parents[1]
RESULTS = ROOT / "benchmarks" / "results"
RELEASE, OURS, RUNS = "8a249c1", "spatialeq", 5
os.environ["SPATIALEQ_CACHE"] = "off"  # No run gains from an earlier one, unless it says so.


@dataclass(frozen=True)
class Measure:
    """One measured quantity, with its target if it has one."""

    quantity: str
    value: float
    unit: str
    at_least: float | None = None
    at_most: float | None = None


@dataclass(frozen=True)
class Limit:
    """The seconds that this machine needs for the least that the work must do, and what that is."""

    seconds: float
    what: str


@dataclass(frozen=True)
class Race:
    """Every run's seconds by side. `targets` has the speed-up wanted over some of the sides."""

    work: str
    runs: dict[str, list[float]]
    targets: Mapping[str, float]
    limit: Limit | None = None


def timed(function: Callable[[], T]) -> tuple[float, T]:
    """The wall time of one call, in seconds, and its result."""
    started = time.perf_counter()
    result = function()
    return time.perf_counter() - started, result


def stopwatch(function: Callable[[], object], scale: float = 1) -> Callable[[], float]:
    """A side of a race. `scale` is for one that does only a sample of the work."""
    return lambda: scale * timed(function)[0]


def race(
    work: str,
    sides: Mapping[str, Callable[[], float]],
    targets: Mapping[str, float] | None = None,
    limit: Limit | None = None,
    runs: int = RUNS,
) -> Race:
    """Run the sides in turn, `runs` times over. Each returns its seconds; one is `OURS`."""
    seconds: dict[str, list[float]] = {name: [] for name in sides}
    for _ in range(runs):
        for name, side in sides.items():
            seconds[name].append(side())
    print(
        work,
        *(f"{name} {median(each):.3g} s" for name, each in seconds.items()),
        sep="; ",
        flush=True,
    )
    return Race(work, seconds, targets or {}, limit)


@cache
def operations_a_second(dtype: type = np.float64) -> float:
    """What one core reaches in a large product of matrices."""
    matrix = np.ones((1500, 1500), dtype)
    with threadpool_limits(1):
        return 2 * 1500**3 / median(timed(lambda: matrix @ matrix)[0] for _ in range(RUNS))


@cache
def bytes_a_second() -> float:
    """What one core reads of an array that no cache holds."""
    array = np.ones(2**25)
    return array.nbytes / median(timed(array.max)[0] for _ in range(RUNS))


@contextmanager
def release(commit: str = RELEASE) -> Iterator[Path]:
    """A checkout of a release."""
    packed = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True)
    with TemporaryDirectory() as folder:
        subprocess.run(["tar", "x", "-C", folder], input=packed.stdout, check=True)
        yield Path(folder)


def _machine() -> str:
    """The processor, and its speed: times in seconds mean little without it."""
    described = Path("/proc/cpuinfo")
    named = described.exists() and re.search(r"model name\s*: (.+)", described.read_text())
    return (
        f"{psutil.cpu_count()} cores of {named[1] if named else platform.machine()}, "
        f"each {operations_a_second() / 1e9:.0f} GFLOP/s in a product of matrices"
    )


def publish(
    name: str, title: str, method: str, measures: Sequence[Measure], races: Sequence[Race] = ()
) -> None:
    """Store a benchmark's results for docs/benchmarks.md."""
    for measure in measures:
        print(f"{measure.quantity}: {measure.value:.4g} {measure.unit}")
    record = {"title": title, "method": method, "machine": _machine()}
    found = {"races": list(map(asdict, races)), "measures": list(map(asdict, measures))}
    write_record(record | found, RESULTS / f"{name}.json")
