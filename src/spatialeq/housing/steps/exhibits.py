"""The steps that show the estimates and the simulations."""

from pathlib import Path

import xarray as xr

from spatialeq.housing.data.amenities import by_postal
from spatialeq.housing.exhibits import estimates, evaluation, later, migration, robustness
from spatialeq.housing.exhibits.amenities import show_amenities
from spatialeq.housing.exhibits.choices import CHOICES, Defaults
from spatialeq.housing.exhibits.responses import show_responses as draw_responses
from spatialeq.housing.settings import CalibrationSettings, Simulation, Span
from spatialeq.housing.steps.solve import NAMES, load
from spatialeq.report.sheet import Sheet
from spatialeq.sources.housing.house_prices import annual
from spatialeq.storage import read_arrays, read_table


def _by_years(
    panel: Path, settings: CalibrationSettings, papers_panel: Path, window: Span, sheet: Sheet
) -> list[tuple[tuple[Path, CalibrationSettings], Sheet]]:
    """`Sheet.by_years` for a panel and the settings that calibrate the model on it.

    `window` is the paper's, and goes with `papers_panel`.
    """
    sample, papers = (panel, settings), (papers_panel, settings.replace(window=window))
    return sheet.by_years(sample, None if papers == sample else papers)


def show_estimates(
    panel: Path,
    papers_panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    papers_window: Span,
    other_windows: list[Span],
    urban_years: Span,
    reported: dict[str, tuple[float, float]],
    sheet: Sheet,
) -> None:
    given = calibration.published
    for (file, settings), part in _by_years(panel, calibration, papers_panel, papers_window, sheet):
        paper, ours = (load(name, file, states, settings) for name in NAMES)
        show_amenities(ours, part)
        migration.show_route_costs(ours, given, reported, part)
        migration.score_migration(ours, given, part)
        estimates.score_processes(paper, ours, part)
        if part.saves_exhibits:
            migration.show_distances(ours, part)
            migration.show_elasticity(ours, other_windows, reported, part)
            estimates.show_national(paper, ours, part)
            estimates.show_states(paper.economy.regions, ours, urban_years, part)
            estimates.show_regulation(paper.economy.regions, ours.economy.regions, part)


def show_choice(
    choice: str,
    panel: Path,
    land_values: list[Path],
    states: Path,
    calibration: CalibrationSettings,
    other_windows: list[Span],
    vintages: list[int],
    sheet: Sheet,
) -> None:
    """`vintages` has the year of each table of `land_values`."""
    paper, ours = (load(name, panel, states, calibration) for name in NAMES)
    shares = {
        vintage: by_postal(annual(read_table(path), "land_share"))
        for vintage, path in zip(vintages, land_values, strict=True)
    }
    given = Defaults(paper, ours, calibration.window, other_windows, shares)
    CHOICES[choice](given, sheet)


def show_evaluation(
    panel: Path,
    papers_panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    papers_window: Span,
    more_land: float,
    sheet: Sheet,
) -> None:
    for (file, settings), part in _by_years(panel, calibration, papers_panel, papers_window, sheet):
        fitted = {str(name): load(name, file, states, settings) for name in NAMES}
        evaluation.show_evaluation(fitted, more_land, part)


def show_later(
    panel: Path, states: Path, calibration: CalibrationSettings, span: Span, sheet: Sheet
) -> None:
    paper, ours = (load(name, panel, states, calibration) for name in NAMES)
    later.show_later(paper, ours, span, sheet)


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
