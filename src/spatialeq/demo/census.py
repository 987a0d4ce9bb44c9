"""The synthetic economy in the Census Bureau's layouts: ACS migration, centres and adjacency."""

from pathlib import Path
from typing import Any

import pandas as pd
from scipy.spatial import Delaunay

from spatialeq.demo.economy import economy
from spatialeq.demo.packing import csv_bytes, save, xls_bytes
from spatialeq.sources.states import STATES


def write_census(
    centres: Path, adjacency: Path, acs: list[Path], years: list[int], seed: int
) -> None:
    places = economy(seed).centres
    header = ["STATEFP", "STNAME", "POPULATION", "LATITUDE", "LONGITUDE"]
    people = economy(seed).state_population.loc[2010].round().astype(int)
    rows = zip(places.index, STATES["name"], people, places["lat"], places["lon"], strict=True)
    save(csv_bytes([header, *rows]), centres)
    save(_adjacency(places), adjacency)
    for path, year in zip(acs, years, strict=True):
        save(xls_bytes({"Table": acs_rows(year, seed)}), path)


def _adjacency(places: pd.DataFrame) -> bytes:
    """States adjoin if the triangulation of their centres joins them."""
    starts, neighbours = Delaunay(places.to_numpy()).vertex_neighbor_vertices
    lines = []
    for i, state in enumerate(places.index):
        lines.append(f'"Synthetic Rural"\t{state}005\t"Synthetic Rural"\t{state}005')
        adjoining = sorted(places.index[neighbours[starts[i] : starts[i + 1]]])
        lines += [f'\t\t"Synthetic Rural"\t{other}005' for other in adjoining]
    return "\n".join([*lines, ""]).encode()


def acs_rows(year: int, seed: int) -> list[list[Any]]:
    """Rows are destinations. Until 2009 the diagonal holds movers within the state."""
    arriving = economy(seed).state_flows(year - 1).T.round().astype(int)
    groups = ["Population 1 year and over", "Same house 1 year ago", "Same state of residence"]
    top, names = ["Residence 1 year ago in --"], list(STATES["name"])
    if year >= 2010:
        top, names = [*groups, "Different state of residence"], ["", "", "", "Total", *names]
    rows: list[list[Any]] = [
        [f"Table 1. State-to-State Migration Flows: {year} (synthetic)"],
        ["Current residence in --", *(cell for name in top for cell in (name, ""))],
        ["", *(cell for name in names for cell in (name, ""))],
        ["", *["Estimate", "MOE"] * len(names)],
    ]
    for state, counts in arriving.iterrows():
        stayers, total = int(counts[state]), int(counts.sum())
        within = stayers // 8
        own = "N/A" if year >= 2010 else within
        cells: list[Any] = [own if origin == state else int(n) for origin, n in counts.items()]
        if year >= 2010:
            cells = [total, stayers - within, within, total - stayers, *cells]
        rows.append([STATES["name"][state], *(cell for count in cells for cell in (count, 99))])
    return rows
