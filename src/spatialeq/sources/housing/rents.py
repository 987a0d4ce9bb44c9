"""HUD's history of Fair Market Rents for two bedrooms, by county or New England town."""

import warnings
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import STATES, require_states
from spatialeq.sources.user.source import Table, open_pages
from spatialeq.sources.user.tables import HEADER_WITHIN, column_name, read_user_table

_CODES = ["fips2010", "fips", *(f"fips{year}" for year in range(2040, 2010, -1))]
_STEMS = {year: f"fmr{year % 100:02d}" for year in range(1983, 2060)}


def read_rents(path: str | PathLike[str]) -> Reading:
    """`area, state, year, rent, percentile, population`: dollars a month by fiscal year.

    HUD sets a rent at the 40th, 45th or 50th `percentile` of local rents. Population is of 2000.
    """
    yearly = [name for stem in _STEMS.values() for name in (stem, f"{stem}_2")]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*is not Unicode")  # The areas' names are not read.
        top = (row for page in open_pages(Table(path)) for row in page.rows[:HEADER_WITHIN])
        heads = {column_name(cell) for row in top for cell in row}
        code = next((name for name in _CODES if name in heads), _CODES[0])
        rows = read_user_table(path, [code], ["pop2000"], yearly, key=[code], ignore_others=True)
    years = {year: stem for year, stem in _STEMS.items() if {stem, f"{stem}_2"} <= set(rows)}
    if not years:
        problem = "there is no year with columns like fmr00_2 and fmr00"
        raise InputError(path, problem, "Give HUD's history of two-bedroom Fair Market Rents")
    area = rows[code].str.zfill(10)
    if not rows[code].str.fullmatch(r"\d{9,10}").any():
        problem = f"the column {code} does not hold codes of ten digits"
        raise InputError(path, problem, "Give HUD's own file, with state, county and town codes")
    places = pd.DataFrame({"area": area, "state": area.str[:2], "population": rows["pop2000"]})
    places = places[places["state"].isin(STATES.index)]
    require_states(places["state"], path)
    table = pd.concat(
        places.assign(year=year, rent=rows[f"{stem}_2"], percentile=rows[stem])
        for year, stem in years.items()
    )
    table["rent"] = table["rent"].where(table["rent"] > 0)
    return Reading(
        table.sort_values(["area", "year"], ignore_index=True),
        len(rows),
        dropped=len(rows) - len(places),
        suppressed=int(table["rent"].isna().sum()),
        remarks=["Each row of the file holds every year. Territories are dropped."],
    )
