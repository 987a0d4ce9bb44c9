"""The steps that show the one-sector model."""

from pathlib import Path

import xarray as xr

from spatialeq.capital.data.panel import REFERENCE_YEAR, economy_in, in_papers_years
from spatialeq.capital.exhibits import convergence, evidence, fundamentals, spectral
from spatialeq.capital.exhibits.shocks import show_impulses, show_welfare
from spatialeq.capital.experiments.states import california
from spatialeq.capital.model.solution import Model
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_arrays, write_arrays, write_table


def _by_years(data: xr.Dataset, sheet: Sheet) -> list[tuple[xr.Dataset, Sheet]]:
    papers = in_papers_years(data)
    return sheet.by_years(data, None if papers.attrs == data.attrs else papers)


def show_shocks(
    panel: Path, parameters: Parameters, reported: dict[str, float], local_shock: Path, sheet: Sheet
) -> None:
    data = read_arrays(panel)
    for years, part in _by_years(data, sheet):
        show_welfare(years, parameters, part)
        show_impulses(years, parameters, reported, part)
    write_table(california(Model(economy_in(data, REFERENCE_YEAR, parameters))), local_shock)


def show_convergence(
    panel: Path, parameters: Parameters, trend_years: int, step_years: int, sheet: Sheet
) -> None:
    for years, part in _by_years(read_arrays(panel), sheet):
        convergence.show_convergence(years, parameters, trend_years, step_years, part)


def show_evidence(panel: Path, sheet: Sheet) -> None:
    evidence.show_evidence(read_arrays(panel), sheet)


def show_gravity(panel: Path, sheet: Sheet) -> None:
    evidence.show_gravity(read_arrays(panel), sheet)


def show_fundamentals(panel: Path, parameters: Parameters, step_years: int, sheet: Sheet) -> None:
    fundamentals.show_fundamentals(read_arrays(panel), parameters, step_years, sheet)


def show_sweeps(
    panel: Path,
    parameters: Parameters,
    ranges: dict[str, tuple[float, float]],
    points: int,
    sheet: Sheet,
) -> None:
    spectral.show_sweeps(read_arrays(panel), parameters, ranges, points, sheet)


def show_spectrum(
    panel: Path, parameters: Parameters, step_years: int, matrices: Path, sheet: Sheet
) -> None:
    data = read_arrays(panel)
    model = Model(economy_in(data, REFERENCE_YEAR, parameters))
    write_arrays(xr.Dataset({"transition": model.transition, "impact": model.impact}), matrices)
    for years, part in _by_years(data, sheet):
        spectral.show_spectrum(years, parameters, step_years, part)
