"""ZIP codes: their land, people and metro areas, and the jobs of the ZIP Business Patterns."""

from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.opening.r_data import read_r_frame
from spatialeq.sources.reading import Reading
from spatialeq.sources.user.tables import read_user_table

Path = str | PathLike[str]


def read_zip_codes(gazetteer: Path, regions: Path, demographics: Path) -> Reading:
    """`zip, land_km2, population, income, cbsa` for each ZIP code tabulation area.

    `income` is dollars a head. A code that lies in several core-based statistical areas gets the
    first that is listed. Puerto Rico, whose codes are under 01000, is left out.
    """
    land = _columns(gazetteer, {"geoid": "zip", "aland": "land_km2"})
    areas = _columns(regions, {"region": "zip", "cbsa": "cbsa"}).dropna()
    heads = {"region": "zip", "total_population": "population", "per_capita_income": "income"}
    table = (land / 1e6).join([_columns(demographics, heads), areas[~areas.index.duplicated()]])
    kept = table[table.index >= "01000"].reset_index()
    return Reading(kept, len(table), len(table) - len(kept), int(kept["income"].isna().sum()))


def read_business_patterns(path: Path, year: int) -> Reading:
    """`zip, year, employees, payroll`, the last in thousands of dollars. Withheld cells are 0."""
    rows = read_user_table(path, ["zip"], ["emp", "ap"], ignore_others=True)
    table = rows.rename(columns={"emp": "employees", "ap": "payroll"}).reset_index(drop=True)
    table = table.assign(zip=table["zip"].str.zfill(5), year=year)
    return Reading(table, len(table), suppressed=int(table["employees"].eq(0).sum()))


def _columns(path: Path, heads: dict[str, str]) -> pd.DataFrame:
    frame = read_r_frame(path)
    if lacking := [head for head in heads if head not in frame]:
        raise InputError(path, f"it has no column {lacking[0]}", FETCH_AGAIN)
    table = frame[list(heads)].rename(columns=heads)
    return table.set_index(table.pop("zip").astype(int).astype(str).str.zfill(5))
