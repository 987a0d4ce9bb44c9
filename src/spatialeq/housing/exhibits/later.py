"""The findings on the years after the paper's sample, and the breaks in the IRS's series."""

import xarray as xr

from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.experiments import evaluation, later, scores
from spatialeq.housing.settings import Span
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLUE, GREY, canvas
from spatialeq.sources.irs.breaks import BREAKS, breaks_in

_UNOBSERVABLE = "Cannot be tested"


def show_later(paper: Calibration, ours: Calibration, span: Span, sheet: Sheet) -> None:
    """Both calibrations are those of the paper's training years, on a panel that covers `span`."""
    years, breaks = f"{span[0]}-{span[1]}", breaks_in(range(span[0], span[1] + 1))
    _show_breaks(ours.panel, span[0], sheet)
    choices = Choices.of(ours.panel, ours.economy.parameters, span, ours.choices.lead)
    slope = choices.table().iloc[0]
    sheet.since(
        "housing.elasticity",
        years,
        "The elasticity of eq. 63",
        slope["estimate"],
        error=slope["jackknife"],
        naive=("No response", 0),
        note=f"The error is a jackknife over states. {breaks}",
    )
    _test_fit(later.restarted(paper, span), years, sheet)
    fit = later.regulation(ours, paper.economy.regions["wri"], span)
    sheet.since(
        "housing.wri_slope",
        years,
        "The slope of land supply's trend on the Wharton index",
        fit.coefficients["wri"],
        error=fit.errors["wri"],
        naive=("No relation", 0),
        note="The index and the land shares are those of the training years. So short a trend "
        "mostly follows the cycle in house prices.",
    )
    start = paper.panel.attrs["last_training_year"] + 1
    now, then = (
        scores.more_land(later.restarted(paper, (first, first + span[1] - span[0])))
        for first in (span[0], start)
    )
    for name in "california_price", "california_population":
        note = (
            f"No data show a counterfactual. The model gives {now[name]:.2g}% on these years, and "
            f"{then[name]:.2g}% on as many from {start}."
        )
        sheet.since(f"housing.{name}", years, "Table S1", withheld=_UNOBSERVABLE, note=note)
    for name in "loose_gains_more", "land_helps_tight":
        note = "It is a property of the calibrated model, which no later year enters."
        sheet.since(f"housing.{name}", years, "Figure 12", withheld=_UNOBSERVABLE, note=note)


def _test_fit(fitted: Calibration, years: str, sheet: Sheet) -> None:
    data = evaluation.realised(fitted)
    r2, error = later.migration_fit(evaluation.simulated(fitted, new_amenities=False), data)
    realised = evaluation.migration_r2(evaluation.simulated(fitted), data)
    frozen = evaluation.migration_r2(evaluation.frozen_flows(fitted), data)
    sheet.since(
        "housing.elasticity",
        years,
        "The R² of the model's net migration, which should beat frozen flows",
        r2,
        error=error,
        implied=frozen,
        bound="above",
        naive=("Flows frozen at the estimation years", frozen),
        note="At the paper's parameters, with amenities held. Realised ones, which contain these "
        f"years' own populations, give {realised:.2f}.",
    )


def _show_breaks(panel: xr.Dataset, first: int, sheet: Sheet) -> None:
    rate = later.interstate_rate(panel).rename("percent")
    figure, ax = canvas(height=3.2)
    ax.plot(rate, "o-", color=BLUE)
    ax.axvspan(first - 0.5, rate.index[-1] + 0.5, color=GREY, alpha=0.12, linewidth=0)
    for year in rate.index.intersection(list(BREAKS)):
        ax.axvline(year, color=GREY, linewidth=0.6, linestyle=":")
        ax.text(year - 0.1, 0.1, BREAKS[year], rotation=90, ha="right", fontsize=6)
    ax.set(xlabel="First year of the IRS's file", ylabel="Changing state, %", ylim=(0, None))
    sheet.figure(
        "irs_breaks",
        figure,
        rate.to_frame().assign(series_break=rate.index.map(BREAKS)),
        title="Moves between states, with the breaks in the IRS's series",
        note="Shading marks the years after the paper's sample. Flows before 2008 are rebuilt from "
        "the county files.",
    )
