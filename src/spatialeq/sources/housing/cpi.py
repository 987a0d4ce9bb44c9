"""The Bureau of Labor Statistics' consumer price indexes: annual averages by Census region."""

from os import PathLike

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.reading import Reading, refuse_rows
from spatialeq.sources.user.tables import read_user_table

AREAS = {"0000": "US", "0100": "Northeast", "0200": "Midwest", "0300": "South", "0400": "West"}
ITEMS = {"SAH1": "shelter", "SA0L2": "less_shelter"}
SERIES = {f"CUUR{a}{i}": (area, item) for a, area in AREAS.items() for i, item in ITEMS.items()}


def read_cpi(path: str | PathLike[str]) -> Reading:
    """`area, item, year, value`, from a file of annual averages or one with a `period` column."""
    rows = read_user_table(
        path, ["series_id", "period"], ["year", "value"], optional=["period"], ignore_others=True
    )
    kept = rows[rows["series_id"].isin(list(SERIES)) & rows["year"].notna()]
    if "period" in kept:
        kept = kept[kept["period"] == "M13"]
    if lacking := sorted(set(SERIES) - set(kept["series_id"])):
        raise InputError(path, f"series {lacking[0]} has no annual averages", FETCH_AGAIN)
    repeated = kept.duplicated(["series_id", "year"])
    refuse_rows(
        path, repeated, "the series has a second value for the year", "Give annual averages"
    )
    area, item = zip(*kept["series_id"].map(SERIES), strict=True)
    table = kept.assign(area=area, item=item, year=kept["year"].astype(int))
    table = table[["area", "item", "year", "value"]].sort_values(["area", "item", "year"])
    return Reading(
        table.reset_index(drop=True),
        len(rows),
        dropped=len(rows) - len(table),
        suppressed=int(table["value"].isna().sum()),
        remarks=["Kept: shelter and all items less shelter, for the nation and its four regions."],
    )
