"""Flows, places and results for groups of locations. `boundaries.dissolve` does their outlines."""

from collections.abc import Collection, Iterable

import numpy as np
import pandas as pd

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
from spatialeq.toolkit.grouping import aggregate_arrays as aggregate_arrays
from spatialeq.toolkit.grouping import groups_of

ADDITIVE = ("population", "gdp")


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
    """Add up flows by group. Flows inside a group become its own.

    Parameters
    ----------
    flows : DataFrame
        Square, with origins in rows, in any one unit.
    groups : Series
        Each location's group.

    Returns
    -------
    DataFrame
        Square, by group, in that unit.
    """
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
    codes, names = pd.factorize(groups_of(groups, flows.index), sort=True)
    inside = members(codes)
    sums = inside.T @ flows[flows.index].to_numpy() @ inside
    return pd.DataFrame(sums, names.rename("origin"), names.rename("destination"))


def aggregate_places(
    places: pd.DataFrame, groups: pd.Series, sums: Collection[str] = ()
) -> pd.DataFrame:
    """A table by group. `population`, `gdp` and the `sums` add up, and other numbers are averaged.

    Means are weighted by population if there is one. A label, such as a name or a region, is the
    one that holds the most weight.

    Parameters
    ----------
    places : DataFrame
        Indexed by location.
    groups : Series
        Each location's group.
    sums : collection of str, optional
        Columns that add up, beside those two.

    Returns
    -------
    DataFrame
        The same columns, by group.
    """
    groups = groups_of(groups, places.index).rename("location")
    weight = places.get("population", pd.Series(1.0, places.index))
    sums = [name for name in places if name in (*ADDITIVE, *sums)]
    for name in sums:
        if (blank := places[name].isna()).any():
            where = listed(places.index[blank])
            raise DataError(f"{name} is blank for {where}, so its sum is unknown. Fill it in.")

    def mean(values: pd.Series) -> pd.Series:
        counted = (values.notna() * weight).groupby(groups).sum()
        return (values * weight).groupby(groups).sum() / counted

    found = {}
    for name, values in places.items():
        if name in sums:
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


def coverage(
    people: pd.Series, state: pd.Series, assigned: pd.Series
) -> dict[str, tuple[float, float]]:
    """By state: the share of its people in the areas `assigned` to it, and theirs from outside."""
    inside = (people * state.eq(assigned)).groupby(state).sum()
    own = inside / people.groupby(state).sum()
    others = 1 - inside / people.groupby(assigned).sum()
    return {name: (own[name], others[name]) for name in assigned.dropna().unique()}
