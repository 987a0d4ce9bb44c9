"""Whole builds from empty folders against the release: the demo, no work, the real replication."""

import argparse
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from harness import OURS, RELEASE, ROOT, Measure, publish, race, release

from spatialeq.deposit.readme import job_usage

OLD = f"Release {RELEASE}"
METHOD = (
    "`spatialeq run` in an empty folder on all cores, with nothing compiled beforehand and the "
    "real files in a local mirror. Both sides use today's packages. Today's run does more: it "
    "also tries the open choices, and solves on our own estimates. The long builds have fewer "
    "runs. Memory is the largest sum of the proportional set sizes of a run's processes, sampled "
    "every two seconds."
)


def build(tree: Path, *words: object) -> tuple[float, float]:
    """The seconds and the peak gigabytes of one run of the code in `tree`."""
    command = [sys.executable, "-m", "spatialeq", "run", *map(str, words)]
    with TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache, "PYTHONPATH": str(tree / "src")}
        started, peak = time.perf_counter(), 0
        run = subprocess.Popen(command, env=environment, stderr=subprocess.DEVNULL)
        while run.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                run.wait(2)
            with suppress(psutil.NoSuchProcess):
                family = psutil.Process(run.pid)
                peak = max(peak, sum(map(_memory, [family, *family.children(recursive=True)])))
    if run.returncode:
        raise SystemExit(f"This failed: {' '.join(command)}")
    return time.perf_counter() - started, peak / 2**30


def _memory(process: psutil.Process) -> int:
    try:
        sizes = process.memory_full_info()
    except psutil.Error:
        return 0
    return getattr(sizes, "pss", sizes.rss)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", type=Path, required=True)
    parser.add_argument("--keep", type=Path, help="build in this new folder, and leave it")
    parser.add_argument("--long-runs", type=int, default=1, help="of the demo and the real run")
    options, peaks = parser.parse_args(), []
    with TemporaryDirectory() as scratch, release() as old:
        top = options.keep or Path(scratch, "builds")
        top.mkdir()

        def sides(name: str, *words: object, fresh: bool = True) -> dict[str, Callable[[], float]]:
            def run(tree: Path, folder: Path) -> float:
                if fresh:
                    shutil.rmtree(folder, ignore_errors=True)
                seconds, peak = build(tree, "--dir", folder, *words)
                peaks.append(peak if tree == ROOT else 0)
                return seconds

            return {OURS: lambda: run(ROOT, top / name), OLD: lambda: run(old, top / f"old-{name}")}

        real = sides("real", "--data", "public", "--mirror", options.mirror.resolve())
        races = [
            race("The real replication", real, {OLD: 2}, runs=options.long_runs),
            race("The demo", sides("demo"), {OLD: 2}, runs=options.long_runs),
            race("A run with nothing to do", sides("demo", fresh=False), {OLD: 2}),
        ]
        usage = job_usage(top / "real/logs/public")["seconds"].sort_values(ascending=False)
    measures = [Measure("Peak memory", max(peaks), "GB", at_most=4)]
    measures += [Measure("All jobs of the real run", usage.sum(), "s")]
    measures += [
        Measure(f"Of that, `{rule}`", seconds, "s") for rule, seconds in usage[:10].items()
    ]
    publish("workflow", "The whole workflow", METHOD, measures, races)


if __name__ == "__main__":
    main()
