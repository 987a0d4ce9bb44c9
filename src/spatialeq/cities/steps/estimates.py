"""The steps that need no solution of the model: Section 2, TFP, and Appendices E and F."""

from pathlib import Path

from spatialeq.cities.estimate import regressions
from spatialeq.cities.exhibits import estimates
from spatialeq.cities.exhibits.estimates import show_costs, show_productivity, show_slope
from spatialeq.cities.parameters import Parameters
from spatialeq.cities.settings import Targets
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table, write_table


def show_estimates(
    panel: Path,
    projections: Path,
    published: Parameters,
    targets: Targets,
    permit_lead: int,
    horizon: int,
    sheet: Sheet,
    papers_panel: Path | None = None,
    papers_projections: Path | None = None,
) -> None:
    """The last two are given if the sample's years are not the paper's."""
    papers = (papers_panel, papers_projections) if papers_panel and papers_projections else None
    for (source, target), part in sheet.by_years((panel, projections), papers):
        data = read_table(source)
        show_slope(data, permit_lead, part)
        show_costs(data, published, targets, part)
        tfp = regressions.measure_productivity(data, published)
        show_productivity(data, tfp, part)
        slope = regressions.migration_slope(data, permit_lead).coefficients["net_rate"]
        write_table(regressions.data_responses(data, tfp, horizon, slope=slope), target)


def show_moving_costs(panel: Path, targets: Targets, discount: float, sheet: Sheet) -> None:
    estimates.show_moving_costs(read_table(panel), targets, discount, sheet)
