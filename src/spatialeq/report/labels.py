"""Names beside the points of a scatter plot. All lengths are in printers' points."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Affine2D

SIZE = 6.5
_SIDES = np.array([(1, 0), (0, -1), (0, 1), (-1, 0)])
_LOOK = {
    "size": SIZE,
    "ha": "center",
    "va": "center_baseline",
    "path_effects": [withStroke(linewidth=1.5, foreground="white")],
    "textcoords": "offset points",
    "in_layout": False,
}


def label_points(ax: Any, points: Mapping[str, tuple[float, float]], room: float = 0.07) -> None:
    """Name points in turn, each on a side where it hides no point or name.

    One without such a side is left out, as is one within `room`, a share of the axes, of one named.
    """
    corners = np.transpose([ax.get_xlim(), ax.get_ylim()])
    place = (ax.transData + Affine2D().scale(72 / ax.figure.dpi)).transform
    low, high = place(corners)
    dots = [
        (line.get_xydata(), line.get_markersize()) for line in ax.lines if line.get_ls() == "None"
    ]
    dots += [(each.get_offsets(), np.sqrt(each.get_sizes())) for each in ax.collections]
    dots.append((np.reshape(list(points.values()), (-1, 2)), 0))
    centres = np.vstack([place(at) for at, _ in dots])
    radii = np.concatenate([np.broadcast_to(width / 2, len(at)) for at, width in dots])
    taken, reach = centres, np.column_stack([radii, radii])
    named: list[Any] = []
    for name, point in points.items():
        at, half = place(point), SIZE * np.array([0.36 * len(name), 0.42])
        if any((np.abs(at - other) <= room * (high - low)).all() for other in named):
            continue
        own = radii[np.isclose(centres, at).all(axis=1)].max(initial=0)
        for offset in _SIDES * (own + 1.2 + half):
            middle = at + offset
            inside = (low < middle - half).all() and (middle + half < high).all()
            if inside and not (np.abs(taken - middle) < reach + half).all(axis=1).any():
                ax.annotate(name, point, offset, **_LOOK)
                taken, reach = np.vstack([taken, middle]), np.vstack([reach, half + 2])
                named.append(at)
                break
