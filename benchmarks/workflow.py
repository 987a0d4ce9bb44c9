"""Time whole builds from empty folders: the demo, the real replication, and a run with no work."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil
from harness import Measure, publish

METHOD = (
    "`spatialeq run` in an empty folder, with nothing compiled beforehand and the real files in a "
    "local mirror. Memory is the largest sum of the resident sizes of all of its processes, "
    "sampled twice a second."
)


def build(*words: object) -> tuple[float, float]:
    """The seconds and the peak gigabytes of one run."""
    command = [sys.executable, "-m", "spatialeq", "run", *map(str, words)]
    with TemporaryDirectory() as cache:
        environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
        started, peak = time.perf_counter(), 0
        run = psutil.Popen(command, env=environment)
        while True:
            try:
                status = run.wait(0.5)
                break
            except (psutil.TimeoutExpired, subprocess.TimeoutExpired):
                peak = max(peak, sum(map(_resident, [run, *run.children(recursive=True)])))
    if status:
        raise SystemExit("The build failed.")
    return time.perf_counter() - started, peak / 2**30


def _resident(process: psutil.Process) -> int:
    try:
        return process.memory_info().rss
    except psutil.NoSuchProcess:
        return 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", type=Path, required=True)
    parser.add_argument("--keep", type=Path, help="build in this new folder, and leave it")
    options = parser.parse_args()
    with TemporaryDirectory() as scratch:
        folder = options.keep or Path(scratch)
        if (folder / "results").exists():
            raise SystemExit(f"{folder} already holds results.")
        demo, _ = build("--dir", folder)
        idle, _ = build("--dir", folder)
        real, memory = build("--dir", folder, "--data", "public", "--mirror", options.mirror)
    measures = [
        Measure("The demo", demo / 60, "min", at_most=3),
        Measure("The demo again, with nothing to do", idle, "s"),
        Measure("All four papers on the real data", real / 60, "min", at_most=30),
        Measure("Its peak memory", memory, "GB", at_most=8),
    ]
    publish("workflow", "The whole workflow", METHOD, measures)


if __name__ == "__main__":
    main()
