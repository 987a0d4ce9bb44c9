"""The Census Bureau's outlines of counties, as GeoJSON with FIPS codes for ids."""

from os import PathLike

import pandas as pd
import shapely

from spatialeq.sources.census.counties import stable_fips
from spatialeq.sources.opening.features import read_features
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import STATES, require_states


def read_outlines(path: str | PathLike[str]) -> Reading:
    """`county`, `name` and `outline` as well-known binary. Counties since merged are one row."""
    features = read_features(path)
    rows = pd.DataFrame(
        [(str(a["id"]).zfill(5), a.get("NAME", ""), shape) for a, shape in features],
        columns=["code", "name", "shape"],
    )
    require_states(rows["code"].str[:2], path)
    rows = rows[rows["code"].str[:2].isin(STATES.index)]
    rows["county"] = stable_fips(rows["code"])
    counties = rows.iloc[rows["county"].ne(rows["code"]).argsort(kind="stable")].groupby("county")
    table = counties["name"].first().to_frame()
    table["outline"] = [
        shapely.union_all(shapely.make_valid(list(x), method="structure")).wkb
        for _, x in counties["shape"]
    ]
    return Reading(table.reset_index(), len(features), dropped=len(features) - len(table))


def outlines(table: pd.DataFrame) -> dict[str, shapely.Geometry]:
    """By county, from the tidy table."""
    return dict(zip(table["county"], shapely.from_wkb(table["outline"]), strict=True))
