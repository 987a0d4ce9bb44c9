"""Canada's provinces: Statistics Canada's people and movers, and trade by sector in 2021."""

from pathlib import Path

import pandas as pd
import shapely

from spatialeq.errors import InputError
from spatialeq.sources.opening.features import read_features
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.reading import Reading
from spatialeq.sources.trade.sector_flows import read_parquet
from spatialeq.sources.user.tables import read_user_table

ECONOMY = [
    f"canada/partners_2021_{name}.parquet"
    for name in ("bilateral_trade", "value_added_share", "io_matrix")
]
PEOPLE = ["canada/17100022.csv", "canada/17100009.csv"]
OUTLINES = "canada/canada.geojson"
DESTINATION = "Geography, province of destination"


def read_economy(trade: Path, value_added: Path, inputs: Path) -> Reading:
    """`quantity, sector, origin, destination, input, value`, as `nafta.read_nafta` has them.

    Trade is in millions of Canadian dollars. One table of inputs serves every region.
    """
    roles = {
        "source": "origin",
        "region": "origin",
        "source_sector": "input",
        "dest_sector": "sector",
    }
    parts = {
        "trade": read_parquet(trade, ["sector", "source", "destination"]),
        "value_added": read_parquet(value_added, ["sector", "region"]),
        "input_share": read_parquet(inputs, ["source_sector", "dest_sector"]),
    }
    parts["trade"]["value"] /= 1e3
    rows = (part.rename(columns=roles).assign(quantity=name) for name, part in parts.items())
    table = pd.concat(rows, ignore_index=True).fillna("")
    return Reading(table, len(table))


def read_people(movers: Path, population: Path) -> Reading:
    """`year, origin, destination, persons`: a year's movers from July, and those who stay."""
    moves = read_user_table(movers, ["REF_DATE", "GEO", DESTINATION], ["VALUE"], ignore_others=True)
    ends = pd.DataFrame({"origin": moves["GEO"], "destination": moves[DESTINATION]})
    table = ends.apply(lambda names: names.str.partition(", province of")[0])
    years = moves["REF_DATE"].str[:4].astype(int)
    table = table.assign(year=years, persons=moves["VALUE"]).dropna()
    people = read_user_table(population, ["REF_DATE", "GEO"], ["VALUE"], ignore_others=True)
    july = people[people["REF_DATE"].str.endswith("-07")]
    residents = july["VALUE"].set_axis([july["REF_DATE"].str[:4].astype(int), july["GEO"]])
    leaving = table.groupby(["year", "origin"])["persons"].sum()
    staying = residents.rename_axis(leaving.index.names) - leaving
    stayers = staying.dropna().reset_index(name="persons")
    if stayers.empty or (stayers["persons"] <= 0).any():
        problem = f"its populations do not fit the movers in {movers}"
        raise InputError(population, problem, FETCH_AGAIN)
    both = pd.concat([table, stayers.assign(destination=stayers["origin"])], ignore_index=True)
    return Reading(both, len(moves) + len(people), suppressed=len(moves) - len(table))


def read_provinces(path: Path) -> Reading:
    """Each province's `name`, and its `outline` as WKB."""
    rows = [(about["name"], shapely.to_wkb(outline)) for about, outline in read_features(path)]
    return Reading(pd.DataFrame(rows, columns=["name", "outline"]), len(rows))
