"""Builds in empty folders: the real replication against the last release, and the demo."""

import argparse
import os
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import psutil
from harness import OURS, RELEASE, ROOT, Measure, Race, publish, release

from spatialeq.deposit.readme import job_usage
from spatialeq.records import read_jobs

OLD = f"Release {RELEASE}"
METHOD = (
    "`spatialeq run` in an empty folder on all cores, with nothing compiled beforehand and the "
    "real files in a local mirror. Memory is the largest sum of the proportional set sizes of a "
    "run's processes, sampled every two seconds."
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
    options = parser.parse_args()
    real = "--data", "public", "--mirror", options.mirror.resolve()
    with TemporaryDirectory() as scratch, release() as old:
        top = options.keep or Path(scratch, "builds")
        top.mkdir()
        whole, peak = build(ROOT, "--dir", top / "real", *real)
        released = [build(old, "--dir", top / "released", *real)[0]]
        findings = build(ROOT, "--dir", top / "findings", *real, "--findings")[0]
        demo, *idle = (build(ROOT, "--dir", top / "demo")[0] for _ in range(6))
        jobs = read_jobs(top / "real/data/public/records")
        usage = job_usage(jobs)["seconds"].sort_values(ascending=False)
    races = [
        Race("The real replication", {OURS: [whole], OLD: released}, {OLD: 1.5}),
        Race(
            "The main findings alone, from raw files", {OURS: [findings], OLD: released}, {OLD: 3}
        ),
    ]
    measures = [Measure("Peak memory", peak, "GB", at_most=4), Measure("The demo", demo, "s")]
    measures += [Measure("A demo run with nothing to do", median(idle), "s", at_most=4)]
    measures += [Measure("All jobs of the real run", usage.sum(), "s")]
    measures += [
        Measure(f"Of that, `{rule}`", seconds, "s") for rule, seconds in usage[:10].items()
    ]
    publish("workflow", "The whole workflow", METHOD, measures, races)


if __name__ == "__main__":
    main()
