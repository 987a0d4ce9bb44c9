"""Climate and landscape: the USDA's natural amenities by county, NOAA's degree days by state."""

import re
from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.opening.grids import cell_text
from spatialeq.sources.opening.numbers import parse_columns
from spatialeq.sources.opening.text import decode
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import CONTIGUOUS, STATES, require_same_end, require_states
from spatialeq.sources.user.tables import body_rows, find_header, open_table, refuse_repeats

NOAA_STATES = list(STATES.loc[CONTIGUOUS].drop("11").sort_values("name").index)
"""NOAA numbers the 48 contiguous states from 1, by name."""
ELEMENTS = {"25": "heating", "26": "cooling"}
HEADINGS = {
    "january_sun": "sunlight january, 1941-70",
    "july_humidity": "humidity july, 1941-70",
    "water": "percent water area",
}
_NOAA_LINE = re.compile(r"(\d{3})0(2[56])(\d{4})((?:\s*-?\d+\.\d*){12})\s*")


def read_natural_amenities(path: str | PathLike[str]) -> Reading:
    """`county, january_sun` (hours), `july_humidity` and `water` (percent of the area)."""
    sheet, header = find_header(open_table(path), ["FIPS Code", "Water area"])
    pairs = zip(sheet.rows[header - 1], sheet.rows[header], strict=False)
    names = [f"{cell_text(above)} {cell_text(below)}".strip().casefold() for above, below in pairs]
    if lacking := [name for name in HEADINGS.values() if name not in names]:
        remedy = "Give the natural amenities scale as the USDA publishes it"
        raise InputError(sheet.label, f"no column is {lacking[0]!r}", remedy, f"row {header + 1}")
    body = body_rows(sheet, header, lenient=True)
    values = parse_columns(sheet, body, [names.index(name) for name in HEADINGS.values()])
    table = pd.DataFrame(values, list(body), list(HEADINGS))
    table.insert(0, "county", [cell_text(row[0]).zfill(5) for row in body.values()])
    refuse_repeats(table, ["county"], sheet.label)
    require_states(table["county"].str[:2], path)
    suppressed = int(table.isna().any(axis=1).sum())
    return Reading(table.sort_values("county", ignore_index=True), len(body), suppressed=suppressed)


def read_degree_days(*paths: str | PathLike[str]) -> Reading:
    """`state, element, year, degree_days` from nClimDiv's statewide files. Whole years only."""
    readings = [_degree_days(path) for path in paths]
    table = pd.concat([table for table, _ in readings], ignore_index=True)
    lines = sum(count for _, count in readings)
    suppressed = int(table["degree_days"].isna().sum())
    remark = "Regions and Alaska are dropped. NOAA has no series for the District of Columbia."
    return Reading(table, lines, lines - len(table), suppressed, remarks=[remark])


def _degree_days(path: str | PathLike[str]) -> tuple[pd.DataFrame, int]:
    lines = {n: line for n, line in enumerate(decode(single(path)).split("\n"), 1) if line.strip()}
    rows = {}
    for number, line in lines.items():
        if not (found := _NOAA_LINE.fullmatch(line)):
            problem = "this is not a line of twelve months' statewide degree days"
            raise InputError(path, problem, FETCH_AGAIN, f"line {number}")
        if 1 <= int(found[1]) <= len(NOAA_STATES):
            months = [float(month) for month in re.findall(r"-?\d+\.\d*", found[4])]
            total = sum(months) if min(months) >= 0 else float("nan")
            rows[number] = NOAA_STATES[int(found[1]) - 1], ELEMENTS[found[2]], int(found[3]), total
    key = ["state", "element", "year"]
    table = pd.DataFrame(list(rows.values()), list(rows), [*key, "degree_days"])
    refuse_repeats(table, key, str(path))
    require_states(table["state"], path, NOAA_STATES)
    require_same_end(table["state"], table["year"], path)
    return table, len(lines)
