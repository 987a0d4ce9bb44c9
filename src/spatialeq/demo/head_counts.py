"""The synthetic economy's workers by sector, and its moves over five years."""

import io
from pathlib import Path

import numpy as np
from scipy import sparse

from spatialeq.demo.economy import economy
from spatialeq.demo.packing import csv_bytes, save, zip_bytes
from spatialeq.sources.census.five_year_flows import COUNTIES
from spatialeq.sources.states import STATES

SECTOR_SHARES = {0: 0.3, 5: 0.2, 9: 0.2, 13: 0.3}


def write_head_counts(workers: Path, five_year_flows: Path, seed: int) -> None:
    world = economy(seed)
    thousands = world.state_population.loc[2000] / 2000
    rows: list[list[object]] = [["region", *(f"sector_{code:02d}" for code in SECTOR_SHARES)]]
    for state, name in STATES["name"][STATES["postal"] != "DC"].items():
        counts = (round(share * thousands[state], 3) for share in SECTOR_SHARES.values())
        rows.append([name.replace(" ", ""), *counts])
    save(csv_bytes([*rows, ["Northland", *[1000] * len(SECTOR_SHARES)]]), workers)

    annual = world.state_flows(1997).loc[COUNTIES.index, COUNTIES.index].to_numpy()
    movers = (3.5 * annual * (1 - np.eye(len(annual)))).round()  # Some return within five years.
    last_county, (i, g) = COUNTIES.cumsum().to_numpy() - 1, np.nonzero(movers)
    shape = (int(COUNTIES.sum()),) * 2
    matrix = sparse.csc_array((movers[i, g], (last_county[i], last_county[g])), shape)
    parts = {name: getattr(matrix, name) for name in ("indices", "indptr", "shape", "data")}
    files = {}
    for name, values in (parts | {"format": b"csc"}).items():
        np.save(stream := io.BytesIO(), values)
        files[f"{name}.npy"] = stream.getvalue()
    save(zip_bytes(files), five_year_flows)
