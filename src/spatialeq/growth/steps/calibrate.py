"""Trade costs and the inversion."""

from pathlib import Path
from typing import Any

from spatialeq.growth.data.cells import build_world, geography, with_panel_ladder
from spatialeq.growth.exhibits.inversion import show_inversion
from spatialeq.growth.model.inversion import calibrate
from spatialeq.growth.model.trade_costs import Distances, least_cost_distances
from spatialeq.growth.parameters import Accuracy, Parameters
from spatialeq.growth.settings import Data
from spatialeq.growth.steps.files import save_calibration
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_arrays, read_table, write_arrays


def trade_costs(
    cells: Path, network: Path, distances: Path, terrain: dict[str, Any], threads: int
) -> None:
    world = geography(read_table(cells), read_table(network))
    routes = least_cost_distances(world, Parameters(**terrain), threads)
    write_arrays(routes.to_dataset(), distances)


def invert(
    cells: Path,
    product: Path,
    countries: Path,
    network: Path,
    distances: Path,
    world: Path,
    inversion: Path,
    fundamentals: Path,
    parameters: Parameters,
    accuracy: Accuracy,
    data: Data,
    sheet: Sheet,
    happiness: Path | None = None,
) -> None:
    tables = read_table(cells), read_table(product), read_table(countries), read_table(network)
    built = build_world(*tables, data.income_cap)
    if happiness:
        built = with_panel_ladder(built, read_table(happiness), data.ladder_years)
    routes = Distances.from_dataset(read_arrays(distances))
    calibration = calibrate(built, parameters, accuracy, routes)
    save_calibration(calibration, world, inversion)
    levels = calibration.fundamentals
    source = "synthetic" if sheet.synthetic else "public"
    write_arrays(built.on_grid(levels).assign_attrs(data_set=source), fundamentals)

    show_inversion(calibration, data, bool(happiness), sheet)
