"""The steps that estimate the migration elasticity, and that vary the open choices."""

from pathlib import Path

from spatialeq.capital.data.panel import irs_flows
from spatialeq.capital.estimate.migration import estimate_elasticity
from spatialeq.capital.exhibits import findings
from spatialeq.capital.exhibits.choices import CHOICES, Defaults
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Estimation
from spatialeq.report.sheet import Sheet
from spatialeq.sources.irs.interstate import state_matrix
from spatialeq.storage import read_arrays, read_table


def show_findings(
    panel: Path,
    state_flows: list[Path],
    parameters: Parameters,
    estimation: Estimation,
    trend_years: int,
    sheet: Sheet,
) -> None:
    data = read_arrays(panel)
    tables = zip(estimation.state_years, map(read_table, state_flows), strict=True)
    flows = irs_flows(data, {year: state_matrix(table) for year, table in tables})
    estimates = {
        f"{first}–{last}": estimate_elasticity(
            {year: matrix for year, matrix in flows.items() if first <= year <= last},
            data["real_income"].to_pandas(),
            parameters.annual_discount_factor,
        )
        for first, last in estimation.windows
    }
    findings.show_findings(data, parameters, trend_years, estimates, sheet)


def show_choice(
    choice: str, panel: Path, census: Path, parameters: Parameters, trend_years: int, sheet: Sheet
) -> None:
    CHOICES[choice](
        Defaults(read_arrays(panel), parameters, trend_years, read_table(census)), sheet
    )
