"""The counties that the Bureau of Economic Analysis reports only together."""

from collections.abc import Collection

import pandas as pd

_MERGED = {
    "15901": "15005 15009",  # Maui and Kalawao; the rest are Virginia's cities and their counties.
    "51901": "51003 51540",
    "51903": "51005 51580",
    "51907": "51015 51790 51820",
    "51911": "51031 51680",
    "51913": "51035 51640",
    "51918": "51053 51570 51730",
    "51919": "51059 51600 51610",
    "51921": "51069 51840",
    "51923": "51081 51595",
    "51929": "51089 51690",
    "51931": "51095 51830",
    "51933": "51121 51750",
    "51939": "51143 51590",
    "51941": "51149 51670",
    "51942": "51153 51683 51685",
    "51944": "51161 51775",
    "51945": "51163 51530 51678",
    "51947": "51165 51660",
    "51949": "51175 51620",
    "51951": "51177 51630",
    "51953": "51191 51520",
    "51955": "51195 51720",
    "51958": "51199 51735",
}
_AREAS = {county: area for area, counties in _MERGED.items() for county in counties.split()}


def bea_area(counties: pd.Series, alone: Collection[str] = ()) -> pd.Series:
    """The area that holds each county in BEA's tables: for most, the county itself.

    A county stays itself if it is among the areas that a table reports `alone`.
    """
    return counties.where(counties.isin(list(alone)), counties.replace(_AREAS))
