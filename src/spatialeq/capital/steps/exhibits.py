"""The steps that show the one-sector model."""

from pathlib import Path

import xarray as xr

from spatialeq.capital.data.panel import (
    REFERENCE_YEAR,
    economy_in,
)
from spatialeq.capital.exhibits import convergence, evidence, fundamentals, spectral
from spatialeq.capital.exhibits.shocks import show_impulses, show_welfare
from spatialeq.capital.experiments.states import (
    california,
)
from spatialeq.capital.model.solution import Model
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_arrays, write_arrays, write_table


def show_shocks(
    panel: Path, parameters: Parameters, reported: dict[str, float], local_shock: Path, sheet: Sheet
) -> None:
    data = read_arrays(panel)
    show_welfare(data, parameters, sheet)
    show_impulses(data, parameters, reported, sheet)
    write_table(california(Model(economy_in(data, REFERENCE_YEAR, parameters))), local_shock)


def show_convergence(
    panel: Path, parameters: Parameters, trend_years: int, step_years: int, sheet: Sheet
) -> None:
    convergence.show_convergence(read_arrays(panel), parameters, trend_years, step_years, sheet)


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
    spectral.show_spectrum(data, parameters, step_years, sheet)
