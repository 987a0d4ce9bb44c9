"""The scorecard's rows under each choice that the paper leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import pandas as pd
import xarray as xr

from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.experiments import scores
from spatialeq.housing.experiments.scores import Scores
from spatialeq.housing.settings import Span
from spatialeq.report.sheet import Sheet


@dataclass(frozen=True)
class Defaults:
    """What the scored rows rest on, and the other windows of flows."""

    paper: Calibration
    ours: Calibration
    window: Span
    other_windows: list[Span]
    land_shares: Mapping[int, pd.DataFrame] = field(default_factory=dict)
    """Years by states, for each vintage at hand. The default comes first."""

    def migration(self, window: Span, lead: int | None = None) -> Scores:
        panel, p = self.ours.panel, self.paper.economy.parameters
        lead = self.ours.choices.lead if lead is None else lead
        return scores.migration(panel, p, Choices.of(panel, p, window, lead))

    def processes(self, panel: xr.Dataset) -> Scores:
        return scores.processes(self.ours.reestimated(panel), self.paper.economy.regions["wri"])


def flow_years(given: Defaults, sheet: Sheet) -> None:
    options = {
        f"{first}–{last}": given.migration((first, last))
        for first, last in dict.fromkeys([given.window, *given.other_windows])
    }
    why = (
        "Section 6.1.2 uses 1990–1999. Flows before 2008 are rebuilt from the county files, and "
        "the IRS changed its method in 2011."
    )
    sheet.choice_in("housing", "The years of flows", options, why)


def income_date(given: Defaults, sheet: Sheet) -> None:
    labels = {0: "Year t", -1: "Year t − 1", 1: "Year t + 1"}
    leads = dict.fromkeys([given.ours.choices.lead, *labels])
    options = {labels[lead]: given.migration(given.window, lead) for lead in leads}
    why = "Footnote A3 dates the IRS's file of t and t + 1 in year t."
    sheet.choice_in(
        "housing", "The year of the incomes and rents that a year's flows follow", options, why
    )


def first_year(given: Defaults, sheet: Sheet) -> None:
    panel, first = given.ours.panel, int(given.ours.panel["year"][0])
    options = {
        f"From {year}": given.processes(panel.sel(year=slice(year, None)))
        for year in (first, first + 4, first + 8)
    }
    why = "Section 6 starts in 1976. Our rents before 1985 are carried back with regional CPIs."
    sheet.choice_in("housing", "The first training year", options, why)


def land_data(given: Defaults, sheet: Sheet) -> None:
    ours, paper = given.ours, given.paper
    shares = 0 * ours.panel["land_share"] + paper.economy.traits["land_share"]
    panels = {
        "Our land shares and rents": ours.panel,
        "Table S2's land shares": ours.panel.assign(land_share=shares),
        "Rents at Table S2's yields": paper.panel,
        "Both from Table S2": paper.panel.assign(land_share=shares),
    }
    options = {}
    for label, panel in panels.items():
        rows = given.processes(panel)
        # Table S2's own means would only be compared with themselves.
        names = "land_growth", "land_rho", "land_sigma", "wri_slope", "wri_r2"
        options[label] = {name: rows[name] for name in names}
    why = "We lack the paper's census rents, and use what is at hand."
    sheet.choice_in("housing", "The data from which land supply is inferred", options, why)
    options = {}
    for vintage, table in given.land_shares.items():
        values = table.reindex(ours.panel.indexes["year"]).to_numpy()
        panel = ours.panel.assign(land_share=ours.panel["land_share"].copy(data=values))
        options[f"Of {vintage}"] = given.processes(panel)
    why = (
        "The paper names no vintage. That of 2016 is nearly its Table S2, and that of 2013 is not."
    )
    sheet.choice_in(
        "housing", "The vintage of the land shares", options, why, next(iter(options)) == "Of 2016"
    )


def counterfactual(given: Defaults, sheet: Sheet) -> None:
    options = {
        "Published, realised amenities": scores.more_land(given.paper),
        "Published, amenities held": scores.more_land(given.paper, new_amenities=False),
        "Estimated, realised amenities": scores.more_land(given.ours),
        "Estimated, amenities held": scores.more_land(given.ours, new_amenities=False),
    }
    why = "Table S1 is at the paper's parameters, and Section 7 updates amenities after 1999."
    sheet.choice_in("housing", "The parameters and amenities behind Table S1", options, why)
    options = {
        label: scores.regulation_ratios(scores.own_peaks(fitted.economy))
        for label, fitted in {"Published": given.paper, "Estimated": given.ours}.items()
    }
    sheet.choice_in(
        "housing", "The parameters behind Figure 12", options, "The figure is at the paper's."
    )


CHOICES = {
    choice.__name__: choice
    for choice in (flow_years, income_date, first_year, land_data, counterfactual)
}
