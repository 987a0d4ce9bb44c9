"""County codes that last, across the renamings and mergers since 1990."""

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


def stable_fips(codes: Iterable[str]) -> pd.Series:
    """The codes with every changed county replaced by its stand-in. A Series keeps its index."""
    series = codes if isinstance(codes, pd.Series) else pd.Series(list(codes), dtype="str")
    return pd.Series(series).replace(SUCCESSORS)
