"""The steps that try the choices which the paper leaves open."""

from pathlib import Path

from spatialeq.cities.exhibits.results import show_half_lives
from spatialeq.cities.experiments import choices
from spatialeq.cities.experiments.choices import LEADS
from spatialeq.cities.parameters import Grid, Parameters
from spatialeq.cities.settings import Decline, Targets
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table

_PERMITS = (
    "The paper does not date its permits. We take those of the year in which the IRS's file starts."
)


def vary_estimates(panel: Path, published: Parameters, permit_lead: int, sheet: Sheet) -> None:
    data = read_table(panel)
    timings = {label: choices.slope_scores(data, lead) for lead, label in LEADS.items()}
    sheet.choice("The year of the permits", timings, default=LEADS[permit_lead], why=_PERMITS)
    windows = choices.by_window(data, permit_lead, published)
    why = "All of the paper's years that are at hand."
    sheet.choice("The sample window", windows, default="The whole sample", why=why)


def vary_slope(
    panel: Path,
    published: Parameters,
    permit_lead: int,
    targets: Targets,
    declining: Decline,
    grid: Grid,
    search_grid: Grid,
    sheet: Sheet,
) -> None:
    data = read_table(panel)
    ours = choices.calibrations(data, published, targets, search_grid)
    if (default := choices.permits_label(permit_lead)) in ours:
        drifts = {label: {"cities.drift": p.tfp_drift} for label, p in ours.items()}
        sheet.choice("The slope, where it is below 1", drifts, default=default, why=_PERMITS)
    each = {"The paper's": published} | {f"Ours: {label}": p for label, p in ours.items()}
    solved = {
        k: choices.model_scores(data, p, declining, grid, search_grid) for k, p in each.items()
    }
    why = "These rows test our solver, so they are scored at the paper's parameters."
    sheet.choice("The parameters", solved, default="The paper's", why=why)
    show_half_lives({k: (p.slope, solved[k]["cities.half_life"]) for k, p in each.items()}, sheet)
