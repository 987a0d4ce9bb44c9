"""Calibrate the growth model to a table of cells, and compare a scenario with the baseline.

The scenario may ease migration, remove land, change the transport network or change parameters.
--scenario adds dated changes. Without any of these it frees migration.
--set changes a parameter in both runs.
"""

import argparse
from pathlib import Path
from typing import Any

import pandas as pd
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.growth.data.user_cells import read_changes, read_world
from spatialeq.growth.estimate.estimators import match_initial_growth
from spatialeq.growth.exhibits.figures import draw_paths, growth_panels
from spatialeq.growth.exhibits.maps import EQUILIBRIUM, Atlas
from spatialeq.growth.model.inversion import Calibration, calibrate
from spatialeq.growth.model.outcomes import MEASURES, gains
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import MAX_YEARS, Parameters, Scenario
from spatialeq.growth.solving import calibrated, compare
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLUE, RED
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.result import Result

RESULTS = [
    *(f"{name}.csv" for name in ("gains", "paths", "cells", "fundamentals", "parameters")),
    *(
        f"figures/{name}.{kind}"
        for name in ("growth", "changes", "fundamentals")
        for kind in ("png", "pdf", "csv")
    ),
    *(f"tables/gains.{kind}" for kind in ("csv", "tex")),
]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    data, scenario = (
        parser.add_argument_group("the world"),
        parser.add_argument_group("the scenario"),
    )
    data.add_argument(
        "--cells",
        type=Path,
        metavar="FILE",
        help="lat, lon, land, population, later_population, income, country, ladder; "
        "optionally rail, major_road, other_road, water",
    )
    data.add_argument(
        "--years-apart",
        type=float,
        default=5,
        metavar="N",
        help="years between the two populations (default: 5)",
    )
    data.add_argument(
        "--cell-size", type=float, metavar="DEGREES", help="default: the smallest gap between cells"
    )
    data.add_argument(
        "--surroundings",
        choices=["sea", "land"],
        default="sea",
        help="what cells without a row are (default: sea)",
    )
    data.add_argument(
        "--initial-growth",
        type=float,
        metavar="PERCENT",
        help="choose innovation_cost to give this yearly growth",
    )
    scenario.add_argument(
        "--frictions",
        type=float,
        metavar="POWER",
        help="raise entry costs to this power: 1 keeps them, 0 frees migration",
    )
    scenario.add_argument(
        "--changes",
        type=Path,
        metavar="FILE",
        help="lat, lon, and new shares of land, rail, major_road, other_road or water",
    )
    scenario.add_argument(
        "--change",
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="a parameter that differs in the scenario alone",
    )
    scenario.add_argument(
        "--years", type=int, default=600, metavar="N", help="years to simulate (default: 600)"
    )


def run(arguments: argparse.Namespace, overrides: dict[str, Any], sheet: Sheet) -> Result:
    if not 2 <= arguments.years <= MAX_YEARS:
        raise ConfigError(f"--years: must be from 2 to {MAX_YEARS} (got {arguments.years}).")
    if not abs(arguments.initial_growth or 0) < 10:
        raise ConfigError("--initial-growth: must be between -10 and 10 per cent.")
    at_sea = arguments.surroundings == "sea"
    baseline = getattr(arguments, "baseline", Baseline()).with_files(cells=arguments.cells)
    scenario, cells = getattr(arguments, "scenario", None), baseline.file("cells", "growth")
    world = read_world(cells, arguments.years_apart, arguments.cell_size, at_sea)
    lasting = _scenario(arguments, world, dated=bool(scenario))

    calibration = calibrated(baseline, world, overrides)
    if arguments.initial_growth is not None:
        parameters = match_initial_growth(calibration, arguments.initial_growth / 100)
        calibration = calibrate(world, parameters, calibration.accuracy, calibration.distances)
    checkpoints = getattr(arguments, "checkpoints", arguments.out / ".checkpoints")
    result = compare(calibration, baseline, scenario, lasting, arguments.years, checkpoints)
    _write(calibration, result.details.isel(map_year=[0, -1]), arguments.out, sheet)
    return result


def _scenario(arguments: argparse.Namespace, world: World, dated: bool) -> Scenario:
    changes = read_changes(arguments.changes, world) if arguments.changes else ()
    world.changed(changes)
    if bad := [pair for pair in arguments.change if "=" not in pair]:
        raise ConfigError(f"--change: write NAME=VALUE (got {bad[0]!r}).")
    pairs = dict(pair.split("=", 1) for pair in arguments.change)
    parameters = Parameters.checked(pairs, "--change").model_dump(exclude_unset=True)
    frictions = arguments.frictions
    if frictions is None:
        frictions = 1 if changes or parameters or dated else 0
    return Scenario.checked({"frictions": frictions, "parameters": parameters, "changes": changes})


def _write(calibration: Calibration, paths: xr.Dataset, out: Path, sheet: Sheet) -> None:
    place, last = ["lat", "lon", "country"], int(paths.year[-1])
    table = gains(paths).assign(trade_share=100 * paths.trade_share.sel(when="start").to_series())
    write_csv(table, out / "gains.csv")
    write_csv(paths[[*MEASURES, "productivity", "residual"]].to_dataframe(), out / "paths.csv")
    cells = paths[list(EQUILIBRIUM)].rename(map_year="year").to_dataframe().droplevel("cell")
    write_csv(cells[[*place, *EQUILIBRIUM]], out / "cells.csv")
    fundamentals = calibration.fundamentals.to_dataframe()
    write_csv(
        fundamentals[[*place, "amenity", "productivity", "entry_cost"]], out / "fundamentals.csv"
    )
    used = pd.Series(dict(calibration.parameters), name="value").rename_axis("parameter")
    write_csv(used.to_frame(), out / "parameters.csv")

    sheet.table("gains", table, title="The scenario against the baseline, per cent")
    lines = {"baseline": ("Baseline", BLUE, "-"), "scenario": ("Scenario", RED, "--")}
    drawn = draw_paths(growth_panels(paths, *MEASURES), lines, columns=3)
    sheet.figure("growth", *drawn, title="Growth of the world's averages")
    atlas, final = Atlas(calibration.world), paths.sel(map_year=last)
    change = final[list(EQUILIBRIUM)].diff("scenario").isel(scenario=0)
    panels = {
        f"Change in {title.lower()}": change[name].to_numpy() for name, title in EQUILIBRIUM.items()
    }
    sheet.figure(
        "changes",
        *atlas.figure(panels, changes=True),
        title=f"Scenario less baseline in year {last}",
    )
    sheet.figure(
        "fundamentals", *atlas.fundamentals(calibration.fundamentals), title="Fundamentals"
    )
