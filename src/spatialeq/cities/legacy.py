"""The flags and files that releases 0.1 and 0.2 gave `solve cities`. They are frozen."""

from types import SimpleNamespace

import pandas as pd

from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.resampling import STEEPEST, bands, bootstrap
from spatialeq.cities.exhibits import evidence, figures
from spatialeq.cities.model.equilibrium import SteadyState
from spatialeq.cities.model.responses import average_response, impulse_response
from spatialeq.cities.model.summary import LABELS, summarise
from spatialeq.report.sheet import Sheet, figure_files
from spatialeq.report.tables import write_csv
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import Setup
from spatialeq.toolkit.spec import Option

_BOOTSTRAP = "resample the cities so many times, for bands.csv"
OPTIONS = [
    Option("bootstrap", _BOOTSTRAP, default=0, within=(0, 10_000)),
    Option("seed", "of the bootstrap", default=0, within=(0, 2**64)),
]
FILES = ["steady_state.csv", "responses.csv", "tables/steady_state.csv", "tables/steady_state.tex"]
FILES += figure_files("responses")
OPTIONAL_FILES = [f"{name}.csv" for name in ("estimates", "projections", "bootstrap", "bands")]
OPTIONAL_FILES += figure_files("city_effects", "city_size", "slope")


def permit_lead(panel: pd.DataFrame, options: SimpleNamespace) -> int | None:
    """The year of the permits that instrument migration; None for OLS."""
    return options.permit_lead if "permits" in panel and not options.ols else None


def responses(state: SteadyState, years: int | None) -> dict[str, pd.DataFrame]:
    """To a TFP innovation of one s.d., for the average city and for one without the barrier."""
    return {
        "average": average_response(state.distribution, years or 10),
        "no_barrier": impulse_response(state.free_policy, years or 10),
    }


def write(setup: Setup, result: Result, sheet: Sheet) -> None:
    """The steady state and its responses; with a panel, also the estimates and any bootstrap."""
    state, panel, options = setup.economy, setup.observed.data, setup.options
    years, notes, cities = options.years or 10, list(setup.notes), responses(state, options.years)
    summary = pd.Series(summarise(state), name="value").rename_axis("name")
    tables = {"steady_state": summary.to_frame(), "responses": pd.concat(cities, names=["city"])}
    if panel is not None:
        lead = permit_lead(panel, options)
        fits = {each: regressions.migration_slope(panel, each) for each in (None, lead)}
        tables["estimates"] = regressions.slope_table(panel, fits)
        if "wage" in panel:
            tfp = regressions.measure_productivity(panel, state.parameters)
            tables["projections"] = regressions.data_responses(panel, tfp, years - 1)
    if options.bootstrap:
        how = {"seed": options.seed, "years": years, "permit_lead": lead, "fixed": setup.overrides}
        drawn = bootstrap(panel, state.parameters, range(options.bootstrap), **how)
        tables["bootstrap"] = drawn
        tables["bands"] = bands(drawn[list(figures.AXES)])
        if steep := int((drawn.xs(0, level="year")["slope"] > STEEPEST).sum()):
            notes.append(f"{steep} draws had a slope above {STEEPEST}, and were solved at it.")
    for name, table in tables.items():
        write_csv(table, sheet.folder / f"{name}.csv")
    shown = summary.reindex(list(LABELS)).dropna().rename(LABELS).rename_axis("Quantity")
    sheet.table("steady_state", shown.to_frame("Value"), title="Steady state", note=" ".join(notes))
    figure = figures.draw_bands(cities["average"], tables.get("bands"), tables.get("projections"))
    title = "Responses to a one-s.d. TFP innovation"
    sheet.figure("responses", figure, cities["average"], title=title)
    if panel is not None:
        evidence.show_migration(panel, fits[lead], sheet, numbered=False)
