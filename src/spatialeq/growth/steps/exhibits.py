"""The steps that show the simulations."""

from pathlib import Path

from spatialeq.growth.exhibits import migration, robustness
from spatialeq.growth.parameters import Parameters
from spatialeq.growth.steps.files import load_paths, load_world
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_arrays


def show_migration(
    paths: Path, balanced: Path, estimated: Path, frictions: list[float], sheet: Sheet
) -> None:
    migration.show_migration(
        read_arrays(paths), read_arrays(balanced), read_arrays(estimated), frictions, sheet
    )


def show_maps(world: Path, maps: Path, estimated: Path, sheet: Sheet) -> None:
    migration.show_maps(load_world(world), read_arrays(maps), read_arrays(estimated), sheet)


def show_robustness(
    paths: Path,
    variants: list[Path],
    sweeps: list[Path],
    labels: dict[str, str],
    parameters: Parameters,
    sheet: Sheet,
) -> None:
    swept = load_paths([paths, *sweeps]) if sweeps else None
    robustness.show_robustness(load_paths([paths, *variants]), swept, labels, parameters, sheet)
