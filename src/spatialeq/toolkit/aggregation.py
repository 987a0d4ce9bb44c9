"""Flows, places and results for groups of locations. `boundaries.dissolve` does their outlines."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.econometrics.filling import members
from spatialeq.errors import DataError
from spatialeq.numerics.sphere import unit_vectors
from spatialeq.sources.user.flows import read_marked_flows
from spatialeq.sources.user.locations import align_locations
from spatialeq.sources.user.meaning import refuse_shares
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table
from spatialeq.toolkit.completion import long_flows


def read_crosswalk(
    source: Source, locations: Iterable[str] | None = None, of: object = "the locations"
) -> pd.Series:
    """Each location's group, from `location,group`. It must have all of `locations`."""
    source = as_table(source, "The crosswalk")
    rows = read_user_table(source, ["location", "group"], key=["location"], recurring=[["group"]])
    groups = rows["group"].set_axis(rows["location"])
    if locations is None:
        return groups
    theirs, ours = align_locations({source: rows["location"], of: locations}, [of]).values()
    return groups.set_axis(theirs)[ours].set_axis(pd.Index(locations))


def aggregate_flows(flows: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    """A square table's sums. Flows inside a group become its own."""
    refuse_shares(flows, "The flows")
    return _summed(flows, groups)


def aggregate_table(source: Source, crosswalk: Source) -> pd.DataFrame:
    """A file's flows by group, as a long table. Its marks `imputed` become each sum's share."""
    flows, imputed = read_marked_flows(source := as_table(source, "The flows"))
    refuse_shares(flows, source)
    groups = read_crosswalk(crosswalk, flows.index, source)
    table = long_flows(sums := _summed(flows, groups))
    if imputed is not None:
        table["imputed"] = (_summed(imputed, groups) / sums).fillna(0).to_numpy().ravel()
    return table


def _summed(flows: pd.DataFrame, groups: pd.Series) -> pd.DataFrame:
    codes, names = pd.factorize(_of(groups, flows.index), sort=True)
    inside = members(codes)
    sums = inside.T @ flows[flows.index].to_numpy() @ inside
    return pd.DataFrame(sums, names.rename("origin"), names.rename("destination"))


def aggregate_places(
    places: pd.DataFrame, groups: pd.Series, sums: Collection[str] = ()
) -> pd.DataFrame:
    """A table by location. `population` and the `sums` add up, and other numbers are averaged.

    Means are weighted by population if there is one. A label, such as a name or a region, is the
    one that holds the most weight.
    """
    groups = _of(groups, places.index).rename("location")
    weight = places.get("population", pd.Series(1.0, places.index))

    def mean(values: pd.Series) -> pd.Series:
        return (values * weight).groupby(groups).sum() / (values.notna() * weight).groupby(
            groups
        ).sum()

    found = {}
    for name, values in places.items():
        if name == "population" or name in sums:
            found[name] = values.groupby(groups).sum()
        elif name == "lon":  # By direction, or a group across the date line would land at 0°.
            x, y, _ = (pd.Series(each, places.index) for each in unit_vectors(0, values).T)
            found[name] = np.degrees(np.arctan2(mean(y), mean(x)))
        elif pd.api.types.is_numeric_dtype(values):
            found[name] = mean(values)
        else:
            held = weight.groupby([groups, values.rename("label")]).sum().sort_values(kind="stable")
            found[name] = held.index.to_frame(index=False).groupby("location")["label"].last()
    return pd.DataFrame(found, pd.Index(sorted(groups.unique()), name="location"))


def aggregate_arrays(arrays: xr.Dataset, groups: pd.Series, weights: pd.Series) -> xr.Dataset:
    """The weighted means of each variable that lies on `location`."""
    locations = arrays.indexes["location"]
    label = xr.DataArray(_of(groups, locations).to_numpy(), dims="location", name="group")
    own = arrays[[name for name in arrays if "location" in arrays[name].dims]].reset_coords(
        drop=True
    )
    weight = own.notnull() * xr.DataArray(weights[locations].to_numpy(), dims="location")
    means = (own * weight).groupby(label).sum() / weight.groupby(label).sum()
    for name in means:
        means[name].attrs = arrays[name].attrs
    return means.rename(group="location").assign_attrs(arrays.attrs)


def _of(groups: pd.Series, locations: pd.Index) -> pd.Series:
    found = groups.reindex(locations)
    if found.isna().any():
        raise DataError(
            f"The crosswalk has no group for {listed(locations[found.isna()])}. Add it."
        )
    return found
