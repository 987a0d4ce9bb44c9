"""The inversion and the non-linear model: Figures 10, 11, S.6.5, S.6.16 and S.6.17."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data.groups import frame, group_means
from spatialeq.capital.data.panel import REFERENCE_YEAR, fundamentals_in, in_sample
from spatialeq.capital.exhibits import common
from spatialeq.capital.exhibits.common import AMENITIES, long
from spatialeq.capital.exhibits.drawing import bundle
from spatialeq.capital.experiments import scores
from spatialeq.capital.experiments.scores import DECADE
from spatialeq.capital.experiments.states import relative_changes, resting_economy
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Model
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLUE, RED, canvas


def show_fundamentals(
    panel: xr.Dataset, parameters: Parameters, step_years: int, sheet: Sheet
) -> None:
    changes, note = relative_changes(panel, *DECADE, parameters), common.substitutes(panel, *DECADE)
    figure, axes = canvas(1, 2, height=3.0)
    for ax, name, letter in zip(axes, changes, "ab", strict=True):
        ax.hist(np.exp(changes[name]), bins=16, color=BLUE)
        ax.set(title=f"({letter}) {name.capitalize()}", ylabel="States")
        ax.set_xlabel(f"Level in {DECADE[1]} over that in {DECADE[0]}")
        ax.yaxis.get_major_locator().set_params(integer=True)
    number = "Figure 10 and Figure S.6.15"
    title = f"Relative productivity and amenity shocks, {DECADE[0]}–{DECADE[1]}"
    means = f"Geometric means are 1. {AMENITIES} {note}"
    sheet.figure("figure_10", figure, np.exp(changes), number=number, title=title, note=means)
    for name, values in (100 * np.expm1(changes)).items():
        sheet.check(
            number,
            f"Changes in {name} run from about −30% to 30%.",
            20 <= values.abs().max() <= 50,
            f"Ours in {name} run from {values.min():+.0f}% to {values.max():+.0f}%; we ask that "
            "the largest lie between 20% and the working paper's 50%.",
        )
    _linear_against_exact(panel, changes["productivity"], parameters, note, sheet)
    _by_group(panel, parameters, step_years, sheet)
    _frictions(panel, parameters, sheet)


def _linear_against_exact(
    panel: xr.Dataset, productivity: pd.Series, parameters: Parameters, note: str, sheet: Sheet
) -> None:
    start = resting_economy(panel, DECADE[0], parameters)
    model, shock = Model(start), Shock(productivity=productivity)
    periods = 150 // parameters.period_years
    paths = {
        m: model.path(shock, periods, m).swap_dims(period="years") for m in ("nonlinear", "linear")
    }
    shares = pd.Series(start.population, pd.Index(start.regions, name="location"))
    rental = start.rental_weight / parameters.discount_factor
    relative = {method: np.exp(frame(path.population)) for method, path in paths.items()}
    rentals = {method: rental * np.exp(frame(path.real_rental)) for method, path in paths.items()}
    note = (
        f"After the productivity changes of {DECADE[0]}–{DECADE[1]}, from the steady state that "
        f"hat algebra gives from {DECADE[0]}, with {shares.max():.0%} of people in "
        f"{shares.idxmax()}. The paper starts from inverted fundamentals; ours would make one "
        f"year's swing in amenities permanent. {note}"
    )

    figure, axes = canvas(1, 2, height=3.4)
    _both(axes[0], {m: table * shares for m, table in relative.items()}, "(a) Population share")
    axes[0].set_yscale("log")
    axes[0].yaxis.set_major_formatter("{x:g}")
    axes[0].minorticks_off()
    _both(axes[1], relative, "(b) Relative to the initial steady state")
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    table = long(**relative).join(shares.rename("initial_share"), on="location")
    title = "Linear and non-linear paths of population"
    number = "Figure 11 and Figure S.6.14"
    sheet.figure("figure_11", figure, table, number=number, title=title, note=note)

    figure, ax = canvas(height=3.4)
    _both(ax, rentals, "")
    ax.set_ylabel("Real rental rate for one period, r/p")
    ax.legend()
    table, title = long(**rentals), "The real rental rate along the transition"
    sheet.figure("figure_s6_5", figure, table, number="Figure S.6.5", title=title, note=note)

    for name, value in scores.accuracy(panel, parameters, start).items():
        sheet.score(f"capital.{name}", value)


def _both(ax: Any, tables: dict[str, pd.DataFrame], title: str) -> None:
    bundle(ax, tables["nonlinear"], color=BLUE, linewidth=0.9, label="Non-linear")
    bundle(ax, tables["linear"], "--", color=RED, linewidth=0.7, label="Linear")
    ax.set(title=title, xlabel="Years")


def _by_group(panel: xr.Dataset, parameters: Parameters, step: int, sheet: Sheet) -> None:
    years = in_sample(panel).year[::step]
    levels = xr.concat([fundamentals_in(panel, int(year), parameters) for year in years], years)
    people = frame(panel.population)
    means = {n: group_means(frame(levels[n]), people) for n in ("productivity", "amenity")}
    figure, axes = canvas(1, 2, height=3.2)
    for ax, (name, table), letter in zip(axes, means.items(), "ab", strict=True):
        common.shade(ax, panel)
        for group, colour in common.COLOURS.items():
            ax.plot(table[group], color=colour)
        ax.set(title=f"({letter}) {name.capitalize()}", xlabel="Year")
    axes[0].set_ylabel("Relative to the states' geometric mean")
    common.group_legend(figure)
    table, title = common.marked(long(**means), panel), "Relative productivity and amenities"
    note = f"Means weighted by population. {AMENITIES} {common.substitutes(panel)}"
    sheet.figure("figure_s6_16", figure, table, number="Figure S.6.16", title=title, note=note)


def _frictions(panel: xr.Dataset, parameters: Parameters, sheet: Sheet) -> None:
    costs = fundamentals_in(panel, REFERENCE_YEAR, parameters)[["trade_cost", "migration_cost"]]
    pairs = costs.assign(distance=panel.distance).to_dataframe().query("origin < destination")
    logs = np.log(pairs[np.isfinite(pairs).all(axis=1)]).add_prefix("log_")
    figure, axes = canvas(1, 2, height=3.2)
    for ax, kind, letter in zip(axes, ("trade", "migration"), "ab", strict=True):
        common.scatter_with_fit(ax, logs["log_distance"], logs[f"log_{kind}_cost"])
        ax.set_title(f"({letter}) {kind.capitalize()}")
        ax.set(xlabel="Log distance, km", ylabel="Log cost")
    title = f"Trade and migration costs against distance, {REFERENCE_YEAR}"
    note = common.substitutes(panel, REFERENCE_YEAR)
    sheet.figure("figure_s6_17", figure, logs, number="Figure S.6.17", title=title, note=note)
