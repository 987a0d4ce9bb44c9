"""County codes that last, across the renamings and mergers since 1990."""

import re
from collections.abc import Iterable

import pandas as pd

SUCCESSORS = {
    "02201": "02198",  # Prince of Wales-Outer Ketchikan
    "02231": "02282",  # Skagway-Yakutat-Angoon, split in 1992 and again in 2007
    "02232": "02282",
    "02105": "02282",
    "02230": "02282",
    "02270": "02158",  # Wade Hampton, now Kusilvak
    "02280": "02195",  # Wrangell-Petersburg, split in 2008
    "02275": "02195",
    "12025": "12086",  # Dade, now Miami-Dade
    "29193": "29186",  # Ste. Genevieve, under its code of before 1979
    "30113": "30067",  # Yellowstone National Park, merged into Park County
    "46113": "46102",  # Shannon, now Oglala Lakota
    "51515": "51019",  # Bedford city
    "51560": "51005",  # Clifton Forge city
    "51780": "51083",  # South Boston city
}
"""Each changed code's stand-in. The pieces of a split county share one code."""

_LAST = (
    "01133 02275 04027 05149 06115 08125 09015 10005 11001 12133 13321 15009 16087 17203 18183 "
    "19197 20209 21239 22127 23031 24047 25027 26165 27173 28163 29229 30111 31185 32033 33019 "
    "34041 35061 36123 37199 38105 39175 40153 41071 42133 44009 45091 46137 47189 48507 49057 "
    "50027 51199 53077 54109 55141 56045 "
)
"""Each state's counties have the odd numbers up to this one, with few gaps."""
_LAST_ODD = {code[:2]: int(code[2:]) for code in _LAST.split()}
_EVEN = re.compile(
    r"02(01[036]|0[2-9]\d|[12]\d\d)|091[1-9]0|51([5-7]\d[05]|8[0-4]0|678|683|9[0-5]\d)|15901"
    r"|04012|08014|12086|24510|29186|29510|32510|35006|35028|46102|55078"
)
"""The rest: boroughs, planning regions, independent cities, BEA's areas and later counties."""


def is_county(code: str) -> bool:
    """Whether five digits fit the numbering of the counties of the United States."""
    number = int(code[2:])
    usual = number % 2 == 1 and number <= _LAST_ODD.get(code[:2], 0)
    return usual or bool(_EVEN.fullmatch(code))


def stable_fips(codes: Iterable[str]) -> pd.Series:
    """The codes with every changed county replaced by its stand-in. A Series keeps its index."""
    series = codes if isinstance(codes, pd.Series) else pd.Series(list(codes), dtype="str")
    return pd.Series(series).replace(SUCCESSORS)
