"""Where counties are: their centres of population, and the commuting zones that hold them."""

from os import PathLike

import pandas as pd

from spatialeq.sources.census.counties import stable_fips
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import STATES, require_states
from spatialeq.sources.user.tables import read_user_table


def read_county_centres(path: str | PathLike[str]) -> Reading:
    """`county, lat, lon` in the census of 2010, or else in that of 2000."""
    heads = ["pclat10", "pclon10", "pclat00", "pclon00"]
    rows = read_user_table(path, ["fips"], heads, key=["fips"], ignore_others=True)
    centres = {x: rows[f"pc{x}10"].fillna(rows[f"pc{x}00"]) for x in ("lat", "lon")}
    return _by_county(rows["fips"], pd.DataFrame(centres).dropna(), path)


def read_zones(path: str | PathLike[str]) -> Reading:
    """`county, zone, zone_name`: the commuting zones of 1990 (Tolbert and Sizer 1996)."""
    heads = ["county_fips_code", "cz90", "name_of_largest_place_in_commuting_zone"]
    rows = read_user_table(path, heads, key=heads[:1], ignore_others=True)
    code, zone, name = (rows[head] for head in heads)
    zones = pd.DataFrame({"zone": "CZ" + zone.str.zfill(5), "zone_name": name})
    return _by_county(code, zones[zone.str.isdecimal()], path)


def _by_county(codes: pd.Series, values: pd.DataFrame, path: str | PathLike[str]) -> Reading:
    """A county that absorbed another keeps its own row."""
    own = codes[values.index].str.zfill(5)
    require_states(own.str[:2], path)
    table = values.assign(county=stable_fips(own))[["county", *values]]
    table = table.iloc[table["county"].ne(own).argsort(kind="stable")].drop_duplicates("county")
    table = table[table["county"].str[:2].isin(STATES.index)].sort_values("county")
    return Reading(table.reset_index(drop=True), len(codes), dropped=len(codes) - len(table))
