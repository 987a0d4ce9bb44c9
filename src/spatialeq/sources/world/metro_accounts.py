"""The accounts of US metro areas in Desmet and Rossi-Hansberg (2013), as Julia stores a table."""

import io
from os import PathLike

import h5py
import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.reading import Reading

YEARS = range(2005, 2009)
COLUMNS = {
    "gdp": "gdp",
    "pop": "thousands",
    "cap": "capital",
    "privconstot": "consumption",
    "avhours": "hours",
}


def read_metro_accounts(path: str | PathLike[str]) -> Reading:
    """The `COLUMNS` by `metro` and `year`, for the areas that have all of them, and positive."""
    try:
        with h5py.File(io.BytesIO(single(path).data)) as stored:
            cells = {
                (ours, y): stored[f"{name}{y}"][:] for name, ours in COLUMNS.items() for y in YEARS
            }
            wide = pd.DataFrame({k: np.where(c["mask"], c["t2"], np.nan) for k, c in cells.items()})
    except InputError:
        raise
    except (OSError, LookupError, ValueError, TypeError) as error:
        problem = f"is not a whole JLD2 file of metro accounts ({error})"
        raise InputError(path, problem, FETCH_AGAIN) from None
    kept = wide[(wide > 0).all(axis=1)].astype(float)
    table = kept.rename_axis(index="metro", columns=[None, "year"]).stack().reset_index()
    remarks = ["Rows read are metro areas. Those kept are complete and have positive capital."]
    return Reading(table, len(wide), dropped=len(wide) - len(kept), remarks=remarks)
