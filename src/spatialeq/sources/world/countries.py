"""Panels of countries: the World Happiness Report, the Penn World Table and Maddison's series."""

from pathlib import Path

import pandas as pd
import pycountry

from spatialeq.sources.reading import Reading, refuse_rows
from spatialeq.sources.user.tables import read_user_table, refuse_repeats

ALIASES = {
    "congo (brazzaville)": "COG",
    "congo (kinshasa)": "COD",
    "hong kong s.a.r. of china": "HKG",
    "britain": "GBR",
    "ivory coast": "CIV",
    "kosovo": "XKX",
    "macedonia": "MKD",
    "palestinian territories": "PSE",
    "russia": "RUS",
    "state of palestine": "PSE",
    "swaziland": "SWZ",
    "taiwan province of china": "TWN",
    "turkey": "TUR",
    "uk": "GBR",
    "turkiye": "TUR",
}
"""Usual names, and the happiness panel's, that ISO 3166 spells otherwise."""


def iso_code(name: str) -> str:
    """A country's three-letter code, or the empty string if it has none."""
    try:
        return ALIASES.get(name.casefold()) or str(pycountry.countries.lookup(name).alpha_3)
    except LookupError:
        return ""


def read_happiness(path: Path) -> Reading:
    """The mean `ladder` and `log_income` per head, by `country` name, `iso` code and `year`."""
    names = {"Life Ladder": "ladder", "Log GDP per capita": "log_income", "year": "year"}
    key = ["Country name", "year"]
    rows = read_user_table(path, ["Country name"], list(names), key=key, ignore_others=True)
    table = rows.rename(columns={**names, "Country name": "country"})
    outside = (table["ladder"] < 0) | (table["ladder"] > 10)
    refuse_rows(path, outside, "the ladder is not between 0 and 10", "Mend the value")
    table = table.dropna(subset=["ladder", "year"]).astype({"year": int})
    codes = {name: iso_code(name) for name in table["country"].unique()}
    unknown = [name for name, code in codes.items() if not code]
    return Reading(
        table.assign(iso=table["country"].map(codes)).reset_index(drop=True),
        len(rows),
        dropped=len(rows) - len(table),
        suppressed=int(table["log_income"].isna().sum()),
        remarks=[f"Without an ISO code: {', '.join(unknown)}."] if unknown else [],
    )


def read_populations(path: Path, persons_per_unit: float) -> Reading:
    """`population` by `iso` and `year`. The Penn table counts millions, and Maddison thousands."""
    rows = read_user_table(path, ["countrycode"], ["year", "pop"], ignore_others=True)
    known = rows[rows["pop"] > 0].dropna().drop_duplicates()  # The Penn table repeats three rows.
    refuse_repeats(known, ["countrycode", "year"], str(path))
    table = pd.DataFrame(
        {"iso": known["countrycode"].str.upper(), "year": known["year"].astype(int)}
    )
    table["population"] = known["pop"] * persons_per_unit
    return Reading(table.reset_index(drop=True), len(rows), dropped=len(rows) - len(table))
