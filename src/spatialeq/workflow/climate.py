"""The step that gives a baseline's places their climate, and the world's cells their coasts."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely
from scipy.spatial import KDTree

from spatialeq.numerics.arrays import Array, Index
from spatialeq.numerics.sphere import KM_PER_DEGREE, unit_vectors
from spatialeq.sources.world.climate import BANDS
from spatialeq.storage import read_record, read_table
from spatialeq.toolkit.baseline import RECORD, write_baseline
from spatialeq.toolkit.boundaries import read_boundaries
from spatialeq.toolkit.places import Places

CLIMATE = ["temperature", "warming"]


def add_climate(
    part: Path,
    climate: Path,
    folder: Path,
    synthetic: bool,
    people: Path | None = None,
    coasts: Path | None = None,
) -> None:
    """`part` holds the places. `people` are the world's cells, by which outlines are weighted."""
    record, grid = read_record(part / RECORD), read_table(climate)
    places = pd.read_csv(part / record["files"]["places"], dtype=str, keep_default_na=False)
    tables, notes = {}, []
    if coasts:
        cells = places[["lat", "lon"]].astype(float)
        nearest, degrees = _nearest(grid, cells)
        values = grid[CLIMATE].iloc[nearest].set_axis(places.index)
        how = f"{np.count_nonzero(degrees > 1e-6):,} cells that it lacks take the nearest one's"
        land = pd.read_csv(part / "cells.csv").set_index(["lat", "lon"])["land"]
        cells["land"] = land.reindex(pd.MultiIndex.from_frame(cells)).to_numpy()
        tables["coast"], note = _coast(cells.set_axis(places["location"]), read_table(coasts))
        notes.append(note)
    else:
        outlines = read_boundaries(
            part / record["files"]["map"], Places.of(None, part / "places.csv")
        )
        values = _within(
            places["location"].map(outlines).dropna(), grid, people and read_table(people)
        )
        how = "a place's are those of its 1° cells, weighted by " + ("people" if people else "area")
    tables["places"] = places.join(values.round(4))
    whose = "synthetic" if synthetic else "the climate model NorESM2's"
    notes.append(f"Temperatures of 2000 and warming are {whose}: {how}.")
    write_baseline(folder, tables, year=record["year"], notes=[f"climate: {x}" for x in notes])


def _within(outlines: pd.Series, grid: pd.DataFrame, people: pd.DataFrame | None) -> pd.DataFrame:
    """The mean climate of the people in each outline. A cell's people are spread over its land."""
    lat, lon = (x.ravel() + 0.5 for x in np.mgrid[-90:90, -180:180])
    boxes, shapes = shapely.box(lon - 0.5, lat - 0.5, lon + 0.5, lat + 0.5), outlines.to_numpy()
    place, cell = shapely.STRtree(boxes).query(shapes := shapely.make_valid(shapes), "intersects")
    cells = pd.DataFrame({"lat": lat[cell], "lon": lon[cell]})
    weights = shapely.area(shapely.intersection(shapes[place], boxes[cell]))
    if people is not None:
        density = (people["population_2000"] / people["land"]).to_numpy()
        weights *= density[_nearest(people, cells)[0]] + 1e-6
    values = grid[CLIMATE].iloc[_nearest(grid, cells)[0]].mul(weights, axis=0)
    sums = values.assign(weight=weights).groupby(outlines.index[place]).sum()
    return sums[CLIMATE].div(sums["weight"], axis=0)


def _coast(cells: pd.DataFrame, segments: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Each segment goes to the nearest cell with land, unless that is over a cell away."""
    size = np.diff(np.unique(cells["lat"])).min()
    land = cells["land"] * (size * KM_PER_DEGREE) ** 2 * np.cos(np.radians(cells["lat"]))
    nearest, degrees = _nearest(cells, segments)
    near = degrees <= 1.5 * size
    bands = segments.loc[near, BANDS].groupby(cells.index[nearest[near]]).sum()
    rows = bands.set_axis(range(1, len(BANDS) + 1), axis=1).stack()
    rows = rows[rows > 0].rename_axis(["location", "metres"]).reset_index(name="area")
    rows.insert(1, "land", rows["location"].map(land))
    far = f"{np.count_nonzero(~near):,} of {len(near):,} segments lie far from any cell"
    return rows.round(3), f"Coasts are DIVA's. {far}, and are left out."


def _nearest(known: pd.DataFrame, wanted: pd.DataFrame) -> tuple[Index, Array]:
    """For each of `wanted`, the position of the nearest of `known`, and its distance in degrees."""
    points, targets = (unit_vectors(each["lat"], each["lon"]) for each in (known, wanted))
    chord, nearest = KDTree(points).query(targets)
    return nearest, np.degrees(2 * np.arcsin(chord / 2))
