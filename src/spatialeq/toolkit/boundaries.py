"""The outlines of locations, from a map, in longitude and latitude."""

import json
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd
import shapely

from spatialeq.sources.opening.features import read_features
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.outlines import join_features
from spatialeq.sources.user.source import as_table
from spatialeq.storage import FORMAT_VERSION, STAMP, write_text
from spatialeq.toolkit.places import Places

Boundaries = Mapping[Any, shapely.Geometry]


class Joined(dict[Any, shapely.Geometry]):
    """Outlines by location, with the map's `attribute` that they were joined on."""

    attribute = ""


def read_boundaries(path: str | PathLike[str], places: Places) -> Boundaries:
    """Each place's outline, from a map whose features name the places by code or by name.

    A `Table` in place of the path may name the layer as its `sheet`, the attribute as its column
    `location`, and an `encoding`.
    """
    table = as_table(path)
    assert not isinstance(table.source, pd.DataFrame)
    choose = f"Name one, as in {table.advice('sheet', 'LAYER')}"
    features = read_features(table.source, table.sheet, table.encoding, choose)
    attribute, best = join_features(table, [about for about, _ in features], places.names)
    parts: dict[Any, list[shapely.Geometry]] = {}
    for location, (_, outline) in zip(best, features, strict=True):
        if location is not None:
            parts.setdefault(location, []).append(outline)
    # A map of one country need not show the others.
    country = places.table.get("country", pd.Series("", places.locations))
    expected = places.locations[country.isin(country[list(parts)])]
    if lacking := [str(location) for location in expected if location not in parts]:
        warnings.warn(
            f"{path} has no outline for {listed(lacking)}, which maps leave out.", stacklevel=1
        )
    joined = Joined({at: each[0] if len(each) == 1 else merged(each) for at, each in parts.items()})
    joined.attribute = attribute
    return joined


def merged(outlines: Iterable[shapely.Geometry]) -> shapely.Geometry:
    return shapely.union_all(shapely.make_valid(list(outlines), method="structure"))


def dissolve(boundaries: Boundaries, groups: Mapping[Any, Any]) -> Boundaries:
    """The outline of each group, from the group of each location."""
    parts: dict[Any, list[shapely.Geometry]] = {}
    for location, group in groups.items():
        if location in boundaries:
            parts.setdefault(group, []).append(boundaries[location])
    return {group: merged(outlines) for group, outlines in parts.items()}


def write_boundaries(boundaries: Boundaries, path: Path) -> None:
    """Write GeoJSON, with outer rings counterclockwise as RFC 7946 asks."""
    features = [
        {
            "type": "Feature",
            "properties": {"location": str(location)},
            "geometry": shapely.geometry.mapping(shapely.orient_polygons(outline)),
        }
        for location, outline in boundaries.items()
    ]
    write_text(
        json.dumps({"type": "FeatureCollection", STAMP: FORMAT_VERSION, "features": features}), path
    )
