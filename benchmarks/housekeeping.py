"""What the settings of `spatialeq.process` gain, on a solve of a few hundred locations."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from harness import OURS, publish, race, stopwatch

LOCATIONS = 700
PROGRAM = "import spatialeq.cli.main as cli; {}; raise SystemExit(cli.main())"
METHOD = (
    f"`spatialeq solve capital` on {LOCATIONS} synthetic locations, with and without the settings "
    "that collect garbage seldom and keep freed arrays for reuse."
)


def write_economy(folder: Path) -> None:
    rng, names = np.random.default_rng(0), [f"r{i}" for i in range(LOCATIONS)]
    points = rng.uniform(0, 30, LOCATIONS) + 1j * rng.uniform(0, 15, LOCATIONS)
    near = (0.5 + abs(points[:, None] - points)) ** -2 * rng.lognormal(0, 0.3, (LOCATIONS,) * 2)
    for name, own in ("trade", 1), ("migration", 6):
        flows = 1e4 * (near + own * np.diag(near.sum(axis=1)))
        pd.DataFrame(flows, names, names).to_csv(folder / f"{name}.csv", index_label="origin")
    (folder / "scenario.csv").write_text("variable,location,value\nproductivity,r0,-0.05\n")


def main() -> None:
    flags = [f"--{name}={name}.csv" for name in ("trade", "migration", "scenario")]
    settings = {OURS: "pass", "Python's defaults": "cli.spare_housekeeping = lambda: None"}
    with TemporaryDirectory() as folder:
        write_economy(Path(folder))
        run = partial(subprocess.run, cwd=folder, check=True, capture_output=True)
        sides = {
            side: stopwatch(
                partial(
                    run,
                    [
                        sys.executable,
                        "-c",
                        PROGRAM.format(line),
                        "solve",
                        "capital",
                        *flags,
                        "--out=o",
                    ],
                )
            )
            for side, line in settings.items()
        }
        timed = race(f"`solve capital`, {LOCATIONS} locations", sides, runs=3)
    publish("housekeeping", "The process's use of memory", METHOD, [], [timed])


if __name__ == "__main__":
    main()
