"""Burn lines and polygons, in degrees of longitude and latitude, onto a global raster.

Row 0 of a raster starts at 90°N, and column 0 at 180°W.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Line = NDArray[np.float64]
SAMPLES_PER_PIXEL = 8


def crossed(lines: Sequence[Line], rows: int) -> NDArray[np.bool_]:
    """The pixels that any of the lines passes through."""
    start, end = _segments(lines, rows)
    step = end - start
    step[:, 0] = (step[:, 0] + rows) % (2 * rows) - rows  # The short way round the date line.
    samples = np.ceil(np.abs(step).max(axis=1) * SAMPLES_PER_PIXEL).astype(int) + 1
    segment, position = _ranges(samples)
    along = (position + 0.5) / samples[segment]
    column, row = np.floor(start[segment] + along[:, None] * step[segment]).astype(int).T
    raster = np.zeros((rows, 2 * rows), dtype=bool)
    raster[row.clip(0, rows - 1), column % (2 * rows)] = True
    return raster


def covered(rings: Sequence[Line], rows: int) -> NDArray[np.bool_]:
    """The pixels whose centres lie inside polygons. Holes wind against their outer rings."""
    start, end = _segments(rings, rows)
    first, last = (np.ceil(ends[:, 1] - 0.5).astype(int).clip(0, rows) for ends in (start, end))
    edge, position = _ranges(np.abs(last - first))
    row = np.minimum(first, last)[edge] + position
    (x0, y0), (x1, y1) = start[edge].T, end[edge].T
    column = np.ceil(x0 + (row + 0.5 - y0) * (x1 - x0) / (y1 - y0) - 0.5).astype(int)
    crossings = np.zeros((rows, 2 * rows + 1), dtype=np.int32)
    np.add.at(crossings, (row, column.clip(0, 2 * rows)), np.sign(last - first)[edge])
    return crossings.cumsum(axis=1)[:, :-1] != 0


def _segments(lines: Sequence[Line], rows: int) -> tuple[Line, Line]:
    """The two ends of every straight piece, in pixels from the north-west corner."""
    points = np.concatenate([np.empty((0, 2)), *lines])
    pixels = (points * (1, -1) + (180, 90)) * (rows / 180)
    line, _ = _ranges(np.array([len(line) for line in lines], dtype=int))
    joined = line[:-1] == line[1:]
    return pixels[:-1][joined], pixels[1:][joined]


def _ranges(counts: NDArray[np.int_]) -> tuple[NDArray[np.int_], NDArray[np.int_]]:
    """Every pair (i, j) with j below counts[i]."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
