"""The stored forms of a calibration and of paths."""

from collections.abc import Iterable
from pathlib import Path

import xarray as xr

from spatialeq.growth.model.inversion import Calibration
from spatialeq.growth.model.trade_costs import Distances
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import Accuracy, Parameters
from spatialeq.numerics.compression import CompressedKernel
from spatialeq.storage import read_arrays, write_arrays

_KERNEL = "kernel_"


def save_calibration(calibration: Calibration, world: Path, inversion: Path) -> None:
    settings = {
        "parameters": calibration.parameters.model_dump_json(),
        "accuracy": calibration.accuracy.model_dump_json(),
    }
    write_arrays(calibration.world.to_dataset(), world)
    parts = kernel.to_arrays() if isinstance(kernel := calibration.kernel, CompressedKernel) else {}
    stored = {f"{_KERNEL}{name}": (f"along_{name}", part) for name, part in parts.items()}
    write_arrays(calibration.fundamentals.assign(stored).assign_attrs(settings), inversion)


def load_world(world: Path) -> World:
    return World.from_dataset(read_arrays(world))


def load_calibration(calibrated: list[Path]) -> Calibration:
    """From the files of the world, the inversion and the distances, in that order."""
    world, inversion, distances = calibrated
    fundamentals = read_arrays(inversion)
    names = [str(name) for name in fundamentals if str(name).startswith(_KERNEL)]
    parts = {name.removeprefix(_KERNEL): fundamentals[name].to_numpy() for name in names}
    fundamentals = fundamentals.drop_vars(names)
    parameters = Parameters.model_validate_json(fundamentals.attrs.pop("parameters"))
    accuracy = Accuracy.model_validate_json(fundamentals.attrs.pop("accuracy"))
    routes = Distances.from_dataset(read_arrays(distances))
    if parts:
        routes.keep(
            CompressedKernel.from_arrays(parts), parameters.trade_decay, accuracy.compression
        )
    return Calibration(load_world(world), parameters, accuracy, routes, fundamentals)


def save_paths(paths: xr.Dataset, file: Path) -> None:
    """Store the world's series, without the maps."""
    write_arrays(paths.drop_dims(["cell", "map_year"]), file)


def save_maps(paths: xr.Dataset, file: Path) -> None:
    unused = ["lat", "lon", "country", "discounted_utility"]
    maps = paths.drop_dims(["year", "when"]).drop_vars(unused)
    write_arrays(maps.astype("float32"), file)


def load_paths(files: Iterable[Path]) -> xr.Dataset:
    return xr.concat([read_arrays(file) for file in files], "scenario")


def checkpoints(output: Path) -> Path:
    """A folder that is no rule's output, so that it outlasts an interrupted job."""
    return output.with_name(f".{output.stem}.checkpoints")
