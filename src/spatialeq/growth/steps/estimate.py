"""The estimates, and the checks against other data."""

from pathlib import Path

from spatialeq.growth.estimate.amenities import metro_amenities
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
    accounts: Path,
    estimates: Path,
    settings: Estimation,
    sheet: Sheet,
    master: Path | None = None,
    metros: Path | None = None,
) -> None:
    areas = (
        read_table(metros)
        if metros
        else metro_amenities(read_table(accounts), settings.metro_agglomeration)
    )
    calibration = load_calibration(world, inversion, distances)
    fitted = refit(
        calibration, read_table(happiness), settings, read_table(master) if master else None, areas
    )
    values = {name: value for name, (value, _) in fitted.estimates.items()}
    write_record({"parameters": values}, estimates)
    show_estimates(fitted, settings, bool(master), bool(metros), sheet)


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
