"""Responses to shocks: welfare (Figure 8), Michigan and Arizona (S.6.11 to S.6.13), California."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from spatialeq.capital.data.panel import BASE_YEAR, economy_in, fundamentals_in
from spatialeq.capital.exhibits import common
from spatialeq.capital.exhibits.common import long
from spatialeq.capital.exhibits.drawing import bundle
from spatialeq.capital.experiments import scores
from spatialeq.capital.experiments.scores import SHOCK_YEAR
from spatialeq.capital.experiments.states import relative_changes
from spatialeq.capital.experiments.welfare import split_welfare
from spatialeq.capital.model.levels import steady_state
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Model
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLACK, BLUE, GREY, canvas

SLOW = 10
"""How many of the slowest components are shown apart."""
RESPONSES = {
    "michigan_population": ("", "MI", "Michigan", "productivity", "population"),
    "figure_s6_11": ("Figure S.6.11", "MI", "Michigan", "productivity", "capital"),
    "figure_s6_12": ("Figure S.6.12", "AZ", "Arizona", "amenity", "population"),
    "figure_s6_13": ("Figure S.6.13", "AZ", "Arizona", "amenity", "capital"),
}


def show_welfare(panel: xr.Dataset, parameters: Parameters, sheet: Sheet) -> None:
    end = panel.attrs["last_year"]
    shock = Shock(productivity=relative_changes(panel, BASE_YEAR, end, parameters)["productivity"])
    model = Model(economy_in(panel, BASE_YEAR, parameters))
    first = model.path(shock, 1).sel(period=0, drop=True).to_dataframe()
    table = first[["flow_utility", "value", "worker_welfare", "landlord_welfare"]].assign(
        steady_state_value=model.long_run(shock).value.to_series()
    )
    table -= table.mean()
    figure, axes = canvas(1, 3, height=3.0, sharey=True)
    panels = (
        ("value", "(a) Workers, at once", "Change in expected value"),
        ("steady_state_value", "(b) Workers, in the long run", "Change in expected value"),
        ("landlord_welfare", "(c) Landlords", "Equivalent log consumption"),
    )
    for ax, (name, title, label) in zip(axes, panels, strict=True):
        common.label_states(ax, table[name], table["flow_utility"])
        ax.set(title=title, xlabel=label)
    axes[0].set_ylabel("Change in workers' first flow utility")
    common.group_legend(figure)
    title = f"The welfare effects of the productivity changes of {BASE_YEAR}–{end}"
    note = "All changes are relative to the mean across states. Panel (c) is not in the paper. "
    note += common.substitutes(panel, BASE_YEAR, end)
    sheet.figure("figure_8", figure, table, number="Figure 8", title=title, note=note)
    at_once = table["flow_utility"].corr(table["value"])
    at_last = table["flow_utility"].corr(table["steady_state_value"])
    sheet.check(
        "Figure 8",
        "Flow utility is much more strongly correlated with the value at once than in the long "
        "run.",
        at_once - at_last > 0.1,
        f"The correlations are {at_once:.2f} and {at_last:.2f}; we ask for a gap of 0.1.",
    )
    _show_split(Model(model.steady_state()), shock, f"{BASE_YEAR}–{end}", sheet)


def _show_split(model: Model, shock: Shock, years: str, sheet: Sheet) -> None:
    mean, relative = split_welfare(model, shock)
    solved = model.path(shock, 1)["worker_welfare"].to_series()
    gap = (relative + mean.sum() - solved).abs().max()
    labels = {"direct": "Mean: direct effect", "labour": "Mean: through labour"}
    labels["capital"] = "Mean: through capital"
    parts = pd.concat([mean.rename(labels), relative.add_prefix("Relative to the mean: ")])
    sheet.table(
        "welfare_split",
        (100 * parts).rename_axis("Part").to_frame("Lasting change in consumption, log × 100"),
        number="Proposition S.3",
        title=f"Workers' welfare after the productivity changes of {years}, in its parts",
        note=f"From the steady state that {BASE_YEAR} heads for. The changes have a mean of zero "
        "across states, and are in force from period 0.",
    )
    says = "First-period migration and the transition matrix give each location's welfare."
    found = f"The formulas lie within {gap:.0e} of the solved path; we ask for 1e-05."
    sheet.check("Proposition S.3", says, gap < 1e-5, found)


def show_impulses(
    panel: xr.Dataset, parameters: Parameters, reported: Mapping[str, float], sheet: Sheet
) -> None:
    """`reported` has the paper's shocks by kind, as shares. Its figures are drawn at those too."""
    end = panel.attrs["last_year"]
    before, after = (
        scores.shocks(panel, parameters, SHOCK_YEAR + shift)["michigan_productivity"]
        for shift in (-5, 5)
    )
    notes = {
        "michigan_productivity": "One year's output is read as productivity, so the first year "
        f"matters: from five years earlier it is {before:.0f}, and from five later {after:.0f}.",
        "arizona_amenity": common.AMENITIES,
    }
    for name, change in scores.shocks(panel, parameters).items():
        sheet.score(f"capital.{name}", change, notes[name])

    changes = relative_changes(panel, SHOCK_YEAR, end, parameters)
    model = Model(steady_state(fundamentals_in(panel, SHOCK_YEAR, parameters), parameters).economy)
    for name, (number, state, place, kind, variable) in RESPONSES.items():
        sizes = {name: (changes[kind][state], f"our inversion's change over {SHOCK_YEAR}–{end}")}
        if number and kind in reported:
            sizes[f"{name}_reported"] = np.log1p(reported[kind]), "the paper's"
        neighbours = panel.adjacent.sel(origin=state).to_series().drop(state)
        for file, (size, whose) in sizes.items():
            parts = _parts(model, Shock(**{kind: {state: size}}), variable)
            figure = _draw_parts(parts, state, place, neighbours)
            title = f"The response of {variable} to {place}'s {kind}, {np.expm1(size):+.0%}"
            note = (
                f"The shock is {whose}, and the start is the steady state of {SHOCK_YEAR}'s "
                "fundamentals. The dashed lines sum to the solid (eq. 29)."
            )
            sheet.figure(file, figure, long(**parts), number=number, title=title, note=note)
        if number:  # The response is linear, so the direction is the same at either size.
            _check_neighbours(number, kind, parts["total"] / size, state, neighbours, sheet)


def _check_neighbours(
    number: str, kind: str, response: pd.DataFrame, state: str, neighbours: pd.Series, sheet: Sheet
) -> None:
    """`response` is that to a unit rise, in per cent."""
    change = response.drop(columns=state) / 100 * (-1 if kind == "productivity" else 1)
    near, far = (change.loc[:, mask].mean(axis=1) for mask in (neighbours, ~neighbours))
    # Capital answers an amenity only after people have moved.
    first, last = near.index[near.abs() > 1e-10][0], near.index[-1]
    found = (
        f"For each 1% of the shock, neighbours move by {near[first]:+.2g}% after {first} years and "
        f"{near[last]:+.2g}% after {last}, and other states by {far[first]:+.2g}% and "
        f"{far[last]:+.2g}%."
    )
    if kind == "productivity":
        falls_below = (change.loc[last, neighbours] < 0).any()
        statements = {
            "Neighbours' capital rises at first.": near[first] > 0,
            "It then declines, and can fall below its initial level.": falls_below,
        }
    else:
        statements = {
            "Neighbours at first lose more than other states.": near[first] < min(far[first], 0),
            "In the end they still lose, but less.": far[last] < near[last] < 0,
        }
    for says, holds in statements.items():
        sheet.check(number, says, holds, found)


def _parts(model: Model, shock: Shock, variable: str) -> dict[str, pd.DataFrame]:
    period, regions = model.economy.parameters.period_years, model.economy.regions
    years = pd.RangeIndex(0, 201, period, name="years")
    parts = {}
    components = {"total": slice(None), "fast": slice(SLOW, None), "slow": slice(SLOW)}
    for name, roots in components.items():
        states = model.spectrum.contribution(model.first_step(shock), len(years) - 1, roots)
        block = np.hsplit(states, 2)[variable == "capital"]
        parts[name] = pd.DataFrame(100 * block, years, pd.Index(regions, name="location"))
    return parts


def _draw_parts(
    parts: dict[str, pd.DataFrame], state: str, place: str, neighbours: pd.Series
) -> Figure:
    figure, axes = canvas(3, 2, height=6.6, sharex=True, sharey="col")
    titles = "all components", f"all but the {SLOW} slowest", f"the {SLOW} slowest"
    near, far = neighbours.index[neighbours], neighbours.index[~neighbours]
    total = parts["total"]
    for (own, others), part, title in zip(axes, parts.values(), titles, strict=True):
        own.plot(total[state], color=BLACK)
        bundle(others, total[far], color=GREY, linewidth=0.4, label="Other states")
        bundle(others, total[near], color=BLUE, linewidth=1, label="Neighbours")
        if part is not total:
            own.plot(part[state], "--", color=BLACK, label="The part due to these components")
            bundle(others, part[near], "--", color=BLUE, linewidth=1)
        own.set_title(f"{place}: {title}")
        others.set_title(f"Other states: {title}")
    own.locator_params(axis="x", nbins=4)
    handles = [h for ax in axes[-1] for h in ax.get_legend_handles_labels()[0]]
    figure.legend(handles=handles[::-1], loc="outside upper center", ncols=3)
    figure.supylabel("Log deviation × 100", fontsize=9)
    figure.supxlabel("Years", fontsize=9)
    return figure
