"""The 2000 census's moves between counties since 1995, summed to states."""

import zlib
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
import pandas as pd
from scipy import sparse

from spatialeq.errors import InputError
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import CONTIGUOUS

_COUNTIES = (
    "67 15 75 58 63 8 3 1 67 159 44 102 92 99 105 120 64 16 24 14 83 87 82 115 56 93 17 10 21 33 "
    "62 100 53 88 77 36 67 5 46 66 95 254 29 14 101 39 55 72 23"
)
COUNTIES = pd.Series([int(count) for count in _COUNTIES.split()], CONTIGUOUS)
"""The file has no labels. Its counties run by state, in blocks whose sizes were inferred."""
_REMEDY = "Fetch the file again"
_DAMAGE = ValueError, KeyError, TypeError, EOFError, OSError, RuntimeError, BadZipFile, zlib.error


def read_five_year_flows(path: Path) -> Reading:
    """`origin, destination, persons`, between different contiguous states, from a SciPy matrix."""
    try:
        counties = sparse.csr_array(sparse.load_npz(path))
    except _DAMAGE:
        raise InputError(path, "it is not a whole SciPy sparse matrix", _REMEDY) from None
    size = int(COUNTIES.sum())
    if counties.shape != (size, size):
        raise InputError(path, f"its shape is {counties.shape}, not {size:,} square", _REMEDY)
    if not (np.isfinite(counties.data) & (counties.data >= 0)).all():
        raise InputError(path, "a flow is missing or negative", _REMEDY)
    members = np.eye(len(COUNTIES)).repeat(COUNTIES, axis=0)
    pairs = pd.MultiIndex.from_product([COUNTIES.index] * 2, names=["origin", "destination"])
    table = pd.DataFrame({"persons": (members.T @ (counties @ members)).ravel()}, pairs)
    between = table.reset_index().query("origin != destination").reset_index(drop=True)
    return Reading(between, size, remarks=["The counties' states are inferred from their order."])
