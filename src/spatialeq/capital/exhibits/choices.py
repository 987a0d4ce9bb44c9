"""The scorecard's rows under each choice that the paper leaves open."""

from dataclasses import dataclass

import pandas as pd
import xarray as xr

from spatialeq.capital.data.panel import fundamentals_in, with_census_migration
from spatialeq.capital.experiments import scores
from spatialeq.capital.experiments.scores import DECADE, SHOCK_YEAR
from spatialeq.capital.experiments.states import resting_economy
from spatialeq.capital.model.levels import steady_state
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet


@dataclass(frozen=True)
class Defaults:
    """What the scored rows rest on, and the census matrix that one choice puts in its place."""

    panel: xr.Dataset
    parameters: Parameters
    window: int
    census: pd.DataFrame


def growth_window(given: Defaults, sheet: Sheet) -> None:
    options = {
        f"{years} year{'s' * (years > 1)}": scores.predictions(given.panel, given.parameters, years)
        for years in dict.fromkeys([given.window, 1, 3, 5, 7])
    }
    why = (
        "Eq. 25 starts from one period's growth, and a period is five years. That departs from "
        "S.6.5.2, which names 1964 and 1965: one year's growth in capital is mostly noise."
    )
    sheet.choice_in(
        "capital", "The years of growth from which eq. 25 predicts", options, why, given.window > 1
    )


def weights(given: Defaults, sheet: Sheet) -> None:
    labels = {"Without controls only": None, "Always": True, "Never": False}
    options = {
        label: scores.predictions(given.panel, given.parameters, given.window, weighted)
        for label, weighted in labels.items()
    }
    why = (
        "The paper names no weights. Its R² for 1975 falls when it adds controls, so its two "
        "regressions cannot be weighted alike; its figure sizes states by population. We chose "
        "with those published numbers in view."
    )
    sheet.choice_in(
        "capital", "Weighting the growth regressions by population", options, why, after_miss=True
    )


def gap_timing(given: Defaults, sheet: Sheet) -> None:
    panel, p = given.panel, given.parameters
    options = {
        "Exact, the last period": scores.gaps(panel, p),
        "Exact, a period later": scores.gaps(panel, p, later=p.period_years),
        "Linear, the last period": scores.gaps(panel, p, "linear", p.period_years),
        "Linear, the last year": scores.gaps(panel, p, "linear", 1),
    }
    why = "S.6.5.1 uses exact hat algebra, which starts from the period that ends in the year."
    sheet.choice_in(
        "capital", "The growth that a gap from the steady state carries forward", options, why
    )


def migration_matrix(given: Defaults, sheet: Sheet) -> None:
    panels = {
        "Annual flows, compounded": given.panel,
        "The census of 1995–2000": with_census_migration(given.panel, given.census),
    }
    options = {
        label: scores.headline(panel, given.parameters, given.window)
        | scores.shocks(panel, given.parameters)
        for label, panel in panels.items()
    }
    why = (
        "The paper has five censuses. We have one, without labels or stayers, so the default "
        "departs to annual flows, which cover three decades but ignore that movers return."
    )
    sheet.choice_in("capital", "The migration matrix", options, why)


def tradable_share(given: Defaults, sheet: Sheet) -> None:
    options = {}
    for share in dict.fromkeys([given.parameters.tradable_share, 0.2, 1]):
        p = given.parameters.replace(tradable_share=share)
        rows = scores.headline(given.panel, p, given.window) | scores.shocks(given.panel, p)
        options[f"γ = {share:g}"] = rows
    why = "Neither text gives γ. Goods were 0.36 of US consumer spending in 2000."
    sheet.choice_in("capital", "The tradable share", options, why)


def shock_dates(given: Defaults, sheet: Sheet) -> None:
    years = (SHOCK_YEAR + shift for shift in (0, -5, -2, 2, 5))
    options = {f"From {year}": scores.shocks(given.panel, given.parameters, year) for year in years}
    why = (
        f"S.6.6.4 says {SHOCK_YEAR}, but its census flows span the years around that date, and it "
        "does not say how it places them."
    )
    sheet.choice_in("capital", "The first year of Michigan's and Arizona's shocks", options, why)


def resting_point(given: Defaults, sheet: Sheet) -> None:
    panel, p = given.panel, given.parameters
    starts = {
        "By hat algebra": resting_economy(panel, DECADE[0], p),
        "From inverted fundamentals": steady_state(fundamentals_in(panel, DECADE[0], p), p).economy,
    }
    options = {label: scores.accuracy(panel, p, start) for label, start in starts.items()}
    why = (
        "The paper inverts the model. We depart from that because one year's inverted amenities, "
        "made permanent, put most Americans in one state. Both starts match the paper."
    )
    sheet.choice_in("capital", "The steady state from which Figure 11 starts", options, why)


CHOICES = {
    choice.__name__: choice
    for choice in (
        growth_window,
        weights,
        gap_timing,
        migration_matrix,
        tradable_share,
        shock_dates,
        resting_point,
    )
}
