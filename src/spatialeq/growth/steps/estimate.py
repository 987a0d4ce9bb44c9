"""The estimates, and the checks against other data."""

from pathlib import Path

from spatialeq.growth.estimate.amenities import metro_amenities
from spatialeq.growth.estimate.refit import refit
from spatialeq.growth.exhibits import zip_codes
from spatialeq.growth.exhibits.estimates import show_estimates
from spatialeq.growth.exhibits.validation import show_amenities, show_backcast
from spatialeq.growth.settings import Estimation
from spatialeq.growth.steps.files import load_calibration
from spatialeq.report.sheet import Sheet
from spatialeq.sources.reading import read_by_year
from spatialeq.storage import read_table, write_record


def estimate(
    calibrated: list[Path],
    happiness: Path,
    accounts: Path,
    estimates: Path,
    settings: Estimation,
    sheet: Sheet,
    master: Path | None = None,
    metros: Path | None = None,
) -> None:
    areas, cells = (read_table(path) if path else None for path in (metros, master))
    if areas is None:
        areas = metro_amenities(read_table(accounts), settings.metro_agglomeration)
    fitted = refit(load_calibration(calibrated), read_table(happiness), settings, cells, areas)
    values = {name: value for name, (value, _) in fitted.estimates.items()}
    write_record({"parameters": values}, estimates)
    show_estimates(fitted, settings, bool(master), bool(metros), sheet)


def validate(
    calibrated: list[Path],
    penn: Path,
    maddison: Path,
    draws: int,
    seed: int,
    sheet: Sheet,
    master: Path | None = None,
    climate: Path | None = None,
) -> None:
    calibration = load_calibration(calibrated)
    show_backcast(calibration, read_table(penn), read_table(maddison), sheet)
    whole, temperatures = (read_table(path) if path else None for path in (master, climate))
    show_amenities(calibration, whole, temperatures, draws, seed, sheet)


def show_zip_codes(tables: list[Path], sheet: Sheet) -> None:
    """`tables` are the ZIP codes, then their business patterns by year; or none, if not at hand."""
    if tables:
        zip_codes.show_zip_codes(read_table(tables[0]), read_by_year(tables[1:]), sheet)
    else:
        zip_codes.show_absent(sheet)
