"""Where the states are: the Census Bureau's centres of population and its county adjacency."""

import re
from os import PathLike

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.numerics.sphere import arc_km, unit_vectors
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.opening.text import decode
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import STATES, require_states
from spatialeq.sources.user.tables import read_user_table


def read_centres(path: str | PathLike[str]) -> Reading:
    """`state, lat, lon` of each state's mean centre of population."""
    code, point = ["statefp"], ["latitude", "longitude"]
    rows = read_user_table(path, code, point, key=code, ignore_others=True)
    table = rows.set_axis(["state", "lat", "lon"], axis=1).dropna()
    table["state"] = table["state"].str.zfill(2)
    table = table[table["state"].isin(STATES.index)].sort_values("state", ignore_index=True)
    require_states(table["state"], path, STATES.index)
    return Reading(table, len(rows), dropped=len(rows) - len(table))


def read_adjacency(path: str | PathLike[str]) -> Reading:
    """`state, neighbour` for states with adjoining counties, each pair both ways."""
    lines = [line for line in decode(single(path)).split("\n") if line.strip()]
    pairs, county = set(), ""
    for number, line in enumerate(lines, start=1):
        codes = re.findall(r"(?<=[\t|])\d{5}(?=[\t|]|\s*$)", line)
        if number == 1 and "GEOID" in line:  # The layout since 2023 has a header.
            continue
        county = codes[0] if len(codes) == 2 else county
        if not (codes and county):
            problem = "this is not a line of the county adjacency file"
            raise InputError(path, problem, FETCH_AGAIN, f"line {number}")
        pairs.add((county[:2], codes[-1][:2]))
    table = pd.DataFrame(sorted(pairs), columns=["state", "neighbour"])
    require_states(table["state"], path, STATES.index)
    table = table[table.isin(set(STATES.index)).all(axis=1) & table["state"].ne(table["neighbour"])]
    one_way = sum((b, a) not in pairs for a, b in table.itertuples(index=False))
    totals = f"{len(table) - one_way} of {len(table)} state borders are listed from both sides."
    return Reading(table.reset_index(drop=True), len(lines), totals=totals)


def great_circle_km(centres: pd.DataFrame) -> pd.DataFrame:
    """The distances between all rows of a table of centres."""
    centres = centres.set_index("state") if "state" in centres else centres
    points = unit_vectors(centres["lat"], centres["lon"])
    distance = arc_km(points @ points.T)
    np.fill_diagonal(distance, 0)
    table = pd.DataFrame(distance, centres.index, centres.index)
    return table.rename_axis(index="origin", columns="destination")
