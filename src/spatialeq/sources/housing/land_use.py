"""The Department of Agriculture's Major Land Uses, by state, about every five years."""

from os import PathLike

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.opening.grids import Grid
from spatialeq.sources.opening.numbers import parse_numbers
from spatialeq.sources.reading import Reading, compare_totals
from spatialeq.sources.states import require_same_end, require_states, state_fips
from spatialeq.sources.user.tables import read_user_table, refuse_repeats

USES = {
    "Total land": "total",
    "Total cropland": "crops",
    "Grassland pasture and range": "grass",
    "Forest-use land (all)": "forest",
    "All special uses of land": "special",
    "Land in urban areas": "urban",
    "Miscellaneous other land": "other",
}


def read_land_use(path: str | PathLike[str]) -> Reading:
    """`state, year`, and a column for each of the `USES`, in thousands of acres."""
    text = ["region_or_state", "land_use", "value"]
    rows = read_user_table(path, text, ["year"], ignore_others=True)
    cells = rows["value"].replace("N.A.", "").tolist()
    rows["value"] = parse_numbers(cells, Grid([], str(path)), lambda i: f"row {rows.index[i]}")
    rows["state"] = rows["region_or_state"].map(state_fips)
    rows["use"] = rows["land_use"].map(USES)
    kept = rows.dropna(subset=["state", "use", "year"]).astype({"year": int})
    refuse_repeats(kept, ["state", "year", "use"], str(path))
    for name, use in USES.items():
        listed = kept[kept["use"] == use]
        if listed.empty or listed["year"].max() < kept["year"].max():
            raise InputError(path, f"{name!r} is missing or ends early", FETCH_AGAIN)
        require_states(listed["state"], path)
        require_same_end(listed["state"], listed["year"], path)
    table = kept.pivot(index=["state", "year"], columns="use", values="value")[list(USES.values())]
    parts = table.drop(columns="total").sum(axis=1, skipna=False)
    return Reading(
        table.rename_axis(columns=None).reset_index(),
        len(rows),
        dropped=len(rows) - len(kept),
        suppressed=int(kept["value"].isna().sum()),
        totals=compare_totals(parts, table["total"], "states' total areas"),
    )
