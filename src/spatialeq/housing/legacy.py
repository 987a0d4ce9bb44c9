"""The flags and files that releases 0.1 and 0.2 gave `solve housing`. They are frozen."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.housing.data.user_regions import read_shock
from spatialeq.housing.exhibits.drawing import draw_locations
from spatialeq.housing.model.balanced import balanced_path
from spatialeq.housing.model.dated import Changes
from spatialeq.housing.model.economy import TRAITS, Economy
from spatialeq.housing.model.paths import transition
from spatialeq.housing.model.responses import Shock
from spatialeq.report.sheet import Sheet, figure_files
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.drawing import shortened
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import Setup
from spatialeq.toolkit.spec import Input, Option

INPUTS = [Input("shock", "location,productivity,land in log changes, which decay")]
OPTIONS = [Option("permanent", "that shock lasts, instead of decaying", bool, False)]
FILES = [
    *(f"{name}.csv" for name in ("calibration", "balanced_path", "transition", "responses")),
    *("tables/population.csv", "tables/population.tex", *figure_files("responses")),
]
OPTIONAL_FILES = ["response_errors.csv"]


def explodes(setup: Setup, economy: Economy) -> bool:
    """Whether `--shock` grows without bound, so that only the years shown can be solved."""
    return not setup.scenario and bool(_struck(setup, economy, []).growing(economy))


def _struck(setup: Setup, economy: Economy, notes: list[str]) -> Shock:
    file, permanent = setup.input("shock"), setup.options.permanent
    if file is not None:
        return read_shock(file, economy.locations, permanent)
    largest = economy.regions["population"].idxmax()
    notes.append(f"Without --shock, productivity rises by 1% in {largest}.")
    return Shock(productivity={largest: 0.01}, permanent=permanent)


def shock(setup: Setup, economy: Economy, years: int, notes: list[str]) -> Changes | None:
    """Without a scenario, `--shock` strikes; and without that, a default one."""
    file, permanent = setup.input("shock"), setup.options.permanent
    if setup.scenario and (permanent or file is not None):
        raise ConfigError("A scenario has its own changes and dates. Omit --shock and --permanent.")
    if setup.scenario:
        return None
    struck = _struck(setup, economy, notes)
    for remark in struck.growing(economy):
        warnings.warn(remark, stacklevel=1)
    return Changes(struck.path(economy, "productivity", years), struck.path(economy, "land", years))


def write(setup: Setup, result: Result, sheet: Sheet) -> None:
    """The calibration and its paths. These files count years from 1, a scenario's year 0."""
    economy, solved, options = setup.economy, result.details.responses, setup.options
    balanced = balanced_path(economy).drop_dims(["origin", "destination"]).to_dataframe()
    path = transition(economy, economy.regions, options.years)
    tables = {
        "calibration": economy.regions[TRAITS],
        "balanced_path": balanced.drop(columns="net_migration"),
        "transition": path.to_dataframe(),
        "responses": _wide(solved["response"]),
    }
    if options.replications:
        tables["response_errors"] = _wide(solved["error"])
    for name, table in tables.items():
        write_csv(table, sheet.folder / f"{name}.csv")

    shown = solved["response"].sel(location=_most_moved(solved["response"]))
    names = result.places.names[shown["location"].to_numpy()].map(shortened).to_numpy()
    figure = draw_locations(shown.assign_coords(location=names))
    if setup.scenario:
        figure.supxlabel("Years (year 1 is now, the scenario's year 0)", fontsize=9)
    sheet.figure("responses", figure, _wide(shown), title="Responses to the shock")
    # A baseline's regions may be a balanced path themselves. Its places have the data.
    observed = result.places.table.get("population", economy.regions["population"])
    shares = pd.DataFrame({"In the data": observed, "Balanced": balanced["population"]})
    title = "Shares of population, percent"
    sheet.table("population", 100 * shares / shares.sum(), title=title)


def _wide(values: xr.DataArray) -> pd.DataFrame:
    return values.to_dataset("variable").to_dataframe(["year", "location"])


def _most_moved(response: xr.DataArray, count: int = 6) -> list[str]:
    size = abs(response.sel(variable="population")).max("year").to_numpy()
    return list(response["location"].to_numpy()[np.argsort(-size, kind="stable")[:count]])
