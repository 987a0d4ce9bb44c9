"""The speed of convergence: Figures 5, 6, S.6.8 and S.6.10, and how it varies."""

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.colors import LinearSegmentedColormap

from spatialeq.capital.data.panel import REFERENCE_YEAR, economy_in, in_sample
from spatialeq.capital.exhibits import common, drawing
from spatialeq.capital.exhibits.network import show_network
from spatialeq.capital.experiments import scores
from spatialeq.capital.experiments.states import sweep
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.solution import Model
from spatialeq.capital.model.spectrum import half_lives, ranked, slopes
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLACK, BLUE, RED, canvas

NAMES = {
    "intertemporal_elasticity": "Intertemporal elasticity ψ",
    "migration_elasticity": "Migration elasticity β/ρ",
    "annual_discount_factor": "Annual discount factor",
    "annual_depreciation": "Annual depreciation",
    "labour_share": "Labour share μ",
    "trade_elasticity": "Trade elasticity θ",
    "tradable_share": "Tradable share γ",
}
_FARTHEST_YEAR = 1975


def show_spectrum(panel: xr.Dataset, parameters: Parameters, step_years: int, sheet: Sheet) -> None:
    model = Model(economy_in(panel, REFERENCE_YEAR, parameters))
    note = common.substitutes(panel, REFERENCE_YEAR)
    roots = model.spectrum.table()
    figure, number = drawing.draw_spectrum(roots), "Figure 5 and Figure S.6.9"
    title = f"Half-lives of convergence to the steady state, {REFERENCE_YEAR}"
    both = f"Panel (b) is Figure S.6.9. {note}"
    sheet.figure("figure_5", figure, roots, number=number, title=title, note=both)
    remark = f"The paper gives no tradable share; ours is {parameters.tradable_share:g}."
    for name, years in scores.half_lives(panel, parameters).items():
        sheet.score(f"capital.{name}", years, remark)
    _eigenshocks(model, note, sheet)
    _observed_against_steady(panel, parameters, sheet)
    _over_time(panel, parameters, step_years, sheet)
    show_network(panel, parameters, sheet)


def show_sweeps(
    panel: xr.Dataset,
    parameters: Parameters,
    ranges: dict[str, tuple[float, float]],
    points: int,
    sheet: Sheet,
) -> None:
    economy = economy_in(panel, REFERENCE_YEAR, parameters)
    lives, note = sweep(economy, ranges, points), common.substitutes(panel, REFERENCE_YEAR)
    rows = -(-len(ranges) // 3)
    (by_rank, left), (by_value, right) = (canvas(rows, 3, squeeze=False) for _ in range(2))
    colours = LinearSegmentedColormap.from_list("range", [BLUE, RED])(np.linspace(0, 1, points))
    summary = lives.groupby(["parameter", "value"], sort=False)["half_life_years"]
    summary = summary.agg(longest="max", mean="mean", shortest="min")
    for name, ax, other in zip(ranges, left.flat, right.flat, strict=False):
        runs = lives[lives["parameter"] == name].groupby("value", sort=False)
        for i, (value, run) in enumerate(runs):
            is_end = i in (0, points - 1)
            look = {"linewidth": 1.4, "label": f"{value:.3g}"} if is_end else {"linewidth": 0.5}
            ax.plot(run["component"], run["half_life_years"], color=colours[i], **look)
        if name == "labour_share":
            ax.plot(_without_capital(economy), ":", color=BLACK, label="No capital")
        ax.set(title=NAMES[name], xlabel="Rank of the eigen-shock", ylim=(0, None))
        ax.legend()
        for column, style in zip(summary, ("--", "-", ":"), strict=True):
            other.plot(summary[column][name], style, color=BLUE, label=column.capitalize())
        other.axvline(getattr(parameters, name), color=RED, linewidth=0.7, label="Baseline")
        other.set(xlabel=NAMES[name], ylim=(0, None))
    for figure, axes in (by_rank, left), (by_value, right):
        figure.supylabel("Half-life, years", fontsize=9)
        for spare in axes.flat[len(ranges) :]:
            spare.remove()
    by_value.legend(*other.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    title = "Half-lives for other parameter values"
    remark = f"The ranges are ours. β/ρ stays fixed as the discount factor varies. {note}"
    sheet.figure("figure_6", by_rank, lives, number="Figure 6", title=title, note=remark)
    if "migration_elasticity" in ranges:
        slowest = summary["longest"]["migration_elasticity"]
        (low, high), (slow, fast) = slowest.index[[0, -1]], slowest.iloc[[0, -1]]
        found = (
            f"The longest half-life is {slow:.0f} years at β/ρ = {low:.2g}, and {fast:.0f} at "
            f"{high:.2g}."
        )
        sheet.check("Figure 6", "Less responsive workers slow convergence.", slow > fast, found)
    title = "How the half-lives move with each parameter"
    sheet.figure("half_life_ranges", by_value, summary, title=title, note=note)


def _without_capital(economy: Economy) -> pd.Series:
    """As μ → 1 capital stops affecting workers, whose block of P then has its own roots."""
    size = len(economy.markets)
    limit = Model(economy.with_parameters(labour_share=1 - 1e-9))
    roots = np.linalg.eigvals(limit.transition[:size, :size])
    years = half_lives(roots[ranked(roots)], economy.parameters.period_years)
    return pd.Series(years, range(1, len(years) + 1))


def _eigenshocks(model: Model, note: str, sheet: Sheet) -> None:
    shocks = np.vsplit(model.spectrum.eigenshocks(model.impact.to_numpy()), 2)
    productivity, amenity = (shock - shock.mean(axis=0) for shock in shocks)
    both = {
        "productivity_on_amenity": slopes(productivity, amenity),
        "amenity_on_productivity": slopes(amenity, productivity),
    }
    table = model.spectrum.table()[["half_life_years"]].assign(**both)
    # The root of aggregate capital has a common productivity shock, and so no slope.
    table.loc[np.abs(amenity).max(axis=0) < 1e-8, list(both)] = np.nan
    figure, axes = canvas(1, 2, height=3.2)
    titles = "(a) As the text says", "(b) The other way round"
    for ax, name, title in zip(axes, both, titles, strict=True):
        drawing.against_slope(ax, table[name], table["half_life_years"])
        ax.set(title=title, xlabel=f"Slope of {name.replace('_', ' ')} shocks")
    title = f"Half-lives and the make-up of the eigen-shocks, {REFERENCE_YEAR}"
    sheet.figure("figure_s6_10", figure, table, number="Figure S.6.10", title=title, note=note)
    named, reverse = (table[name].corr(table["half_life_years"]) for name in both)
    sheet.check(
        "Figure S.6.10",
        "Half-lives have a strong, positive relation to the slope of productivity on amenities.",
        named > 0.5,
        f"The correlation is {named:.2f}, where we ask for 0.5; with the regression reversed it is "
        f"{reverse:.2f}.",
    )


def _observed_against_steady(panel: xr.Dataset, parameters: Parameters, sheet: Sheet) -> None:
    model = Model(economy_in(panel, _FARTHEST_YEAR, parameters))
    steady = Model(model.steady_state())
    table = pd.DataFrame({"observed": model.half_lives, "steady_state": steady.half_lives})
    figure, ax = canvas(height=3.2)
    ax.plot(table["observed"], color=BLACK, label="Observed matrices")
    ax.plot(table["steady_state"], "--", color=RED, label="Steady-state matrices")
    ax.set(xlabel="Rank of the eigen-shock", ylabel="Half-life, years", ylim=(0, None))
    ax.legend()
    title = f"Half-lives from observed and from steady-state matrices, {_FARTHEST_YEAR}"
    note = f"The means are {table['observed'].mean():.1f} and {table['steady_state'].mean():.1f} "
    note += f"years. {common.substitutes(panel, _FARTHEST_YEAR)}"
    sheet.figure("figure_s6_8", figure, table, number="Figure S.6.8", title=title, note=note)
    longest = table.iloc[0]
    sheet.check(
        "Figure S.6.8",
        "The two lines are barely distinguishable.",
        (table["observed"] / table["steady_state"] - 1).abs().max() < 0.1,
        f"The longest half-lives are {longest['observed']:.0f} and {longest['steady_state']:.0f} "
        "years; we ask for no gap above a tenth.",
    )


def _over_time(panel: xr.Dataset, parameters: Parameters, step: int, sheet: Sheet) -> None:
    years = in_sample(panel).year.values[::step]
    lives = {year: Model(economy_in(panel, year, parameters)).half_lives for year in years}
    table = pd.DataFrame(lives).agg(["max", "mean"]).T.rename_axis("year")
    figure, ax = canvas(height=3.0)
    common.shade(ax, panel)
    ax.plot(table["max"], "--", color=BLUE, label="Longest")
    ax.plot(table["mean"], color=BLUE, label="Mean")
    ax.set(xlabel="Year", ylabel="Half-life, years", ylim=(0, None))
    ax.legend(loc="lower right", ncols=2)
    data, title = common.marked(table.reset_index(), panel), "Half-lives by year (Section 5.5)"
    sheet.figure("half_lives_by_year", figure, data, title=title, note=common.substitutes(panel))
