"""The estimates, and the checks against other data."""

from pathlib import Path

from spatialeq.growth.estimate.refit import refit
from spatialeq.growth.exhibits.estimates import show_estimates
from spatialeq.growth.exhibits.validation import show_amenities, show_backcast
from spatialeq.growth.settings import Estimation
from spatialeq.growth.steps.files import load_calibration
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table, write_record


def estimate(
    world: Path,
    inversion: Path,
    distances: Path,
    happiness: Path,
    estimates: Path,
    settings: Estimation,
    sheet: Sheet,
    master: Path | None = None,
    metros: Path | None = None,
) -> None:
    optional = (read_table(path) if path else None for path in (master, metros))
    fitted = refit(
        load_calibration(world, inversion, distances), read_table(happiness), settings, *optional
    )
    values = {name: value for name, (value, _) in fitted.estimates.items()}
    write_record({"parameters": values}, estimates)
    show_estimates(fitted, settings, bool(master), sheet)


def validate(
    world: Path,
    inversion: Path,
    distances: Path,
    penn: Path,
    maddison: Path,
    draws: int,
    seed: int,
    sheet: Sheet,
    master: Path | None = None,
) -> None:
    calibration = load_calibration(world, inversion, distances)
    show_backcast(calibration, read_table(penn), read_table(maddison), sheet)
    show_amenities(calibration, read_table(master) if master else None, draws, seed, sheet)
