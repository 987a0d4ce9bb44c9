"""NorESM2's local warming, and the heights of DIVA's coastal segments."""

import io
from os import PathLike

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.reading import Reading
from spatialeq.sources.user.tables import read_user_table

CLIMATE_FILES = [
    "climate/NorESM2_picontrol_regional_temperatures_v2.txt",
    "climate/NorESM2_HIST_SSP370_coefficients_v2.txt",
]
COAST_FILES = ["climate/sea/data.csv", "climate/sea/diva_segment_latlon.csv"]
BANDS = [f"area{metre}" for metre in range(1, 16)]
_CARBON = np.array([279, 1756])
"""Cumulative emissions in 2000 and in 2099, in GtC."""


def read_climate(before: str | PathLike[str], response: str | PathLike[str]) -> Reading:
    """By a cell's centre: its `temperature` in 2000, in °C, and its `warming` until 2099.

    Warming is the cell's rise over the mean rise of all cells, weighted by area.
    """
    start, slopes = _numbers(before, 4), _numbers(response, 5)
    if start.shape[0] != slopes.shape[0] or (start[:, :2] != slopes[:, :2]).any():
        raise InputError(response, "its cells are not those of the temperatures", FETCH_AGAIN)
    now, later = (start[:, 2] + slopes[:, 2] * x + slopes[:, 3] * x**2 for x in _CARBON)
    rows = {"lat": start[:, 0] + 0.5, "lon": start[:, 1] + 0.5, "temperature": now}
    rows["warming"] = later - now
    cells = pd.DataFrame(rows).groupby(["lat", "lon"], as_index=False).mean()
    mean = np.average(cells["warming"], weights=np.cos(np.radians(cells["lat"])))
    cells["warming"] /= mean
    return Reading(cells, len(start), remarks=[f"Land warms by {mean:.2f} °C from 2000 to 2099."])


def read_coasts(areas: str | PathLike[str], points: str | PathLike[str]) -> Reading:
    """Each segment's `lat` and `lon`, and its km² in each metre of height, as in `BANDS`."""
    table = pd.read_csv(io.BytesIO(single(areas).data), index_col=0, encoding_errors="replace")
    where = read_user_table(points, ["segments"], ["lati", "longi"], ignore_others=True)
    where = where.set_index("segments").rename(columns={"lati": "lat", "longi": "lon"})
    segments = table.reindex(columns=BANDS).apply(pd.to_numeric, errors="coerce").join(where)
    if (lacking := segments.isna().any(axis=1)).any():
        problem = f"the segment {lacking.idxmax()} lacks an area or a position"
        raise InputError(areas, problem, FETCH_AGAIN)
    return Reading(segments.reset_index(drop=True), len(table))


def _numbers(path: str | PathLike[str], columns: int) -> np.ndarray:
    member = single(path)
    try:
        rows = np.loadtxt(io.BytesIO(member.data), ndmin=2)
    except ValueError as error:
        raise InputError(member.label, str(error), FETCH_AGAIN) from None
    if rows.shape[1] != columns or not np.isfinite(rows).all():
        raise InputError(member.label, f"its rows are not {columns} numbers each", FETCH_AGAIN)
    return rows
