"""The steps that estimate the migration elasticity, and that vary the open choices."""

from pathlib import Path

from spatialeq.capital.data.panel import in_papers_years, irs_flows
from spatialeq.capital.estimate.migration import estimate_elasticity
from spatialeq.capital.exhibits import findings, later
from spatialeq.capital.exhibits.choices import CHOICES, Defaults
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Estimation
from spatialeq.report.sheet import Sheet
from spatialeq.sources.irs.interstate import read_state_matrices
from spatialeq.storage import read_arrays, read_table


def show_findings(
    panel: Path,
    state_flows: list[Path],
    later_flows: list[Path],
    parameters: Parameters,
    estimation: Estimation,
    trend_years: int,
    sheet: Sheet,
) -> None:
    data = in_papers_years(read_arrays(panel))
    flows = irs_flows(data, read_state_matrices(state_flows))
    estimates = {
        f"{first}–{last}": estimate_elasticity(
            {year: matrix for year, matrix in flows.items() if first <= year <= last},
            data["real_income"].to_pandas(),
            parameters.annual_discount_factor,
        )
        for first, last in estimation.windows
    }
    findings.show_findings(data, parameters, trend_years, estimates, sheet)
    recent = read_state_matrices(later_flows)
    flows = {year: matrix for year, matrix in irs_flows(data, recent).items() if year in recent}
    later.show_later(data, parameters, trend_years, flows, sheet)


def show_choice(
    choice: str, panel: Path, census: Path, parameters: Parameters, trend_years: int, sheet: Sheet
) -> None:
    given = Defaults(
        in_papers_years(read_arrays(panel)), parameters, trend_years, read_table(census)
    )
    CHOICES[choice](given, sheet)
