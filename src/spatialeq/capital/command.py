"""Half-lives and responses to a shock, for your own locations (Kleinman, Liu and Redding 2021).

Flow files have the columns origin,destination,value, or are square tables with origins in rows.
It writes half_lives.csv, path.csv, welfare.csv and figures/. Paths are log deviations from the
path without the shock. --set takes the parameters of config/capital.yaml, such as tradable_share,
and the switches of the extensions, such as housing_share.
"""

import argparse
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.capital.exhibits.drawing import draw_paths, draw_spectrum
from spatialeq.capital.model.build import from_flows
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Method, Model
from spatialeq.capital.model.variations import switch_on
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Switches
from spatialeq.errors import ConfigError, InputError
from spatialeq.report.sheet import Sheet
from spatialeq.report.tables import write_csv
from spatialeq.sources.user.locations import align_locations
from spatialeq.sources.user.margins import table_totals
from spatialeq.sources.user.meaning import look_like_logs, read_log_changes
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table

RESULTS = [
    *(f"{name}.csv" for name in ("half_lives", "path", "welfare")),
    *(
        f"figures/{name}.{kind}"
        for name in ("half_lives", "path")
        for kind in ("png", "pdf", "csv")
    ),
]
MAX_PERIODS = 2000
METHODS: tuple[Method, ...] = ("linear", "nonlinear")


class Options(Parameters, Switches):
    """What --set takes."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, required, text in (
        ("trade", True, "sales from exporter (origin) to importer, own sales included"),
        ("migration", True, "people who move or stay over one model period"),
        ("shock", False, "location,productivity,amenity: permanent log changes from period 0"),
        ("initial", False, "location, and population or capital,next_capital or both"),
    ):
        parser.add_argument(f"--{name}", type=Path, required=required, metavar="FILE", help=text)
    parser.add_argument(
        "--migration-years",
        type=float,
        metavar="N",
        help="the years that the migration file covers",
    )
    parser.add_argument(
        "--periods", type=int, default=100, metavar="N", help="the last period of the path (100)"
    )
    parser.add_argument(
        "--from-steady-state",
        action="store_true",
        help="first move the economy to the steady state that its flows lead to",
    )


def run(arguments: argparse.Namespace, overrides: dict[str, Any], sheet: Sheet) -> None:
    options = Options.checked(overrides)
    if not 1 <= arguments.periods <= MAX_PERIODS:
        raise ConfigError(f"--periods must be from 1 to {MAX_PERIODS} (got {arguments.periods}).")
    changes = arguments.shock and read_log_changes(arguments.shock, ["productivity", "amenity"])
    economy = from_flows(
        arguments.trade,
        arguments.migration,
        Parameters(**options.model_dump(include=set(Parameters.model_fields))),
        migration_years=arguments.migration_years,
        **_initial_state(arguments.initial),
    )
    shock = Shock()
    if arguments.shock:
        files = {"the flows": economy.regions, arguments.shock: changes.pop("location")}
        shock = Shock(
            **changes.set_axis(align_locations(files, [arguments.shock])[arguments.shock])
        )
    model = Model(switch_on(economy, options))
    if arguments.from_steady_state:
        model = Model(model.steady_state())
    roots = model.spectrum.table()
    # With no shock both responses are zero, and the non-linear model need not be solved.
    paths = {
        m: model.path(shock, arguments.periods, m if arguments.shock else "linear") for m in METHODS
    }

    def by_method(*names: str) -> pd.DataFrame:
        dims = [str(dim) for dim in paths["linear"][names[0]].dims]
        parts = {m: path[list(names)].to_dataframe(dims)[list(names)] for m, path in paths.items()}
        return pd.concat(parts, names=["method"]) + 0.0  # Adding zero turns −0 into 0.

    path = by_method("population", "capital")
    write_csv(roots[["half_life_years"]].reset_index(drop=True), arguments.out / "half_lives.csv")
    write_csv(path, arguments.out / "path.csv")
    write_csv(by_method("worker_welfare", "landlord_welfare"), arguments.out / "welfare.csv")
    sheet.figure("half_lives", draw_spectrum(roots), roots, title="Half-lives of convergence")
    sheet.figure("path", draw_paths(*paths.values()), path, title="The response to the shock")


def _initial_state(path: Source | None) -> dict[str, pd.Series]:
    if path is None:
        return {}
    path, columns = as_table(path), ["population", "capital", "next_capital"]
    table = read_user_table(path, text=["location"], optional=columns, key=["location"])
    table = table.set_index("location")
    if "capital" in table:  # Its growth, which goes on from here, no longer adds up.
        table = table.drop(table_totals(table, str(path)))
    table.attrs["source"] = str(path)
    if table.columns.empty:
        raise InputError(path, "it has no column of values", f"Add any of {', '.join(columns)}")
    for name, values in table.items():
        if (values <= 0).any():
            problem = f"{name} is not positive in {values.idxmin()}"
            raise InputError(path, problem, "Give levels, not logs or changes")
    if ("capital" in table) != ("next_capital" in table):
        problem = "capital's distance from its steady state shows only in its growth"
        raise InputError(path, problem, "Give both capital and next_capital, one period later")
    if "capital" in table:
        if look_like_logs(table[["capital", "next_capital"]], 0.1):
            problem = "capital is small and much the same everywhere, like a log"
            raise InputError(path, problem, "Give levels; if they are levels, give a smaller unit")
        if (jump := abs(np.log(table["next_capital"] / table["capital"]))).max() > 2:
            problem = f"capital changes more than sevenfold in {jump.idxmax()}"
            raise InputError(path, problem, "Give capital and next_capital as levels, in one unit")
    state = {"population": table["population"]} if "population" in table else {}
    if "capital" in table:
        state["capital_growth"] = np.log(table["next_capital"] / table["capital"])
    return state
