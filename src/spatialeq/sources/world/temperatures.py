"""The pre-industrial temperatures of the climate model NorESM2, on G-Econ's cells."""

import io
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.reading import Reading


def read_temperatures(path: str | PathLike[str]) -> Reading:
    """`south, west, temperature` in degrees, with a row for each cell and country."""
    member = single(path)
    rows = pd.read_csv(io.BytesIO(member.data), sep=r"\s+", header=None, comment="#", dtype=float)
    if rows.shape[1] != 4 or rows.isna().any(axis=None):
        problem = "its rows are not latitude, longitude, temperature and weight"
        raise InputError(member.label, problem, FETCH_AGAIN)
    return Reading(rows.iloc[:, :3].set_axis(["south", "west", "temperature"], axis=1), len(rows))
