"""The step that tries the choices which the paper leaves open."""

from pathlib import Path

from spatialeq.cities.experiments import choices
from spatialeq.cities.experiments.choices import LEADS
from spatialeq.cities.parameters import Grid, Parameters
from spatialeq.cities.settings import Decline
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table

_PERMITS = (
    "The paper does not date its permits. We take those of the year in which the IRS's file starts."
)


def vary(
    choice: str,
    panel: Path,
    published: Parameters,
    permit_lead: int,
    moving_cost_ratio: float,
    declining: Decline,
    search_grid: Grid,
    sheet: Sheet,
) -> None:
    data = read_table(panel)
    if choice == "estimates":
        timings = {label: choices.slope_scores(data, lead) for lead, label in LEADS.items()}
        sheet.choice("The year of the permits", timings, default=LEADS[permit_lead], why=_PERMITS)
        sheet.choice(
            "The sample window",
            choices.by_window(data, permit_lead, published),
            default="The whole sample",
            why="All of the paper's years that are at hand.",
        )
        return
    ours = choices.calibrations(data, published, moving_cost_ratio, search_grid)
    drifts = {LEADS[lead]: {"cities.drift": p.tfp_drift} for lead, p in ours.items()}
    if permit_lead in ours:
        title = "The year of the permits, where it gives a slope below 1"
        sheet.choice(title, drifts, default=LEADS[permit_lead], why=_PERMITS)
    each = {"The paper's": published} | {
        f"Ours, permits {LEADS[lead].lower()}": p for lead, p in ours.items()
    }
    sheet.choice(
        "The parameters, on the search grid",
        {label: choices.model_scores(data, p, declining, search_grid) for label, p in each.items()},
        default="The paper's",
        why="These rows test our solver, so they are scored at the paper's parameters.",
    )
