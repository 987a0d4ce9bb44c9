"""Half-lives and responses to a shock, for your own locations (Kleinman, Liu and Redding 2021).

Flow files have the columns origin,destination,value, or are square tables with origins in rows.
It writes half_lives.csv, path.csv, welfare.csv and figures/. Paths are log deviations from the
path without the shock. --set takes the parameters of config/capital.yaml, such as tradable_share,
and the switches of the extensions, such as housing_share.
"""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.capital import solving
from spatialeq.capital.exhibits.drawing import draw_paths, draw_spectrum
from spatialeq.capital.solving import MAX_PERIODS as MAX_PERIODS
from spatialeq.capital.solving import METHODS as METHODS
from spatialeq.capital.solving import Options as Options
from spatialeq.report.sheet import Sheet
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.result import Result

RESULTS = [
    *(f"{name}.csv" for name in ("half_lives", "path", "welfare")),
    *(
        f"figures/{name}.{kind}"
        for name in ("half_lives", "path")
        for kind in ("png", "pdf", "csv")
    ),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    for name, text in (
        ("trade", "sales from exporter (origin) to importer, own sales included"),
        ("migration", "people who move or stay over one model period"),
        ("shock", "location,productivity,amenity: permanent log changes from period 0"),
        ("initial", "location, and population or capital,next_capital or both"),
        ("estimates", "elasticities from `spatialeq estimate`, whose errors give bands"),
    ):
        add(f"--{name}", type=Path, metavar="FILE", help=text)
    add("--migration-years", type=float, metavar="N", help="that the migration file covers")
    last = "the last period of the path (100; with --scenario, 20 after its last date)"
    add("--periods", type=int, metavar="N", help=last)
    add(
        "--from-steady-state",
        action="store_true",
        help="first move the economy to the steady state that its flows lead to",
    )
    slow = "past 600 locations, find every half-life and not just the slowest; it takes minutes"
    add("--all-half-lives", action="store_true", help=slow)


def run(arguments: argparse.Namespace, overrides: dict[str, Any], sheet: Sheet) -> Result:
    given = vars(arguments)
    files = {
        name: given.get(name) for name in ("trade", "migration", "initial", "shock", "estimates")
    }
    result = solving.solve(
        (given.get("baseline") or Baseline()).with_files(**files),
        given.get("scenario"),
        overrides,
        periods=arguments.periods,
        migration_years=arguments.migration_years,
        from_steady_state=arguments.from_steady_state,
    )
    model, paths = result.details.model, result.details.paths
    spectrum = model.full_spectrum if given.get("all_half_lives") else model.spectrum
    roots, title = spectrum.table(), "Half-lives" if spectrum.whole else "The slowest half-lives"

    def by_method(*names: str) -> pd.DataFrame:
        dims = [str(dim) for dim in paths["linear"][names[0]].dims]
        parts = {m: path[list(names)].to_dataframe(dims)[list(names)] for m, path in paths.items()}
        return pd.concat(parts, names=["method"]) + 0.0  # Adding zero turns −0 into 0.

    path = by_method("population", "capital")
    write_csv(roots[["half_life_years"]].reset_index(drop=True), arguments.out / "half_lives.csv")
    write_csv(path, arguments.out / "path.csv")
    write_csv(by_method("worker_welfare", "landlord_welfare"), arguments.out / "welfare.csv")
    sheet.figure("half_lives", draw_spectrum(roots), roots, title=f"{title} of convergence")
    sheet.figure("path", draw_paths(*paths.values()), path, title="The response to the shock")
    return result
