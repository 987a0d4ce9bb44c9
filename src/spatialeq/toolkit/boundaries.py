"""The outlines of locations, from GeoJSON or a shapefile, in longitude and latitude."""

import json
import warnings
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import shapely

from spatialeq.errors import InputError
from spatialeq.sources.opening.features import read_features
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.locations import location_key
from spatialeq.sources.user.notes import listed
from spatialeq.storage import FORMAT_VERSION, STAMP, write_text
from spatialeq.toolkit.places import Places

Boundaries = Mapping[Any, shapely.Geometry]


def read_boundaries(path: str | PathLike[str], places: Places) -> Boundaries:
    """Features are matched by whichever attribute names the most places, by code or by name."""
    features = read_features(path)
    known = {
        location_key(label_text(x)): at
        for each in (places.names, places.locations.to_series())
        for at, x in each.items()
    }
    columns = dict.fromkeys(name for attributes, _ in features for name in attributes)
    matches = (
        [known.get(location_key(label_text(a.get(name, "")))) for a, _ in features]
        for name in columns
    )
    best = max(matches, key=lambda found: len(set(found) - {None}), default=[])
    if not set(best) - {None}:
        problem = (
            f"no attribute ({listed(columns)}) names a location, such as {places.locations[0]}"
        )
        raise InputError(path, problem, "Add an attribute with the locations' codes or names")
    parts: dict[Any, list[shapely.Geometry]] = {}
    for location, (_, outline) in zip(best, features, strict=True):
        if location is not None:
            parts.setdefault(location, []).append(outline)
    if lacking := [str(location) for location in places.locations if location not in parts]:
        warnings.warn(
            f"{path} has no outline for {listed(lacking)}, which maps leave out.", stacklevel=1
        )
    return {
        location: each[0] if len(each) == 1 else merged(each) for location, each in parts.items()
    }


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
    features = [
        {
            "type": "Feature",
            "properties": {"location": str(location)},
            "geometry": shapely.geometry.mapping(outline),
        }
        for location, outline in boundaries.items()
    ]
    write_text(
        json.dumps({"type": "FeatureCollection", STAMP: FORMAT_VERSION, "features": features}), path
    )
