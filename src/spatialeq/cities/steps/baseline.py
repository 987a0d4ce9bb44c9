"""The baseline `us-metros`."""

from pathlib import Path

import pandas as pd

from spatialeq.cities.data.panel import POPULATION
from spatialeq.cities.parameters import Parameters
from spatialeq.errors import ConfigError
from spatialeq.sources.bea.accounts import by_area
from spatialeq.sources.bea.areas import bea_area
from spatialeq.sources.census.counties import stable_fips
from spatialeq.sources.census.outlines import outlines
from spatialeq.sources.states import STATES
from spatialeq.storage import read_table
from spatialeq.toolkit.aggregation import coverage
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.boundaries import dissolve

_PEOPLE = ["population", "start_population", "arrivals", "departures"]
_COLUMNS = ["city", "year", *_PEOPLE, "permits", "employment", "wage"]


def write_metros(
    panel: Path,
    delineation: Path,
    counties: Path,
    accounts: Path,
    folder: Path,
    year: str,
    published: Parameters,
) -> None:
    """The replication's whole panel. `year` is that of the places' populations."""
    table, metros = read_table(panel), read_table(delineation)
    years = table.dropna(subset="population")["year"]
    if (chosen := int(years.max() if year == "default" else year)) not in years.to_numpy():
        raise ConfigError(f"--year: the panel runs from {years.min()} to {years.max()}.")
    rows = table[table["year"] == chosen].set_index("city").rename_axis("location")
    state = STATES.loc[rows["state"]].set_axis(rows.index)
    places = rows[["name", "population"]].assign(state=state["name"], region=state["region"])
    metros = metros[metros["metro"].isin(places.index)]
    metro_of = dict(zip(stable_fips(metros["county"]), metros["metro"], strict=True))
    drawn = outlines(read_table(counties))
    people = by_area(read_table(accounts), POPULATION).loc[chosen].dropna()
    people = people[~people.index.str.endswith("000")]  # Those are the states and the nation.
    areas = bea_area(pd.Series(list(metro_of)), alone=people.index)
    assigned = people.index.to_series().map(dict(zip(areas, metro_of.values(), strict=True)))
    own_state = people.index.to_series().str[:2].map(STATES["name"])
    shares = coverage(people, own_state, assigned.map(places["state"]))
    write_baseline(
        folder,
        {"panel": table[_COLUMNS], "places": places.reset_index()},
        year=chosen,
        boundaries=dissolve(drawn, metro_of),
        parameters={"cities": published.model_dump()},
        options={"places": {"coverage": {"state": shares}}},
    )
