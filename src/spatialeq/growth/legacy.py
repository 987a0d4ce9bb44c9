"""The flags and files that releases 0.1 and 0.2 gave `solve growth`. They are frozen."""

import pandas as pd

from spatialeq.errors import ConfigError
from spatialeq.growth.data.user_cells import read_changes
from spatialeq.growth.exhibits.figures import draw_paths, growth_panels
from spatialeq.growth.exhibits.maps import EQUILIBRIUM, Atlas
from spatialeq.growth.model.outcomes import MEASURES, gains
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import Parameters, Scenario
from spatialeq.report.sheet import Sheet, figure_files
from spatialeq.report.style import BLUE, RED
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import Setup
from spatialeq.toolkit.spec import Input, Option

INPUTS = [
    Input("changes", "lat, lon, and new shares of land, rail, major_road, other_road or water")
]
OPTIONS = [
    Option("frictions", "raise entry costs to this power: 1 keeps them, 0 frees migration", float),
    Option("change", "NAME=VALUE, a parameter that differs in the scenario alone", list),
]
FILES = [
    *(f"{name}.csv" for name in ("gains", "paths", "cells", "fundamentals", "parameters")),
    *("tables/gains.csv", "tables/gains.tex", *figure_files("growth", "changes", "fundamentals")),
]


def lasting_changes(setup: Setup, world: World) -> Scenario:
    """What these flags change from year 1 on. Without any change at all, migration is freed."""
    file, frictions = setup.input("changes"), setup.options.frictions
    pairs = setup.options.change or {}
    changes = () if file is None else read_changes(file, world)
    if not isinstance(pairs, dict):
        for pair in (pair for pair in pairs if "=" not in pair):
            raise ConfigError(f"--change: write NAME=VALUE (got {pair!r}).")
        pairs = dict(pair.split("=", 1) for pair in pairs)
    parameters = Parameters.checked(pairs, "--change").model_dump(exclude_unset=True)
    if frictions is None:
        frictions = 1 if changes or parameters or setup.scenario else 0
    return Scenario.checked({"frictions": frictions, "parameters": parameters, "changes": changes})


def write(setup: Setup, result: Result, sheet: Sheet) -> None:
    """The world's paths and gains, and the cells' levels and fundamentals."""
    calibration, out, years = setup.economy, sheet.folder, setup.options.years
    paths = result.details.sel(year=slice(years), map_year=[1, years])
    place, last = ["lat", "lon", "country"], int(paths.year[-1])
    table = gains(result.details.sel(year=slice(result.parameters["horizon"]))).assign(
        trade_share=100 * paths.trade_share.sel(when="start").to_series()
    )
    write_csv(table, out / "gains.csv")
    write_csv(paths[[*MEASURES, "productivity", "residual"]].to_dataframe(), out / "paths.csv")
    cells = paths[list(EQUILIBRIUM)].rename(map_year="year").to_dataframe().droplevel("cell")
    write_csv(cells[[*place, *EQUILIBRIUM]], out / "cells.csv")
    levels = calibration.fundamentals.to_dataframe()
    write_csv(levels[[*place, "amenity", "productivity", "entry_cost"]], out / "fundamentals.csv")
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
    drawn = atlas.figure(panels, changes=True)
    sheet.figure("changes", *drawn, title=f"Scenario less baseline in year {last}")
    drawn = atlas.fundamentals(calibration.fundamentals)
    sheet.figure("fundamentals", *drawn, title="Fundamentals")
