"""Solve the model of Cun and Pesaran (2022) on your regions and the flows between them.

Writes calibration.csv, balanced_path.csv, transition.csv and responses.csv. `--set` takes the
names under `published` in config/housing.yaml, except cost_trend. The CSV files count years from
1, which is a scenario's year 0.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.housing import solving
from spatialeq.housing.exhibits.drawing import draw_locations
from spatialeq.housing.model.balanced import balanced_path
from spatialeq.housing.model.economy import TRAITS
from spatialeq.housing.model.paths import transition
from spatialeq.housing.solving import MOST_CELLS as MOST_CELLS
from spatialeq.housing.solving import MOST_REPLICATIONS as MOST_REPLICATIONS
from spatialeq.housing.solving import MOST_YEARS as MOST_YEARS
from spatialeq.report.sheet import Sheet
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.result import Result

RESULTS = [
    *(f"{name}.csv" for name in ("calibration", "balanced_path", "transition", "responses")),
    *(f"figures/responses.{kind}" for kind in ("png", "pdf", "csv")),
    *(f"tables/population.{kind}" for kind in ("csv", "tex")),
]
OPTIONAL_RESULTS = ["response_errors.csv"]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    regions = "location,wage,rent,price,land_share[,population], and any shock processes"
    add("--regions", type=Path, metavar="FILE", help=regions)
    flows = "a year's migration with stayers: origin,destination,value, or a square table"
    add("--flows", type=Path, metavar="FILE", help=flows)
    shock = "location,productivity,land in log changes (default: 1%% productivity in the largest)"
    add("--shock", type=Path, metavar="FILE", help=shock)
    add("--permanent", action="store_true", help="the shock lasts, instead of decaying")
    add("--years", type=int, default=100, metavar="N", help="to simulate (default: 100)")
    draws = "average over N histories of random shocks (default: 0, no other shocks)"
    add("--replications", type=int, default=0, metavar="N", help=draws)
    add("--seed", type=int, default=0, help="of those histories (default: 0)")
    estimates = "the elasticity from `spatialeq estimate migration`, whose error gives bands"
    add("--estimates", type=Path, metavar="FILE", help=estimates)


def run(arguments: argparse.Namespace, overrides: dict[str, Any], sheet: Sheet) -> Result:
    given, years = vars(arguments), arguments.years
    files = {name: given.get(name) for name in ("regions", "flows", "shock", "estimates")}
    result = solving.solve(
        (given.get("baseline") or Baseline()).with_files(**files),
        given.get("scenario"),
        overrides,
        years=years,
        replications=arguments.replications,
        seed=arguments.seed,
        permanent=arguments.permanent,
    )
    economy, solved = result.details.economy, result.details.responses
    balanced = balanced_path(economy).drop_dims(["origin", "destination"]).to_dataframe()
    path = transition(economy, economy.regions, years)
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
    return replace(result, residual=max(result.residual, path.attrs["residual"]))


def _wide(values: xr.DataArray) -> pd.DataFrame:
    return values.to_dataset("variable").to_dataframe(["year", "location"])


def _most_moved(response: xr.DataArray, count: int = 6) -> list[str]:
    size = abs(response.sel(variable="population")).max("year").to_numpy()
    return list(response["location"].to_numpy()[np.argsort(-size, kind="stable")[:count]])
