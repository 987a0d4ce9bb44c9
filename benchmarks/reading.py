"""Time and memory to read a user's flows, up to the limit on locations."""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
from harness import Measure, publish, timed
from pyarrow import csv

from spatialeq.errors import InputError
from spatialeq.sources.user.flows import MAX_LOCATIONS, read_flows

METHOD = (
    "Synthetic flows between every pair of locations, with nine-letter names and two decimals. "
    "Each file is read once, in a fresh process; time leaves out imports and peak memory includes "
    "them. The baseline is pandas' read_csv with its Arrow engine, then pivot, and checks nothing."
)


def write(size: int, path: Path, long: bool) -> None:
    flows = np.random.default_rng(size).lognormal(4, 1, (size, size)).round(2)
    flows[np.diag_indices(size)] = 2000.5 * size
    names = pa.array([f"Place{number:04d}" for number in range(size)])
    table = {"origin": names} | dict(zip(names.to_pylist(), flows.T, strict=True))
    if long:
        origin, destination = (names.take(i.ravel()) for i in np.indices(flows.shape))
        table = {"origin": origin, "destination": destination, "value": flows.ravel()}
    csv.write_csv(pa.table(table), path, csv.WriteOptions(quoting_style="none"))


def read(how: str, path: str) -> float:
    """The total of the flows, or 0 if they are refused for their size."""
    if how == "pandas":
        table = pd.read_csv(path, engine="pyarrow")
        return table.pivot(index="origin", columns="destination", values="value").to_numpy().sum()
    try:
        return read_flows(path).to_numpy().sum()
    except InputError as error:
        assert "more than the limit" in str(error), error
        return 0.0


def fresh(*words: object) -> list[float]:
    return json.loads(subprocess.check_output([sys.executable, __file__, *map(str, words)]))


def main(remark: str = "") -> None:
    measures = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flows.csv"
        for size in 50, 500, MAX_LOCATIONS:
            fresh("write", size, path, "long")
            (seconds, peak, total), baseline = fresh("ours", path), fresh("pandas", path)
            assert np.isclose(total, baseline[2])
            what, full = f"{size:,} locations, long", size == MAX_LOCATIONS
            measures += [
                Measure(f"{what}: file", path.stat().st_size / 1e6, "MB"),
                Measure(f"{what}: time", seconds, "s", at_most=20 if full else None),
                Measure(f"{what}: time over the baseline's", seconds / baseline[0], "×"),
                Measure(f"{what}: peak memory", peak, "GB", at_most=3 if full else None),
            ]
        for size, what in (MAX_LOCATIONS, "square"), (MAX_LOCATIONS + 100, "square, refused"):
            fresh("write", size, path, "square")
            seconds, peak, total = fresh("ours", path)
            assert bool(total) == (size == MAX_LOCATIONS)
            measures += [
                Measure(f"{size:,} locations, {what}: time", seconds, "s"),
                Measure(f"{size:,} locations, {what}: peak memory", peak, "GB"),
            ]
    publish("reading", "Reading a user's flows", f"{METHOD} {remark}".strip(), measures)


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["write", size, path, layout]:
            write(int(size), Path(path), layout == "long")
            print([])
        case ["ours" | "pandas" as how, path]:
            seconds, total = timed(lambda: read(how, path))
            unit = 1e9 if sys.platform == "darwin" else 1e9 / 1024
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / unit
            print(json.dumps([seconds, peak, float(total)]))
        case remark:
            main(" ".join(remark))
