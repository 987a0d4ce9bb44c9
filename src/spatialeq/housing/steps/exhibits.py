"""The steps that show the estimates and the simulations."""

from pathlib import Path

import xarray as xr

from spatialeq.housing.exhibits import evaluation, migration, robustness
from spatialeq.housing.exhibits.amenities import show_amenities
from spatialeq.housing.exhibits.choices import CHOICES, Defaults
from spatialeq.housing.exhibits.estimates import (
    score_processes,
    show_national,
    show_regulation,
    show_states,
)
from spatialeq.housing.exhibits.responses import show_responses as draw_responses
from spatialeq.housing.settings import CalibrationSettings, Simulation, Span
from spatialeq.housing.steps.solve import NAMES, load
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_arrays


def show_estimates(
    panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    other_windows: list[Span],
    urban_years: Span,
    reported: dict[str, tuple[float, float]],
    sheet: Sheet,
) -> None:
    paper, ours = (load(name, panel, states, calibration) for name in NAMES)
    migration.show_distances(ours, sheet)
    show_amenities(ours, sheet)
    migration.show_elasticity(ours, other_windows, reported, sheet)
    migration.show_route_costs(ours, reported, sheet)
    show_national(paper, ours, sheet)
    show_states(paper.economy.regions, ours, urban_years, sheet)
    show_regulation(paper.economy.regions, ours.economy.regions, sheet)
    migration.score_migration(ours, reported, sheet)
    score_processes(paper, ours, sheet)


def show_choice(
    choice: str,
    panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    other_windows: list[Span],
    more_land: float,
    sheet: Sheet,
) -> None:
    paper, ours = (load(name, panel, states, calibration) for name in NAMES)
    CHOICES[choice](Defaults(paper, ours, calibration.window, other_windows, more_land), sheet)


def show_evaluation(
    panel: Path, states: Path, calibration: CalibrationSettings, more_land: float, sheet: Sheet
) -> None:
    fitted = {str(name): load(name, panel, states, calibration) for name in NAMES}
    evaluation.show_evaluation(fitted, more_land, sheet)


def show_responses(
    responses: list[Path], panel: Path, simulation: Simulation, sheet: Sheet
) -> None:
    draw_responses(_by_calibration(responses), read_arrays(panel), simulation, sheet)


def show_robustness(
    variants: list[Path], draws: list[Path], panel: Path, home: str, sheet: Sheet
) -> None:
    batches = [read_arrays(path) for path in draws]
    robustness.show_robustness(_by_calibration(variants), batches, read_arrays(panel), home, sheet)


def _by_calibration(paths: list[Path]) -> dict[str, xr.Dataset]:
    return {path.parent.name: read_arrays(path) for path in paths}
