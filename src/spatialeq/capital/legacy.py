"""The flags and files that releases 0.1 and 0.2 gave `solve capital`. They are frozen."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from spatialeq.capital.exhibits.drawing import draw_paths, draw_spectrum
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.shocks import Shock
from spatialeq.errors import ConfigError
from spatialeq.report.sheet import Sheet, figure_files
from spatialeq.report.tables import write_csv
from spatialeq.sources.user.locations import align_locations
from spatialeq.sources.user.meaning import read_log_changes
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import Setup
from spatialeq.toolkit.spec import Input, Option

INPUTS = [Input("shock", "location,productivity,amenity: permanent log changes from period 0")]
OPTIONS = [
    Option("all_half_lives", "past 600 locations, find all and not the slowest", bool, False)
]
FILES = ["half_lives.csv", "path.csv", "welfare.csv", *figure_files("half_lives", "path")]


def shocks(setup: Setup, economy: Economy) -> list[Shock]:
    """The permanent shock in `--shock`, if that is given."""
    if (file := setup.input("shock")) is None:
        return []
    if setup.scenario:
        raise ConfigError("Give --shock or --scenario, not both.")
    changes, name = read_log_changes(file, ["productivity", "amenity"]), str(file)
    files = {"the flows": economy.regions, name: changes.pop("location")}
    return [Shock(**changes.set_axis(align_locations(files, [name])[name]))]


def write(setup: Setup, result: Result, sheet: Sheet) -> None:
    """The half-lives, and paths and welfare in logs by both methods."""
    details, used = result.details, result.parameters
    model = details.model
    if setup.observed.data[1] or setup.first_year is not None or not model.economy.stocks:
        return  # No release took such economies.
    paths: Mapping[str, Any] = {
        method: details.paths.get(method)
        or model.compare(details.shocks, used["periods"], method, used["hold"]).labelled(
            used["periods"]
        )
        for method in ("linear", "nonlinear")
    }
    spectrum = model.full_spectrum if used["all_half_lives"] else model.spectrum
    roots, title = spectrum.table(), "Half-lives" if spectrum.whole else "The slowest half-lives"

    def by_method(*names: str) -> pd.DataFrame:
        dims = [str(dim) for dim in paths["linear"][names[0]].dims]
        parts = {m: path[list(names)].to_dataframe(dims)[list(names)] for m, path in paths.items()}
        return pd.concat(parts, names=["method"]) + 0.0  # Adding zero turns −0 into 0.

    path = by_method("population", "capital")
    write_csv(roots[["half_life_years"]].reset_index(drop=True), sheet.folder / "half_lives.csv")
    write_csv(path, sheet.folder / "path.csv")
    write_csv(by_method("worker_welfare", "landlord_welfare"), sheet.folder / "welfare.csv")
    sheet.figure(
        "half_lives", draw_spectrum(roots, spectrum.whole), roots, title=f"{title} of convergence"
    )
    names = result.places.names.to_numpy()
    named = [
        each.assign_coords(location=names)
        if "location" in each.dims and each.sizes["location"] == len(names)
        else each
        for each in paths.values()
    ]
    sheet.figure("path", draw_paths(*named), path, title="The response to the shock")
