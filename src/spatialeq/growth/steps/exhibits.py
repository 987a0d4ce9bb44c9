"""The steps that show the simulations."""

from pathlib import Path

from spatialeq.growth.exhibits import migration, robustness
from spatialeq.growth.parameters import Parameters
from spatialeq.growth.steps.files import load_paths, load_world
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_arrays


def show_migration(
    paths: Path,
    balanced: Path,
    estimated: Path,
    frictions: list[float],
    lower_discount_factor: float,
    sheet: Sheet,
) -> None:
    solved = read_arrays(paths), read_arrays(balanced), read_arrays(estimated)
    migration.show_migration(*solved, frictions, lower_discount_factor, sheet)


def show_maps(
    world: Path, maps: Path, estimated: Path, trade_elasticity: float, sheet: Sheet
) -> None:
    cells, states = load_world(world), read_arrays(maps)
    migration.show_maps(cells, states, read_arrays(estimated), sheet)
    migration.show_cells(cells, states, trade_elasticity, sheet)


def show_robustness(
    paths: Path,
    variants: list[Path],
    sweeps: list[Path],
    labels: dict[str, str],
    parameters: Parameters,
    discounts: dict[str, float],
    sheet: Sheet,
) -> None:
    solved = load_paths([paths, *variants])
    swept = load_paths([paths, *sweeps]) if sweeps else None
    robustness.show_robustness(solved, swept, labels, parameters, discounts, sheet)
