"""Convergence and shocks: Figures 3, 4, S.6.6 and S.6.7, and Table S.6.1."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.axes import Axes

from spatialeq.capital.data.groups import RUST_BELT, as_shares, frame, group_sums
from spatialeq.capital.data.panel import in_sample
from spatialeq.capital.estimate.regressions import fit_growth
from spatialeq.capital.exhibits import common
from spatialeq.capital.exhibits.common import long, marked
from spatialeq.capital.experiments import scores
from spatialeq.capital.experiments.scores import BASE_YEARS, GAP_YEARS
from spatialeq.capital.experiments.states import growth_by_state, population_gaps, predicted_shares
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLACK, PALETTE, RED, canvas

CONTROLS = {
    "log_population": "Log population",
    "log_intensity": "Log capital–labour ratio",
    "growth_rate": "Population growth in the next year",
}


def show_convergence(
    panel: xr.Dataset, parameters: Parameters, trend_years: int, step_years: int, sheet: Sheet
) -> None:
    years = sorted({*in_sample(panel).year.values[::step_years].tolist(), panel.attrs["last_year"]})
    _steady_shares(panel, years, parameters, trend_years, sheet)
    _transitions(panel, parameters, trend_years, sheet)
    _exact_gaps(panel, years, parameters, sheet)
    _predictions(panel, parameters, trend_years, sheet)


def _steady_shares(
    panel: xr.Dataset, years: list[int], parameters: Parameters, window: int, sheet: Sheet
) -> None:
    shares, period = as_shares(frame(in_sample(panel).population)), parameters.period_years
    steady, smooth = {}, window if window > 1 else period
    for span in 1, smooth:
        gaps = population_gaps(panel, years, parameters, "linear", span)
        steady[span] = group_sums(as_shares(shares.loc[years] * np.exp(-gaps)))
    actual = group_sums(shares)
    figure, axes = common.group_panels("Population share", panel)
    for group, ax in axes.items():
        ax.plot(actual[group], color=BLACK, label="Actual")
        label = f"Steady state, from {_years(smooth)} growth"
        ax.plot(steady[smooth][group], "--", color=RED, label=label)
        ax.plot(steady[1][group], color=RED, linewidth=0.5, label=f"From {_years(1)} growth")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    table = long(actual=actual, steady_state=steady[1], steady_state_smooth=steady[smooth])
    title = "Actual and implied steady-state population shares"
    note = "Eq. 26, with the latest growth of population and capital scaled to one period. "
    note += common.substitutes(panel)
    sheet.figure(
        "figure_3", figure, marked(table, panel), number="Figure 3", title=title, note=note
    )


def _transitions(panel: xr.Dataset, parameters: Parameters, window: int, sheet: Sheet) -> None:
    end = panel.attrs["last_year"] + 35
    actual = group_sums(as_shares(frame(in_sample(panel).population)))
    paths = {y: group_sums(predicted_shares(panel, y, end, parameters, window)) for y in BASE_YEARS}
    figure, axes = common.group_panels("Population share", panel)
    for group, ax in axes.items():
        ax.plot(actual[group], color=BLACK, label="Actual")
        for (year, path), colour in zip(paths.items(), PALETTE, strict=False):
            ax.plot(path[group], "--", color=colour, linewidth=1.2, label=f"From {year}")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=5)
    table = marked(long(actual=actual, **{f"from_{y}": path for y, path in paths.items()}), panel)
    title = "Population shares, and their paths with unchanged fundamentals"
    note = "Eq. 25: the distance from a dashed line to the solid one is due to later shocks. "
    note += common.substitutes(panel)
    sheet.figure("figure_4", figure, table, number="Figure 4", title=title, note=note)


def _exact_gaps(panel: xr.Dataset, years: list[int], parameters: Parameters, sheet: Sheet) -> None:
    gaps = 100 * population_gaps(panel, sorted({*years, *GAP_YEARS}), parameters, "nonlinear")
    figure, axes = common.group_panels("Log of actual over steady-state share, × 100", panel)
    common.draw_states(axes, gaps.loc[years], frame(panel.population))
    axes[RUST_BELT].legend(loc="lower left")
    table, title = marked(long(gap=gaps), panel), "Gaps of population shares from the steady state"
    note = f"By exact hat algebra, from growth over the last period. {common.substitutes(panel)}"
    sheet.figure("figure_s6_6", figure, table, number="Figure S.6.6", title=title, note=note)
    ahead = scores.gaps(panel, parameters, later=parameters.period_years)
    for name, gap in scores.gaps(panel, parameters).items():
        note = (
            "Compounded annual flows stand for the census's, and a gap carries recent growth "
            f"forward: a period later it is {ahead[name]:.0f}."
        )
        sheet.score(f"capital.{name}", gap, note)


def _predictions(panel: xr.Dataset, parameters: Parameters, window: int, sheet: Sheet) -> None:
    end = panel.attrs["last_year"]
    states = {year: growth_by_state(panel, year, parameters, window) for year in BASE_YEARS}
    figure, axes = canvas(1, 2, height=3.6)
    common.group_legend(figure)
    columns = {}
    for position, (year, table) in enumerate(states.items()):
        plain, controlled = fit_growth(table, weighted=True), fit_growth(table, list(CONTROLS))
        column: dict[str, float] = {}
        for name, label in {"predicted": "Predicted growth", **CONTROLS}.items():
            column[label] = controlled.coefficients[name]
            column[f"{label}, s.e."] = controlled.errors[name]
        column["R²"] = controlled.r2
        for label, fit in ("No controls", fit_growth(table)), ("No controls, weighted", plain):
            column |= {f"{label}: slope": fit.coefficients["predicted"], f"{label}: R²": fit.r2}
        columns[f"{year}–{end}"] = column

        if position < len(axes):
            _draw_prediction(axes[position], table, plain.coefficients, f"{year}–{end}")

    _score_predictions(panel, parameters, window, states, sheet)
    data = pd.concat(states, names=["base_year", "location"])
    title = "Actual growth in population shares, and that predicted by convergence"
    note = (
        f"Predicted from {_years(window)} growth. Circles and the fitted line are weighted "
        f"by initial population. {common.substitutes(panel, *BASE_YEARS[:2])}"
    )
    sheet.figure("figure_s6_7", figure, data, number="Figure S.6.7", title=title, note=note)
    fits = pd.DataFrame(columns).rename_axis(index="Base-year regressor")
    title = "The predictive power of convergence for population growth"
    note = f"{len(table)} states; robust standard errors. {common.substitutes(panel, *BASE_YEARS)}"
    sheet.table("table_s6_1", fits, number="Table S.6.1", title=title, note=note)


def _score_predictions(
    panel: xr.Dataset,
    parameters: Parameters,
    window: int,
    states: dict[int, pd.DataFrame],
    sheet: Sheet,
) -> None:
    other = 1 if window > 1 else parameters.period_years
    otherwise = scores.predictions(panel, parameters, other)
    literal = scores.predictions(panel, parameters, 1, weighted=False)
    naive = [
        f"{scores.naive_r2(panel, parameters, y, window):.2f} from {y}" for y in BASE_YEARS[:2]
    ]
    sheet.benchmark("Figure S.6.7", f"Past growth alone has an R² of {' and '.join(naive)}.")
    for name, value in scores.predictions(panel, parameters, window).items():
        year, regressor = int(name[-4:]), name[:-5].removeprefix("controlled_")
        note = f"It uses {_years(window)} growth; {_years(other)} gives {otherwise[name]:.2g}."
        own_error = None
        if regressor == "predicted_slope":
            own_error = fit_growth(states[year], weighted=True).errors["predicted"]
        if regressor in (*CONTROLS, "slope"):
            table = states[year]
            error = fit_growth(table, list(CONTROLS)).errors.rename({"predicted": "slope"})
            alike = table["predicted"].corr(table["growth_rate"])
            note = (
                f"Its standard error is {error[regressor]:.2g}, and the prediction correlates "
                f"{alike:.2f} with the control for growth; from {_years(other)} growth it is "
                f"{otherwise[name]:.2g}."
            )
        sheet.score(f"capital.{name}", value, note, error=own_error, literal=literal[name])


def _draw_prediction(ax: Axes, states: pd.DataFrame, line: pd.Series, title: str) -> None:
    common.label_states(ax, states["predicted"], states["actual"], 1500 * states["population"])
    ends = states["predicted"].agg(["min", "max"])
    ax.plot(ends, line["level"] + line["predicted"] * ends, color=BLACK, linewidth=1)
    title = f"{title}: slope {line['predicted']:.2f}"
    ax.set(title=title, xlabel="Predicted log growth", ylabel="Actual log growth")


def _years(count: int) -> str:
    return "one year's" if count == 1 else f"{count} years'"
