"""A result's variables for groups of places, each by the rule that its `Output` declares."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.user.notes import listed
from spatialeq.toolkit.estimates import AT_ENDS, BAND, form_bands

_TOTALS = ("population", "employment", "capital", "stock")
"""The variables that add up, in a result of release 0.2, which does not say so itself."""


def groups_of(groups: pd.Series, locations: pd.Index) -> pd.Series:
    """The group of each of `locations`, none of which may lack one."""
    found = groups.reindex(locations)
    if found.isna().any():
        lacking = listed(locations[found.isna()])
        raise DataError(f"The crosswalk has no group for {lacking}. Add it.")
    return found


def aggregate_arrays(
    arrays: xr.Dataset, groups: pd.Series, weights: pd.Series | None = None
) -> xr.Dataset:
    """A result's variables for groups of locations.

    Population, output and capital are the change in the group's sum, along the baseline's own path.
    Welfare and prices are means, weighted by the baseline's levels. A band is formed anew from each
    solution's value for the group.

    Parameters
    ----------
    arrays : Dataset
        Such as a result's.
    groups : Series
        Each location's group.
    weights : Series, optional
        Each location's population, for a variable whose baseline level `arrays` lack.

    Returns
    -------
    Dataset
        The variables that lie on `location`, in the same units, with groups as locations.
    """
    from scipy import sparse  # Slow to import.

    locations = arrays.indexes["location"]
    codes, labels = pd.factorize(groups_of(groups, locations), sort=True)
    members = sparse.csr_array((np.ones(len(codes)), (np.arange(len(codes)), codes)))

    def summed(values: Array) -> Array:
        return (values.reshape(-1, len(codes)) @ members).reshape(*values.shape[:-1], -1)

    grouped = xr.Dataset(coords=arrays.drop_dims("location").coords, attrs=arrays.attrs)
    grouped.coords["location"] = "location", labels.to_numpy(), arrays["location"].attrs
    for name, array in arrays.items():
        if "location" not in array.dims or str(name).endswith(BAND):
            continue
        own = array.transpose(..., "location")
        rule = own.attrs.get("adds_up", "total" if name in _TOTALS else "mean")
        values = own.to_numpy()
        if rule == "sum":
            found = np.where(
                summed(1.0 * np.isfinite(values)), summed(np.nan_to_num(values)), np.nan
            )
        else:
            level = np.nan_to_num(_level(arrays, own, weights))
            level = np.where((summed(level) > 0)[..., codes], level, 1.0)
            with np.errstate(invalid="ignore", divide="ignore"):
                if rule == "total":  # A place without a value has been emptied.
                    change = summed(level * np.nan_to_num(np.expm1(values / 100), nan=-1))
                    found = 100 * np.log1p(change / summed(level))
                else:
                    found = summed(level * np.nan_to_num(values)) / summed(
                        level * np.isfinite(values)
                    )
        grouped[name] = xr.Variable(own.dims, found, own.attrs).transpose(*array.dims)
    banded = [str(name) for name in grouped if f"{name}_low" in arrays]
    if lost := [name for name in banded if name + AT_ENDS not in arrays]:
        problem = f"The bands of {listed(lost)} cannot be grouped, and are left out"
        warnings.warn(f"{problem}. Solve again, to keep the solutions behind them.", stacklevel=1)
    return form_bands(grouped)


def _level(arrays: xr.Dataset, array: xr.DataArray, weights: pd.Series | None) -> Array:
    """The baseline's level behind each value. For welfare it is that of the first year."""
    name = array.attrs.get("level", "") + (AT_ENDS if "solution" in array.dims else "")
    if name in arrays:
        level = arrays[name]
        if "year" in level.dims and "year" not in array.dims:
            level = level.isel(year=0, drop=True)
    elif weights is None:
        raise DataError(f"{array.name} needs weights. Give --places with a population.")
    else:
        people = weights.reindex(arrays.indexes["location"])
        if not (people >= 0).all():
            lacking = listed(people.index[~(people >= 0)])
            raise DataError(f"The population of {lacking} is blank or negative. Fill it in.")
        level = xr.DataArray(people.to_numpy(float), dims="location")
    return level.variable.set_dims(dict(array.sizes)).to_numpy()
