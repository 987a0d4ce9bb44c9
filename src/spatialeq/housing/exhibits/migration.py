"""Figures 1 and 2 and Tables A2 and A3: migration, its elasticity and its costs."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spatialeq.housing.estimate import routes
from spatialeq.housing.estimate.calibration import Calibration, elasticity_by_window
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.experiments import scores
from spatialeq.housing.parameters import Parameters
from spatialeq.housing.settings import Span
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLACK, BLUE, GREY, RED, canvas

Reported = Mapping[str, tuple[float, float]]
"""The paper's estimate and standard error, by coefficient."""
NEXT_DECADE = 2000, 2010
_PAPER = ["Paper", "Paper's s.e."]


def show_distances(fitted: Calibration, sheet: Sheet) -> None:
    years, panel = fitted.choices.years, fitted.panel
    span, data = f"{years[0]:.0f}-{years[-1]:.0f}", panel.sel(year=years.astype(int))
    flows, people = data["flows"].sum("year").to_numpy(), data["population"].sum("year").to_numpy()
    pairs = panel["distance"].to_dataframe()
    with np.errstate(divide="ignore"):
        pairs["log_rate"] = np.log((flows + flows.T) / np.add.outer(people, people)).ravel()
    pairs["cost"] = fitted.economy.route_costs.to_numpy().ravel()
    pairs = pairs[(pairs["distance"] > 0) & np.isfinite(pairs).all(axis=1)]
    once = pairs.query("origin < destination").drop(columns="cost")
    figure = _draw_by_distance(once, "log_rate", "Log of the yearly migration rate")
    title = f"Migration between two states and their distance, {span}"
    note = "The rate is eq. 57's."
    sheet.figure("figure_1", figure, once, number="Figure 1", title=title, note=note)
    costs = pairs.drop(columns="log_rate")
    figure = _draw_by_distance(costs, "cost", "Cost of the route, ln α")
    title = f"Estimated route costs and distance, {span}"
    note = "Costs include the constant, and are at our σ."
    sheet.figure("figure_2", figure, costs, number="Figure 2", title=title, note=note)


def show_elasticity(
    fitted: Calibration, windows: list[Span], paper: Reported, sheet: Sheet
) -> None:
    choices = fitted.choices
    slopes = choices.table()
    elasticity, trend = slopes["estimate"]
    table = slopes.set_axis(["Estimate", "S.e.", "Jackknife s.e."], axis=1)
    table.loc["sigma"] = np.array([elasticity, *slopes.iloc[0, 1:]]) / elasticity**2
    table.loc["cost_growth", "Estimate"] = trend / elasticity
    labels = {"migration_elasticity": "1/σ", "cost_trend": "g/σ", "sigma": "σ", "cost_growth": "g"}
    note = (
        f"{choices.observations:,} route-years. g is the trend in migration costs. The jackknife "
        "drops one state at a time, with all its routes."
    )
    table = _beside(table, paper).rename(labels).rename_axis("Parameter")
    title = "The location choice regression"
    sheet.table("table_a2", table, number="Table A2", title=title, note=note)

    windows = list(dict.fromkeys([choices.window, *windows]))
    by_window = elasticity_by_window(fitted.panel, fitted, windows)
    title = "The migration elasticity in other windows"
    note = "Bars are 95% intervals: thin by the jackknife over states, thick classical."
    figure = _draw_windows(by_window, paper.get("migration_elasticity"))
    sheet.figure("windows", figure, by_window, title=title, note=note)
    sheet.table("windows", by_window, title=title)


def score_migration(fitted: Calibration, given: Parameters, sheet: Sheet) -> None:
    """`given` has the paper's migration elasticity, at which Table A3 is refitted."""
    panel, p, choices = fitted.panel, fitted.economy.parameters, fitted.choices
    values, ahead = scores.migration(panel, given, choices), Choices.of(panel, p, choices.window, 1)
    beside = f"With next year's incomes and rents it is {ahead.slopes()[0]:.2f}"
    if panel["observed"].sel(year=slice(*NEXT_DECADE)).sum() > 1:
        later = Choices.of(panel, p, NEXT_DECADE).slopes()[0]
        beside += f", and on {NEXT_DECADE[0]}-{NEXT_DECADE[1]} with the same year's {later:.2f}"
    error = choices.table()["jackknife"].iloc[0]
    beside += f"; a jackknife over states gives a s.e. of {error:.2f}."
    notes = {
        "elasticity": f"Flows lead wages in the 1990s. {beside}",
        "cost_r2": f"It rests on {len(routes.AMENITIES)} amenities and {len(routes.DISTANCES)} "
        "distances, where the paper has 26 and 10.",
    }
    for name in routes.DISTANCES | routes.AMENITIES:
        if (refit := f"refit_{name}") in values:
            notes[refit] = "Our regressors are fewer, and from other sources."
            notes[f"cost_{name}"] = (
                "Costs are divided by the elasticity, so this repeats its miss: at the paper's σ "
                f"it is {values[refit]:.2g}."
            )
    for name, value in values.items():
        sheet.score(f"housing.{name}", value, notes.get(name, ""))
    sheet.finding("housing.elasticity", own_estimates=values["elasticity"], beside=beside)


def show_route_costs(fitted: Calibration, given: Parameters, paper: Reported, sheet: Sheet) -> None:
    p = fitted.economy.parameters
    fit, refit = (
        scores.cost_regression(fitted.panel, each, fitted.choices)
        for each in (p, p.replace(migration_elasticity=given.migration_elasticity))
    )
    labels = routes.DISTANCES | {k: f"Difference: {v}" for k, v in routes.AMENITIES.items()}
    table = pd.DataFrame({"Estimate": fit.coefficients, "S.e.": fit.errors}).loc[list(labels)]
    table["Estimate at the paper's σ"], table["Its s.e."] = refit.coefficients, refit.errors
    table = _beside(table, paper).rename(labels)
    table.loc["R²", ["Estimate", "Estimate at the paper's σ"]] = fit.r2, refit.r2
    substitutes = (
        f"{len(routes.AMENITIES)} amenities and {len(routes.DISTANCES)} distances from USDA and "
        "NOAA data stand for the paper's 26 and 10; public goods, crime, air quality and "
        "ethnic composition are not at hand."
    )
    note = f"{fit.observations:,} routes. Differences are origin less destination. {substitutes}"
    sheet.lacks("Table A3", substitutes)
    title = "Route costs on distances and amenities"
    table = table.rename_axis("Regressor")
    sheet.table("table_a3", table, number="Table A3", title=title, note=note)


def _beside(table: pd.DataFrame, paper: Reported) -> pd.DataFrame:
    return table.join(pd.DataFrame.from_dict(dict(paper), orient="index", columns=_PAPER))


def _draw_by_distance(pairs: pd.DataFrame, column: str, label: str) -> Figure:
    figure, ax = canvas()
    miles = 1000 * pairs["distance"]
    ax.plot(miles, pairs[column], "o", ms=2, alpha=0.4, mew=0, color=BLUE)
    bins = pd.DataFrame({"x": miles, "y": pairs[column]}).groupby(pd.qcut(miles, 20), observed=True)
    ax.plot(*bins.mean().to_numpy().T, color=RED, label="Means in 20 bins")
    ax.set(xlabel="Miles between centres of population", ylabel=label)
    ax.legend()
    return figure


def _draw_windows(table: pd.DataFrame, paper: tuple[float, float] | None) -> Figure:
    figure, ax = canvas(height=3)
    for column, width in ("Jackknife s.e.", 1), ("S.e.", 3.5):
        bars = 1.96 * table[column]
        ax.errorbar(table.index, table["Elasticity"], bars, ls="", lw=width, color=BLUE)
    ax.plot(table.index, table["Elasticity"], "o", color=BLACK, zorder=3)
    ax.axhline(0, color=GREY, linewidth=0.5)
    if paper:
        ax.axhline(paper[0], color=RED, linewidth=1, ls="--", label="The paper, 1990-1999")
        ax.legend()
    ax.set(xlabel="Years of flows", ylabel="Migration elasticity, 1/σ")
    ax.margins(x=0.08)
    ax.tick_params(axis="x", labelsize=7)
    return figure
