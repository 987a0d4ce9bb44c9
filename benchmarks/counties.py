"""`capital` and `housing` on every county: from files to report, and against the dense solver."""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
import xarray as xr
from capital_economies import gravity_economy
from harness import OURS, Measure, publish, race, timed

from spatialeq.capital import Economy, Model, Shock
from spatialeq.capital.model.build import from_squares
from spatialeq.capital.model.solution import Solver
from spatialeq.storage import read_record

RACED, FEWEST, PERIODS = 1500, 300, 100


def command(*words: object) -> tuple[float, float]:
    """The seconds and the peak gigabytes of one `spatialeq` command."""
    line = [sys.executable, "-m", "spatialeq", *map(str, words)]
    seconds, (_, status, usage) = timed(lambda: os.wait4(subprocess.Popen(line).pid, 0))
    if status:
        raise SystemExit(f"{' '.join(line)} failed.")
    return seconds, usage.ru_maxrss / 2**20


def solve(
    economy: Economy, solver: Solver, hit: int, periods: int = PERIODS, roots: bool = True
) -> list[xr.Dataset]:
    """What `solve capital` asks of the model, after a shock to the first `hit` locations."""
    model, shock = Model(economy, solver=solver), Shock(dict.fromkeys(economy.regions[:hit], -0.1))
    if roots:
        model.spectrum.table()
    return [model.path(shock, periods, method) for method in ("linear", "nonlinear")]


def largest_gap(ours: list[xr.Dataset], theirs: list[xr.Dataset], parts: int = 1) -> float:
    return max(
        float(np.abs(one[name].to_numpy() - other[name].to_numpy().repeat(parts, axis=-1)).max())
        for one, other in zip(ours, theirs, strict=True)
        for name in one
    )


def split(economy: Economy, parts: int) -> Economy:
    """Each location in equal parts, between which flows run by doubly stochastic blocks."""
    random, size = np.random.default_rng(0), len(economy.regions)

    def spread(flows: np.ndarray) -> pd.DataFrame:
        turns = random.integers(parts, size=(size, 1, size, 1))
        steps = np.subtract.outer(np.arange(parts), np.arange(parts))[:, None] % parts
        blocks = 0.6 * (steps == 0) + 0.2 * (steps == turns) + 0.2 / parts
        return pd.DataFrame((flows[:, None, :, None] * blocks / parts).reshape(size * parts, -1))

    return from_squares(spread(economy.trade[0]), spread(economy.migration))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", required=True)
    parser.add_argument("--workdir", default=".")
    options, measures = parser.parse_args(), []
    with TemporaryDirectory() as scratch:
        baseline, scenario, out = (Path(scratch, n) for n in ("counties", "scenario.csv", "out"))
        data = ["--data=public", f"--mirror={options.mirror}", f"--dir={options.workdir}"]
        command("baseline", "us-counties", *data, "--out", baseline)
        scenario.write_text("variable,location,value\nproductivity,MI,-0.1\n", encoding="utf-8")
        for model, span, most in ("capital", "--periods", 90), ("housing", "--years", 30):
            files = ["--baseline", baseline, "--scenario", scenario, "--out", out / model]
            seconds, memory = command("solve", model, *files, span, PERIODS)
            residual, name = read_record(out / model / "record.json")["residual"], f"solve {model}"
            measures += [
                Measure(f"{name}, all counties: time", seconds, "s", at_most=most),
                Measure(f"{name}: peak memory", memory, "GB", at_most=4),
                Measure(f"{name}: residual", residual, "", at_most=1e-8),
            ]

    some = gravity_economy(500)
    gap = largest_gap(solve(some, "stacked", 25, 20, False), solve(some, "dense", 25, 20, False))
    measures.append(
        Measure("Largest gap to the dense solver, 500 locations", gap, "", at_most=1e-6)
    )

    whole = gravity_economy(50)
    truth, seconds_at = solve(whole, "dense", 3, 20, False), {}
    for parts in FEWEST // 50, 60:
        economy = split(whole, parts)
        seconds_at[parts], paths = timed(lambda: solve(economy, "stacked", 3 * parts, 20, False))  # noqa: B023
    gap = largest_gap(paths, truth, 60)
    measures.append(Measure("Largest gap of 3,000 parts to their 50 wholes", gap, "", at_most=1e-6))
    power = np.log10(seconds_at[60] / seconds_at[FEWEST // 50])
    measures.append(Measure("Power of N in time, 300 to 3,000 locations", power, "", at_most=2.2))

    raced = gravity_economy(RACED)
    sides = {
        OURS: lambda: timed(lambda: solve(raced, "stacked", 75))[0],
        "dense": lambda: timed(lambda: solve(raced, "dense", 75))[0],
    }
    work = f"Capital, half-lives and both paths, {RACED:,} locations"
    method = (
        "The commands run once each on the real `us-counties`, in a fresh process, for 100 periods "
        "or years after a shock to Michigan. The other economies are synthetic. The dense solver "
        "finds every root and the stacked one the ten slowest; that race is run once. The power "
        "of N is that of both paths over 20 periods."
    )
    races = [race(work, sides, {"dense": 10}, runs=1)]
    publish("counties", "capital and housing on every county", method, measures, races)


if __name__ == "__main__":
    main()
