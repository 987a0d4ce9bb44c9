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
) -> None:
    data = read_table(panel)
    show_slope(data, permit_lead, sheet)
    show_costs(data, published, targets, sheet)
    tfp = regressions.measure_productivity(data, published)
    show_productivity(data, tfp, sheet)
    slope = regressions.migration_slope(data, permit_lead).coefficients["net_rate"]
    write_table(regressions.data_responses(data, tfp, horizon, slope=slope), projections)


def show_moving_costs(panel: Path, targets: Targets, discount: float, sheet: Sheet) -> None:
    estimates.show_moving_costs(read_table(panel), targets, discount, sheet)
