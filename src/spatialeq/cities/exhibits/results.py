"""The model's results, on both calibrations side by side."""

import numpy as np
import pandas as pd

from spatialeq.cities.estimate.calibration import drift_bounds
from spatialeq.cities.estimate.city_types import fit_types, permanent_traits
from spatialeq.cities.estimate.resampling import ESTIMATED, STEEPEST, bands
from spatialeq.cities.exhibits import figures
from spatialeq.cities.experiments.cases import benchmark_parameters
from spatialeq.cities.model.summary import LABELS
from spatialeq.cities.parameters import Grid, Parameters
from spatialeq.cities.settings import TypeTable
from spatialeq.report.sheet import Sheet

CALIBRATIONS = "Published calibration", "Estimated calibration"
RESPONSES = {
    4: ("population", ["population"]),
    5: ("gross migration", ["arrival_rate", "departure_rate"]),
    6: ("employment", ["employment"]),
    7: ("wages", ["wage"]),
}


def show_results(
    projections: pd.DataFrame,
    summaries: list[pd.DataFrame],
    responses: list[pd.DataFrame],
    declines: list[pd.DataFrame],
    sheet: Sheet,
) -> None:
    _show_calibrations(_both(summaries), sheet)
    errors = {title: table["largest_euler_error"] for title, table in _both(summaries).items()}
    _show_responses(_both(responses), projections, errors, sheet)
    _check_responses(responses[0], projections, sheet)
    _show_decline(_both(declines), errors, sheet)


def _check_responses(model: pd.DataFrame, data: pd.DataFrame, sheet: Sheet) -> None:
    """Section 5.1's words on Figures 4 and 5, on the published calibration."""
    people = data.loc["population"]
    benchmark = (model.loc["Benchmark", "population"] - people["response"]) / people["error"]
    says = "The benchmark is much faster than the data, and far outside their bands."
    found = f"It lies at least {benchmark.min():.1f} standard errors above; the bands are 2."
    sheet.check("Figure 4", says, (benchmark > 2).all(), found)
    low = abs(model.loc["Low β", "population"] - people["response"]) / people["error"]
    found = f"Low β lies up to {low.max():.1f} standard errors from the data."
    sheet.check("Figure 4", "Low β lies well within the bands.", (low <= 2).all(), found)
    arrivals, departures = (data.loc[name] for name in ("arrival_rate", "departure_rate"))
    rise, fall = arrivals["response"].iloc[0], -departures["response"].iloc[0]
    found = f"arrivals rise by {rise:.2f} points, and departures fall by {fall:.2f}"
    says = "Arrivals rise by more than departures fall."
    sheet.check("Figure 5", says, rise > fall > 0, f"On impact the data's {found}.")
    for name, rows in ("arrivals", arrivals), ("departures", departures):
        faded = rows.index[rows["response"].abs() <= 2 * rows["error"]]
        when = "in no year" if faded.empty else f"by year {faded[0]}"
        found = f"The data's response of {name} is within two standard errors of zero {when}."
        sheet.check("Figure 5", f"The response of {name} is very persistent.", faded.empty, found)


def show_half_lives(points: dict[str, tuple[float, float]], sheet: Sheet) -> None:
    """`points` has each calibration's slope and half-life, the published one first."""
    table = pd.DataFrame.from_dict(points, orient="index", columns=["slope", "half_life"])
    figure = figures.draw_half_lives(table)
    title = "The half-life of population against the migration slope"
    note = (
        "Each point recalibrates the whole model at that slope, on the paper's years. As the "
        "slope nears 1, the cost of recruiting falls to zero (footnote 28)."
    )
    table = table.rename_axis("calibration")
    sheet.figure("half_life_by_slope", figure, table, title=title, note=note)


def _accuracy(errors: dict[str, pd.Series], cases: list[str]) -> str:
    """The largest Euler error of each case drawn."""
    parts = (
        f"{title.lower()}, "
        + ", ".join(f"{case} {x:.1e}" for case, x in each.items() if case in cases)
        for title, each in errors.items()
    )
    return f"Largest Euler errors: {'; '.join(parts)}."


def _both(tables: list[pd.DataFrame]) -> dict[str, pd.DataFrame]:
    return dict(zip(CALIBRATIONS, tables, strict=True))


def _stacked(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["calibration"])


def _show_calibrations(summaries: dict[str, pd.DataFrame], sheet: Sheet) -> None:
    for title, summary in summaries.items():
        sheet.table(
            title.lower().replace(" ", "_"),
            summary[list(LABELS)].rename(columns=LABELS).T.rename_axis("Quantity"),
            number="Section 4",
            title=f"{title}: parameters and steady states",
            note="Low β recalibrates at the lower end of the slope's 95% interval. No "
            "heterogeneity takes the moving cost from the model's moments. Higher H matches the "
            "data's population response on impact. These three use the search grid.",
        )
    published, estimated = summaries.values()
    ours, life = estimated.loc["Benchmark"], published.loc["Benchmark", "half_life"]
    note = "The non-linear solution, for a city whose TFP has no barrier or drift."
    sheet.score("cities.half_life", life, note, needs_data=False)
    note = (
        f"Our steeper slope of {ours['slope']:.2f} makes population more volatile, which takes a "
        f"stronger drift; the paper's parameters give {published.attrs['refitted_drift']:.4f}."
    )
    sheet.score("cities.drift", ours["tfp_drift"], note)
    sheet.finding("cities.half_life", paper_parameters=life, own_estimates=ours["half_life"])


def _show_responses(
    models: dict[str, pd.DataFrame], data: pd.DataFrame, errors: dict[str, pd.Series], sheet: Sheet
) -> None:
    def show(name: str, cases: list[str], variables: list[str], **labels: str) -> None:
        shown = {title: t[t.index.isin(cases, "case")][variables] for title, t in models.items()}
        observed = data.loc[variables].unstack("variable").drop(columns="observations")
        observed.columns = [f"data_{variable}_{what}" for what, variable in observed.columns]
        figure = figures.draw_responses(shown, data, variables)
        labels["note"] += f" {_accuracy(errors, cases)}"
        sheet.figure(name, figure, _stacked(shown).join(observed), **labels)

    note = (
        "A one-s.d. TFP innovation. Data: local projections with two standard errors, clustered "
        "by city; migration rates are net of eq. 1's city effect. Models: the mean over all cities."
    )
    cases = ["Benchmark", "Low β", "No heterogeneity", "Higher H"]
    for number, (subject, variables) in RESPONSES.items():
        title = f"The response of {subject} to a TFP shock"
        show(
            f"figure_{number}", cases, variables, number=f"Figure {number}", title=title, note=note
        )
    show(
        "barrier",
        ["Benchmark", "No barrier", "Linearised"],
        ["population"],
        title="What the barrier does to the response of population",
        note="Benchmark is the mean over the invariant distribution, as the data are a mean over "
        "cities. Near the barrier a gain in TFP fades, since the barrier would have lifted the "
        "city anyway. The other two lines are for a city with neither barrier nor drift.",
    )


def _show_decline(
    paths: dict[str, pd.DataFrame], errors: dict[str, pd.Series], sheet: Sheet
) -> None:
    published, estimated = paths.values()
    count, end = len(published.attrs["cities"]), published.iloc[-1]
    note = f"The {count} cities that lose most people relative to the mean city. "
    note += _accuracy(errors, list(published))
    figure, data = figures.draw_decline(paths), _stacked(paths)
    sheet.figure("figure_8", figure, data, number="Figure 8", title="Urban decline", note=note)
    actual, model = end["Population"], end["Benchmark"]
    sheet.score("cities.decline_tfp", end["TFP"])
    sheet.score("cities.decline_data", actual)
    sheet.score("cities.decline_model", model)
    target, default = "cities.decline_low_beta", CALIBRATIONS[0]
    options = {
        title: {target: 100 * (x["Low β"] / x["Population"] - 1).iloc[-1]}
        for title, x in paths.items()
    }
    sheet.choice("The calibration behind Low β", options, default=default, why="The paper's.")
    note = f"Our benchmark already falls {model / actual - 1:.0%} more than the data."
    sheet.score(target, options[default][target], note)
    ours = estimated["Benchmark"].iloc[-1]
    beside = f"The data fall by {-actual:.2f}, so the model overshoots, as in the paper."
    sheet.finding("cities.decline_model", paper_parameters=model, own_estimates=ours, beside=beside)


def show_types(
    panel: pd.DataFrame, summaries: list[pd.DataFrame], table: TypeTable, grid: Grid, sheet: Sheet
) -> None:
    cities, errors = {}, []
    for title, parameters in zip(CALIBRATIONS, map(benchmark_parameters, summaries), strict=True):
        traits = permanent_traits(panel, parameters)
        types = fit_types(traits, parameters, grid, table.nodes, table.checks)
        cities[title] = types.cities.join(panel.groupby("city")["name"].first())
        errors.append(types.errors)
    size, effect = map(max, zip(*errors, strict=True))
    sheet.figure(
        "city_types",
        figures.draw_types(cities),
        _stacked(cities),
        number="Section 3.4",
        title="The permanent types that give each city its size and its gross migration",
        note=f"Attractiveness is in utility, and zero for the mean person. {table.checks} cities "
        f"solved outright on each calibration miss their sizes by at most {size:.2%} and their "
        f"effects by at most {effect:.3f} points. {panel.attrs['migration']}",
    )


def _at_bound(estimates: pd.DataFrame, base: Parameters) -> int:
    drawn = (base.replace(**row) for row in estimates[list(ESTIMATED)].to_dict("records"))
    return sum(bool(np.isclose(p.tfp_drift, drift_bounds(p)).any()) for p in drawn)


def show_uncertainty(
    draws: list[pd.DataFrame],
    summary: pd.DataFrame,
    responses: pd.DataFrame,
    projections: pd.DataFrame,
    sheet: Sheet,
) -> None:
    drawn, base = pd.concat(draws), benchmark_parameters(summary)
    estimates = drawn.xs(0, level="year")[["slope", *ESTIMATED, "half_life"]]
    note = (
        f"{len(estimates)} resamples of whole cities, each estimated, calibrated and solved again. "
        f"{(estimates['slope'] > STEEPEST).sum()} had a slope above {STEEPEST}, where adjustment "
        "costs vanish, and were solved at that slope. In "
        f"{_at_bound(estimates, base)}, no admissible drift reached the data's s.d. of growth."
    )
    response, band = responses.loc["Benchmark"], bands(drawn[list(figures.AXES)])
    figure = figures.draw_bands(response, band, projections)
    title = "Responses to a TFP shock on the estimated calibration, with bootstrap bands"
    sheet.figure("response_bands", figure, band, title=title, note=note)
    table = {
        "Estimate": summary.loc["Benchmark", estimates.columns],
        "S.d.": estimates.std(),
        **{f"{share:.0%}": estimates.quantile(share) for share in (0.05, 0.5, 0.95)},
    }
    shown = pd.DataFrame(table).rename(index=LABELS).rename_axis("Quantity")
    sheet.table("bootstrap", shown, title="The estimated calibration's uncertainty", note=note)
