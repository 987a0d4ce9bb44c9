"""The data frames and labelled matrices in R's .rds and .rda files."""

import re
import warnings
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, Member, single
from spatialeq.sources.opening.text import R_DATA


def is_r_data(member: Member) -> bool:
    return bool(re.match(R_DATA, member.data))


def read_r_frame(path: str | PathLike[str]) -> pd.DataFrame:
    """The one data frame in an `.rda` or `.rdata` file, with text for factors."""
    member = single(path)
    try:
        (frame,) = read_r_data(member).values()
    except ValueError:
        problem = "it is not an R data file with one data frame"
        raise InputError(member.label, problem, FETCH_AGAIN) from None
    kinds = {
        name: float if pd.api.types.is_numeric_dtype(x) else "str" for name, x in frame.items()
    }
    return frame.astype(kinds).rename(columns=str).reset_index(drop=True)


def read_r_data(member: Member) -> dict[str, pd.DataFrame]:
    """The file's tables by name. That of an .rds has no name."""
    import rdata
    import xarray as xr

    is_workspace = member.data.startswith(b"RD")
    extension = ".rda" if is_workspace else ".rds"
    try:
        # It warns of classes, such as tibbles, that are data frames too.
        with warnings.catch_warnings(action="ignore"):
            parsed = rdata.parser.parse_data(member.data, extension=extension)
            found = rdata.conversion.convert(parsed)
    except Exception as error:  # Damaged bytes raise errors of every kind in the library.
        problem = f"this is an R data file that is damaged, or cannot be read ({error})"
        raise InputError(member.label, problem, "Export the table as CSV") from None
    tables = {}
    for name, each in (found if is_workspace else {"": found}).items():
        if isinstance(each, xr.DataArray) and each.ndim == 2:
            axes = [None if str(dim).startswith("dim_") else dim for dim in each.dims]
            corner = f"{axes[0]} (rows)" if axes[0] else f"{axes[1]} (columns)" if axes[1] else None
            each = pd.DataFrame(each.to_pandas()).rename_axis(corner)
        if isinstance(each, pd.DataFrame):
            tables[str(name)] = each
    if not tables:
        problem = "this R data file holds no data frame, and no matrix with dimnames"
        raise InputError(member.label, problem, "Save one in it")
    return tables
