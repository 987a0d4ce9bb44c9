"""Outlines for the synthetic counties: each holds the land that is nearest to its centre."""

from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from spatialeq.demo.economy import economy
from spatialeq.demo.packing import geojson_bytes, save


def county_points(seed: int) -> pd.DataFrame:
    """`lat` and `lon` of each county, around its state's centre."""
    world = economy(seed)
    around = np.tile([[0.4, 0], [-0.2, 0.45], [-0.2, -0.45]], (len(world.centres), 1))
    return world.centres.loc[world.counties["state"]].set_axis(world.counties.index) + around


def write_outlines(file: Path, seed: int) -> None:
    points = shapely.multipoints(county_points(seed)[["lon", "lat"]].to_numpy())
    land = points.convex_hull.buffer(1.5, 2)
    cells = shapely.voronoi_polygons(points, extend_to=land, ordered=True).geoms
    shapes = (shapely.geometry.mapping(shapely.set_precision(cell & land, 1e-3)) for cell in cells)
    features = [
        {"id": county, "properties": {"NAME": name}, "geometry": shape}
        for (county, name), shape in zip(
            economy(seed).counties["name"].items(), shapes, strict=True
        )
    ]
    save(geojson_bytes(features), file)
