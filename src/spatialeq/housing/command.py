"""Solve the model of Cun and Pesaran (2022) on your regions and the flows between them.

Writes calibration.csv, balanced_path.csv, transition.csv and responses.csv. `--set` takes the
names under `published` in config/housing.yaml, except cost_trend.
"""

import argparse
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.housing.data import user_regions
from spatialeq.housing.exhibits.drawing import draw_locations
from spatialeq.housing.model.balanced import balanced_path
from spatialeq.housing.model.economy import TRAITS
from spatialeq.housing.model.paths import transition
from spatialeq.housing.model.responses import Shock, impulse_responses
from spatialeq.housing.parameters import Parameters
from spatialeq.report.sheet import Sheet
from spatialeq.report.tables import write_csv
from spatialeq.sources.user.notes import listed

RESULTS = [
    *(f"{name}.csv" for name in ("calibration", "balanced_path", "transition", "responses")),
    *(f"figures/responses.{kind}" for kind in ("png", "pdf", "csv")),
    *(f"tables/population.{kind}" for kind in ("csv", "tex")),
]
OPTIONAL_RESULTS = ["response_errors.csv"]
MOST_YEARS, MOST_REPLICATIONS, MOST_CELLS = 1000, 100_000, 500_000_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    regions = "location,wage,rent,price,land_share[,population], and any shock processes"
    add("--regions", type=Path, required=True, metavar="FILE", help=regions)
    flows = "a year's migration with stayers: origin,destination,value, or a square table"
    add("--flows", type=Path, required=True, metavar="FILE", help=flows)
    shock = "location,productivity,land in log changes (default: 1%% productivity in the largest)"
    add("--shock", type=Path, metavar="FILE", help=shock)
    add("--permanent", action="store_true", help="the shock lasts, instead of decaying")
    add("--years", type=int, default=100, metavar="N", help="to simulate (default: 100)")
    draws = "average over N histories of random shocks (default: 0, no other shocks)"
    add("--replications", type=int, default=0, metavar="N", help=draws)
    add("--seed", type=int, default=0, help="of those histories (default: 0)")


def run(arguments: argparse.Namespace, overrides: dict[str, Any], sheet: Sheet) -> None:
    if "cost_trend" in overrides:
        raise ConfigError("cost_trend: migration costs are constant on a balanced path. Omit it.")
    parameters, years = Parameters.checked(overrides), arguments.years
    regions, flows = user_regions.read_regions(arguments.regions, arguments.flows)
    _check(arguments, len(regions))
    economy = user_regions.economy_of(regions, flows, parameters)
    if arguments.shock:
        shock = user_regions.read_shock(arguments.shock, economy.locations, arguments.permanent)
    else:
        largest = economy.regions["population"].idxmax()
        shock = Shock(productivity={largest: 0.01}, permanent=arguments.permanent)
        print(f"Without --shock, productivity rises by 1% in {largest}.")
    if len(dear := economy.locations[economy.traits["investment_cost"] <= 0]):
        message = "so low a yield needs a negative investment cost, which the paper rules out"
        where = f"all {len(dear):,} regions" if len(dear) == len(regions) else listed(dear)
        warnings.warn(f"In {where}, {message}.", stacklevel=1)

    balanced = balanced_path(economy).drop_dims(["origin", "destination"]).to_dataframe()
    path = transition(economy, economy.regions, years)
    solved = impulse_responses(
        economy, {"shock": shock}, years, arguments.replications, arguments.seed
    ).squeeze("shock", drop=True)
    tables = {
        "calibration": economy.regions[TRAITS],
        "balanced_path": balanced.drop(columns="net_migration"),
        "transition": path.to_dataframe(),
        "responses": _wide(solved["response"]),
    }
    if arguments.replications:
        tables["response_errors"] = _wide(solved["error"])
    for name, table in tables.items():
        write_csv(table, arguments.out / f"{name}.csv")

    shown = solved["response"].sel(location=_most_moved(solved["response"]))
    sheet.figure("responses", draw_locations(shown), _wide(shown), title="Responses to the shock")
    shares = {"In the data": economy.regions["population"], "Balanced": balanced["population"]}
    title = "Shares of population, percent"
    sheet.table("population", 100 * pd.DataFrame(shares) / economy.population, title=title)
    residual = max(path.attrs["residual"], solved.attrs["residual"])
    print(
        f"Solved {len(regions)} regions for {years} years; the largest residual is {residual:.0e}."
    )


def _check(arguments: argparse.Namespace, regions: int) -> None:
    if not 1 <= arguments.years <= MOST_YEARS:
        raise ConfigError(f"--years must be from 1 to {MOST_YEARS:,}.")
    if not (arguments.replications == 0 or 2 <= arguments.replications <= MOST_REPLICATIONS):
        raise ConfigError(f"--replications must be 0, or from 2 to {MOST_REPLICATIONS:,}.")
    if arguments.seed < 0:
        raise ConfigError("--seed must be 0 or more.")
    if regions * arguments.years * arguments.replications > MOST_CELLS:
        raise ConfigError(f"Regions × --years × --replications may not pass {MOST_CELLS:,}.")


def _wide(values: xr.DataArray) -> pd.DataFrame:
    return values.to_dataset("variable").to_dataframe(["year", "location"])


def _most_moved(response: xr.DataArray, count: int = 6) -> list[str]:
    size = abs(response.sel(variable="population")).max("year").to_numpy()
    return list(response["location"].to_numpy()[np.argsort(-size, kind="stable")[:count]])
