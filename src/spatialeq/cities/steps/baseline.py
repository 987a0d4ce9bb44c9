"""The baseline `us-metros`."""

from pathlib import Path

from spatialeq.cities.parameters import Parameters
from spatialeq.errors import ConfigError
from spatialeq.sources.census.counties import stable_fips
from spatialeq.sources.census.outlines import outlines
from spatialeq.sources.states import STATES
from spatialeq.storage import read_table
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.boundaries import dissolve

_COLUMNS = [
    "population",
    "start_population",
    "arrivals",
    "departures",
    "permits",
    "employment",
    "wage",
]


def write_metros(
    panel: Path, delineation: Path, counties: Path, folder: Path, year: str, published: Parameters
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
    write_baseline(
        folder,
        {"panel": table[["city", "year", *_COLUMNS]], "places": places.reset_index()},
        year=chosen,
        boundaries=dissolve(drawn, metro_of),
        parameters={"cities": published.model_dump()},
    )
