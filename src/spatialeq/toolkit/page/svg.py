"""A map as SVG, with one shape for each place, and the classes of value that colour it."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from spatialeq.numerics.arrays import Array
from spatialeq.toolkit.drawing import crosses_180, eastward, spacing
from spatialeq.toolkit.places import Places

WIDTH = 4000
COLOURS = (
    *("#b2182b", "#d6604d", "#f4a582", "#fddbc7", "#f1f1f1"),
    *("#d1e5f0", "#92c5de", "#4393c3", "#2166ac"),
)
"""From the largest loss to the largest gain."""
NO_VALUE = "#999999"


@dataclass(frozen=True)
class Shapes:
    """The SVG path of each place that has one, by its position. The map is `WIDTH` wide."""

    paths: dict[int, str]
    height: int


def shapes_of(places: Places, boundaries: Any) -> Shapes:
    """Outlines if there are any; else squares for a grid, or dots."""
    if boundaries:
        import shapely

        drawn = [i for i, location in enumerate(places.locations) if location in boundaries]
        outlines = [boundaries[places.locations[i]] for i in drawn]
        outlines = [each if each.area else each.buffer(0.1) for each in outlines]
        if crosses_180(shapely.get_coordinates(outlines)):
            outlines = list(shapely.transform(outlines, eastward))
        corners, margin = shapely.total_bounds(outlines).reshape(2, 2), 0.01
    else:
        points = places.table[["lon", "lat"]].to_numpy(float)
        drawn = list(np.flatnonzero(np.isfinite(points).all(axis=1)))
        corners, margin = points[drawn], 0.02 + 0.3 / len(drawn) ** 0.5
        corners = eastward(corners) if crosses_180(corners) else corners
    low, high = corners.min(axis=0), corners.max(axis=0)
    room = margin * max((high - low).max(), 0.1)
    low, high = low - room, high + room
    stretch = 1 / np.cos(np.radians(min(abs(low[1] + high[1]) / 2, 70)))
    scale = WIDTH / (high - low)[0] * np.array([1, -stretch])

    def pixels(degrees: Array) -> Array:
        return np.rint((degrees - [low[0], high[1]]) * scale).astype(int)

    if boundaries:
        simple = shapely.simplify(outlines, 1.5 / scale[0])
        rings = (shapely.get_rings(shapely.get_parts(outline)) for outline in simple)
        paths = ["".join(_ring(pixels(shapely.get_coordinates(r))) for r in each) for each in rings]
    elif len(drawn) > 1000:
        wide, tall = np.ceil(spacing(corners) * abs(scale)).astype(int)
        paths = [
            f"M{x - wide // 2} {y - tall // 2}h{wide}v{tall}h{-wide}z" for x, y in pixels(corners)
        ]
    else:
        r = round(WIDTH / max(50, 6 * len(drawn) ** 0.5))
        paths = [f"M{x - r} {y}a{r} {r} 0 1 0 0-1z" for x, y in pixels(corners)]
    return Shapes(dict(zip(drawn, paths, strict=True)), round((low - high)[1] * scale[1]))


def _ring(points: Array) -> str:
    steps = np.diff(points, axis=0)
    moves = " ".join(map(str, steps[steps.any(axis=1)].ravel())).replace(" -", "-")
    return f"M{points[0, 0]} {points[0, 1]}l{moves}z" if moves else ""


def class_edges(values: Array) -> list[float]:
    """The eight values that part the `COLOURS`, symmetric about zero.

    They are evenly spaced, unless a local shock would then hide its spillovers.
    """
    sizes = np.abs(values[np.isfinite(values)])
    reach = (np.percentile(sizes, 99.5) if sizes.size > 200 else sizes.max(initial=0)) or 1
    typical = np.median(sizes) if sizes.size else reach
    steps = reach * np.array([1, 3, 5, 7]) / 9
    if 0 < typical < reach / 15:
        steps = np.geomspace(max(typical / 2, reach / 1000), reach / 2, 4)
    rounded = [float(f"{step:.2g}") for step in steps]
    return [-step for step in reversed(rounded)] + rounded


def colours(values: Array, edges: list[float]) -> list[str]:
    """Each value's colour."""
    classes = np.searchsorted(edges, values, "right")
    return [
        COLOURS[c] if np.isfinite(x) else NO_VALUE for c, x in zip(classes, values, strict=True)
    ]
