"""A researcher's questions on the real baselines, from the command line to the files."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from statistics import mean
from tempfile import TemporaryDirectory
from unittest.mock import patch

import numpy as np
import pandas as pd
from harness import OURS, RELEASE, ROOT, Measure, Race, publish, race, release, timed

SCENARIOS, SAMPLE, TURNS = 20, 3, 3
METHOD = (
    "Whole commands on the real baselines, each run once. The study and the counties take incomes "
    "from trade. The counties' second scenario finds the cache that their first has filled. "
    "A history runs from 1990 to 2015, and warming is 3 °C over a century. The world's "
    f"times are medians of {TURNS} turns, after one run that compiles."
)


def spatialeq(words: str, folder: Path, tree: Path = ROOT) -> tuple[float, float]:
    """A command's seconds, and its peak memory in GB."""
    command = [sys.executable, "-m", "spatialeq", *words.split()]
    environment = os.environ | {"PYTHONPATH": str(tree / "src")}
    process = subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL)
    seconds, (_, status, usage) = timed(lambda: os.wait4(process.pid, 0))
    if status:
        raise subprocess.CalledProcessError(status, command)
    return seconds, usage.ru_maxrss / 2**20


def write_scenarios(folder: Path) -> None:
    states = pd.read_csv(folder / "us-zones/places.csv")["state"].unique()[:SCENARIOS]
    tables = {f"{x}.csv": f"location,value\nproductivity,{x},-0.05" for x in states} | {
        "one.csv": "location,value\nproductivity,MI,-0.05",
        "other.csv": "location,value\namenity,FL,-0.05",
        "each.csv": "value\nproductivity,0.01",
        "tropics.csv": "location,value,ramp\nproductivity,tropics,-0.2,100",
        "warming.csv": "value,ramp\ntemperature,3,100",
    }
    for name, text in tables.items():
        (folder / name).write_text(f"variable,{text}\n")
    scenarios = ", ".join(f"'{x}': {x}.csv" for x in states)
    (folder / "study.yaml").write_text(
        f"model: capital\nbaseline: us-zones\nscenarios: {{{scenarios}}}\n"
        "parameters: {incomes: trade}\n"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", required=True, type=Path)
    parser.add_argument("--workdir", default=".", type=Path)
    options = parser.parse_args()
    real = f"--data=public --mirror={options.mirror.resolve()} --dir={options.workdir.resolve()}"
    with TemporaryDirectory() as name, release() as tree:
        folder, old = Path(name), f"Release {RELEASE}"
        for baseline in "us-states", "us-zones", "us-counties", "world":
            spatialeq(f"baseline {baseline} --out={baseline} {real}", folder)
        spatialeq(f"baseline us-states --year=1990 --until=2015 --out=history {real}", folder)
        write_scenarios(folder)

        def solve(model: str, baseline: str, more: str, tree: Path = ROOT) -> tuple[float, float]:
            with TemporaryDirectory() as out:
                words = f"solve {model} --baseline {baseline} --out {out} --scenario {more}"
                return spatialeq(words, folder, tree)

        def released() -> float:
            """The release has no studies, so its time is scaled up from a few single scenarios."""
            return SCENARIOS * mean(
                solve("capital", "us-zones", "one.csv", tree)[0] for _ in range(SAMPLE)
            )

        study = {
            OURS: lambda: spatialeq("study study.yaml --out=study", folder)[0],
            old: released,
        }
        races = [race(f"A study of {SCENARIOS} scenarios on `us-zones`", study, {old: 4}, runs=1)]
        with patch.dict(os.environ, SPATIALEQ_CACHE=str(folder / "cache")):
            for work, table, target in ("a first", "one.csv", 3), ("a second", "other.csv", 6):
                ours = solve("capital", "us-counties", f"{table} --set incomes=trade")[0]
                runs = {OURS: [ours], old: [solve("capital", "us-counties", table, tree)[0]]}
                races.append(
                    Race(f"`solve capital` on `us-counties`, {work} scenario", runs, {old: target})
                )
        each = solve("capital", "us-zones", "each.csv --each location")[0]
        history, single = (solve("capital", x, "one.csv")[0] for x in ("history", "us-states"))
        solve("growth", "world", "tropics.csv")  # Or the first to be timed pays for compiling.
        turns = [
            [solve("growth", "world", f"{x}.csv") for x in ("warming", "tropics")]
            for _ in range(TURNS)
        ]
        warming, plain = np.median(turns, axis=0).tolist()
    measures = [
        Measure("Each of the 722 zones in turn", each, "s", at_most=60),
        Measure("The states from a history, over a single year", history / single, "×", at_most=3),
        Measure("Warming, over a row of productivity", warming[0] / plain[0], "×", at_most=1.2),
        Measure("Warming of the world: time", warming[0], "s"),
        Measure("Warming of the world: peak memory", warming[1], "GB", at_most=3),
    ]
    publish("questions", "Studies, history and warming", METHOD, measures, races)


if __name__ == "__main__":
    main()
