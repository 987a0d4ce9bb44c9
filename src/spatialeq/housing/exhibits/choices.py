"""The scorecard's rows under each choice that the paper leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass

from spatialeq.housing.estimate.calibration import Calibration, estimate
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
    more_land: float

    def migration(self, window: Span, lead: int = 0) -> Scores:
        panel, p = self.ours.panel, self.ours.economy.parameters
        return scores.migration(panel, p, Choices.of(panel, p, window, lead))

    def processes(self, fitted: Calibration) -> Scores:
        return scores.processes(fitted, self.paper.economy.regions["wri"])


def flow_years(given: Defaults, sheet: Sheet) -> None:
    options = {
        f"{first}–{last}": given.migration((first, last))
        for first, last in dict.fromkeys([given.window, *given.other_windows])
    }
    why = (
        "Section 6.1.2 uses 1990–1999. Flows before 2008 are rebuilt from the county files, and "
        "the IRS changed its method in 2011."
    )
    _report(sheet, "The years of flows", options, why)


def income_date(given: Defaults, sheet: Sheet) -> None:
    leads = {"Year t": 0, "Year t − 1": -1, "Year t + 1": 1}
    options = {label: given.migration(given.window, lead) for label, lead in leads.items()}
    why = "Footnote A3 dates the IRS's file of t and t + 1 in year t."
    _report(sheet, "The year of the incomes and rents that a year's flows follow", options, why)


def first_year(given: Defaults, sheet: Sheet) -> None:
    ours, first = given.ours, int(given.ours.panel["year"][0])
    options = {}
    for year in first, first + 4, first + 8:
        panel = ours.panel.sel(year=slice(year, None))
        fitted = estimate(panel, ours.economy.parameters, ours.choices, ours.floor)
        options[f"From {year}"] = given.processes(fitted)
    why = "Section 6 starts in 1976. Our rents before 1985 are carried back with regional CPIs."
    _report(sheet, "The first training year", options, why)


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
        rows = given.processes(estimate(panel, ours.economy.parameters, ours.choices, ours.floor))
        # Table S2's own means would only be compared with themselves.
        names = "land_growth", "land_rho", "land_sigma", "wri_slope", "wri_r2"
        options[label] = {name: rows[name] for name in names}
    why = (
        "We lack the paper's vintage of land shares and its census rents, and use what is at hand."
    )
    _report(sheet, "The data from which land supply is inferred", options, why)


def counterfactual(given: Defaults, sheet: Sheet) -> None:
    more = given.more_land
    options = {
        "Published, realised amenities": scores.more_land(given.paper, more),
        "Published, amenities held": scores.more_land(given.paper, more, new_amenities=False),
        "Estimated, realised amenities": scores.more_land(given.ours, more),
        "Estimated, amenities held": scores.more_land(given.ours, more, new_amenities=False),
    }
    why = "Table S1 is at the paper's parameters, and Section 7 updates amenities after 1999."
    _report(sheet, "The parameters and amenities behind Table S1", options, why)


def _report(sheet: Sheet, title: str, options: Mapping[str, Scores], why: str) -> None:
    """The first of the `options` is the default."""
    rows = {
        label: {f"housing.{name}": value for name, value in values.items()}
        for label, values in options.items()
    }
    sheet.choice(title, rows, default=next(iter(rows)), why=why)


CHOICES = {
    choice.__name__: choice
    for choice in (flow_years, income_date, first_year, land_data, counterfactual)
}
