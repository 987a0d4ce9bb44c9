"""Solve the model of Davis, Fisher and Veracierto (2020), on your panel or on parameters alone.

--scenario announces paths of productivity for some cities.
Writes steady_state.csv and responses.csv; with a panel, also estimates.csv and projections.csv.
`--set` takes the names under `published` in config/cities.yaml, and overrides their estimates.
"""

import argparse
from dataclasses import replace
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.cities.data.user_panel import read_panel
from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.calibration import calibrate
from spatialeq.cities.estimate.resampling import STEEPEST, bands, bootstrap
from spatialeq.cities.exhibits import evidence, figures
from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.model.responses import average_response, impulse_response
from spatialeq.cities.model.summary import LABELS, summarise
from spatialeq.cities.parameters import COARSE, FINE, Parameters
from spatialeq.cities.solving import announced, as_result, city_places
from spatialeq.errors import ConfigError
from spatialeq.report.sheet import Sheet
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.result import Result

_FIGURE = "png", "pdf", "csv"
RESULTS = [
    *("steady_state.csv", "responses.csv", "tables/steady_state.csv", "tables/steady_state.tex"),
    *(f"figures/responses.{kind}" for kind in _FIGURE),
]
OPTIONAL_RESULTS = [
    *(f"{name}.csv" for name in ("estimates", "projections", "bootstrap", "bands")),
    *(
        f"figures/{name}.{kind}"
        for name in ("city_effects", "city_size", "slope")
        for kind in _FIGURE
    ),
]
MOST_YEARS, MOST_DRAWS = 1000, 10_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    columns = "city,year,population,arrivals,departures[,permits][,employment,wage]"
    add("--panel", type=Path, metavar="FILE", help=f"calibrate to a table of {columns}")
    add(
        "--years",
        type=int,
        metavar="N",
        help="of responses (default: 10, or 30 past a scenario's last date)",
    )
    add(
        "--permit-lead",
        type=int,
        choices=[-1, 0, 1],
        default=0,
        help="instrument a year's migration by the permits this many years later (default: 0)",
    )
    add("--ols", action="store_true", help="estimate the slope by OLS, even with permits")
    add("--bootstrap", type=int, default=0, metavar="N", help="resample cities N times, for bands")
    add("--seed", type=int, default=0, help="of the bootstrap (default: 0)")


def run(arguments: argparse.Namespace, overrides: dict[str, Any], sheet: Sheet) -> Result:
    _check(arguments)
    baseline = getattr(arguments, "baseline", Baseline())
    scenario, years = getattr(arguments, "scenario", None), arguments.years or 10
    parameters = Parameters.checked(baseline.parameters("cities") | overrides)
    tables: dict[str, pd.DataFrame] = {}
    notes = []
    panel: Any = read_panel(arguments.panel) if arguments.panel else None
    places = city_places(baseline, scenario, panel) if scenario else None
    if arguments.panel:
        lead = arguments.permit_lead if "permits" in panel and not arguments.ols else None
        fits = {lead: regressions.migration_slope(panel, lead) for lead in (None, lead)}
        slope = float(fits[lead].coefficients["net_rate"])
        parameters = calibrate(panel, parameters, slope=slope, fixed=overrides)
        tables["estimates"] = regressions.slope_table(panel, fits)
        notes.append(
            f"Migration costs are calibrated to the slope by {regressions.ESTIMATORS[lead]}."
        )
        if "wage" in panel:
            tfp = regressions.measure_productivity(panel, parameters)
            tables["projections"] = regressions.data_responses(panel, tfp, years - 1)
        notes.append(_what_the_panel_gave(panel))
    if arguments.bootstrap:
        draws = range(arguments.bootstrap)
        options = {"seed": arguments.seed, "years": years, "permit_lead": lead, "fixed": overrides}
        drawn = tables["bootstrap"] = bootstrap(panel, parameters, draws, **options)
        tables["bands"] = bands(drawn[list(figures.AXES)])
        if steep := int((drawn.xs(0, level="year")["slope"] > STEEPEST).sum()):
            notes.append(f"{steep} draws had a slope above {STEEPEST}, and were solved at it.")

    state = steady_state(parameters, FINE, steady_state(parameters, COARSE))
    summary = pd.Series(summarise(state), name="value").rename_axis("name")
    response = average_response(state.distribution, years)
    cities = {"average": response, "no_barrier": impulse_response(state.free_policy, years)}
    tables |= {"steady_state": summary.to_frame(), "responses": pd.concat(cities, names=["city"])}

    for name, table in tables.items():
        write_csv(table, arguments.out / f"{name}.csv")
    shown = summary.reindex(list(LABELS)).dropna().rename(LABELS).rename_axis("Quantity")
    sheet.table("steady_state", shown.to_frame("Value"), title="Steady state", note=" ".join(notes))
    figure = figures.draw_bands(response, tables.get("bands"), tables.get("projections"))
    sheet.figure("responses", figure, response, title="Responses to a one-s.d. TFP innovation")
    if arguments.panel:
        evidence.show_migration(panel, fits[lead], sheet, numbered=False)
    notes.append(
        f"Without the barrier, population's half-life is {summary['half_life']:.1f} years."
    )
    if scenario and places:
        result = announced(state, baseline, scenario, places, arguments.years)
        return replace(result, notes=[*notes, *result.notes])
    notes.append("The paths are responses to a one-s.d. TFP innovation.")
    unmapped = replace(baseline, files={k: v for k, v in baseline.files.items() if k != "map"})
    return as_result(state, cities, state.residual, Places.of(cities), unmapped, None, notes)


def _check(arguments: argparse.Namespace) -> None:
    if arguments.years is not None and not 1 <= arguments.years <= MOST_YEARS:
        raise ConfigError(f"--years must be from 1 to {MOST_YEARS:,}.")
    if not 0 <= arguments.bootstrap <= MOST_DRAWS or arguments.seed < 0:
        raise ConfigError(f"--bootstrap must be from 0 to {MOST_DRAWS:,}, and --seed 0 or more.")
    if arguments.bootstrap and not arguments.panel:
        raise ConfigError("--bootstrap resamples the cities of a panel: give one with --panel.")


def _what_the_panel_gave(panel: pd.DataFrame) -> str:
    if "wage" not in panel:
        return "Without wage and employment, TFP and labour supply are not estimated."
    growth_sd = regressions.population_growth_sd(panel)
    if pd.isna(growth_sd):
        return "Without ten years of population growth, the drift of TFP is not estimated."
    return f"The drift aims at the panel's s.d. of ten-year population growth, {growth_sd:.3f}."
