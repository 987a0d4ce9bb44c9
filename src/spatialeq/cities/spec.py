"""What `cities` takes and gives, for `spatialeq solve cities` and for `solve_scenario`."""

import warnings
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.cities import legacy
from spatialeq.cities.data.user_panel import read_panel
from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.calibration import calibrate
from spatialeq.cities.model.equilibrium import SteadyState, steady_state
from spatialeq.cities.model.foresight import foreseen_response, held_response
from spatialeq.cities.model.summary import summarise
from spatialeq.cities.parameters import COARSE, FINE, Parameters
from spatialeq.errors import ConfigError, InputError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.discounting import discount_weights
from spatialeq.toolkit.changes import Changes
from spatialeq.toolkit.climate.extension import Warming
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import Setup, solve
from spatialeq.toolkit.spec import (
    LOG_POINTS,
    Input,
    ModelSpec,
    Observed,
    Option,
    Output,
    Solution,
    Variable,
    baseline_level,
)

YEARS_AFTER, SMALL_SHARE = 30, 0.1


def solve_scenario(
    baseline: Any, scenario: Any = None, years: int | None = None, **settings: Any
) -> Result:
    """Announced paths of TFP for some cities. The model insures everyone: a city has no welfare.

    Parameters
    ----------
    baseline : Baseline or SteadyState
        A baseline, whose `panel`, if it has one, sets the parameters; or a steady state.
    scenario : path, DataFrame or Scenario, optional
        Without one, the result is the response to a TFP innovation of one standard deviation.
    years : int, optional
        The years shown: by default 30 past the scenario's last date, or 10.
    **settings
        `extensions`; and the files, options and parameters of `spatialeq solve cities`, such as
        `panel`, `ols` or `recruiting_cost`.

    Returns
    -------
    Result
        In log points, and rates in percentage points. `details` is the `SteadyState`.

    Examples
    --------
    >>> from spatialeq.cities import COARSE, PUBLISHED, steady_state
    >>> scenario = pd.DataFrame({"variable": ["productivity"], "location": "Avon", "value": 0.02})
    >>> result = solve_scenario(steady_state(PUBLISHED, COARSE), scenario)
    >>> bool(result.table().loc["Avon", "population"] > 0)
    True
    """
    return solve(SPEC, baseline, scenario, years=years, **settings)


def _read(setup: Setup) -> Observed:
    """The cities are the panel's, or else those of the places, or else those that are named."""
    panel, files = setup.input("panel"), setup.baseline.files
    if setup.options.bootstrap and panel is None:
        raise ConfigError("--bootstrap resamples the cities of a panel: give one with --panel.")
    if not setup.scenario:
        if setup.options.hold:
            raise ConfigError("--hold needs a --scenario.")
        unplaced = {name: file for name, file in files.items() if name not in ("map", "places")}
        setup.baseline = replace(setup.baseline, files=unplaced)
        return Observed(panel, ["average", "no_barrier"])
    if panel is not None:
        return Observed(panel, panel.groupby("city", sort=False)[["population"]].last())
    if "places" in files:
        return Observed(None, Places.of(None, files["places"]).locations)
    return Observed(None, [x for x in setup.scenario.rows["location"].unique() if x] or ["city"])


def _build(setup: Setup, panel: pd.DataFrame | None, parameters: Parameters) -> SteadyState:
    if panel is not None and setup.options.calibration == "estimated":
        lead = legacy.permit_lead(panel, setup.options)
        slope = float(regressions.migration_slope(panel, lead).coefficients["net_rate"])
        parameters = calibrate(panel, parameters, slope=slope, fixed=setup.overrides)
        estimator = regressions.ESTIMATORS[lead]
        setup.notes += [
            f"Migration costs are calibrated to the slope by {estimator}.",
            _what_the_panel_gave(panel),
        ]
    if setup.given and setup.given.parameters == parameters:
        return setup.given
    return steady_state(parameters, FINE, steady_state(parameters, COARSE))


def _solve(setup: Setup, state: SteadyState, changes: Changes) -> Solution:
    notes = [
        f"Without the barrier, population's half-life is {summarise(state)['half_life']:.1f} years."
    ]
    if setup.scenario:
        years = setup.options.years or changes.dates[-1] + YEARS_AFTER
        tfp = np.array(
            [changes.at("productivity", t) for t in range(max(years, changes.summary_year + 1))]
        )
        _check_size(setup, np.abs(tfp).sum(axis=0) > 0)
        distinct, which = np.unique(tfp.T, axis=0, return_inverse=True)
        solved = [
            held_response(state.parameters, x)
            if setup.options.hold
            else foreseen_response(state.parameters, state.policy.resting_surplus, x)
            for x in distinct
        ]
        paths = [solved[k][0] for k in which]
        residual = max(state.residual, *(each for _, each in solved))
        notes.append("Cities start at rest, and the nation's prices stay fixed.")
    else:
        paths = list(legacy.responses(state, setup.options.years).values())
        residual = state.residual
        notes.append("The paths are responses to a one-s.d. TFP innovation.")
    arrays = {name: np.transpose([path[name] for path in paths]) for name in paths[0]}
    arrays["output"] = arrays["wage"] + arrays["employment"]
    used, totals = dict(state.parameters), {}
    if not setup.scenario:
        return Solution(arrays, paths[0].index, residual, notes, state, used)
    if (people := setup.places.table.get("population")) is not None:
        arrays["baseline_population"] = np.tile(people.to_numpy(float), (len(tfp), 1))
        gain = _first_order_welfare(
            state.parameters,
            tfp[: changes.summary_year + 1] @ people.fillna(0).to_numpy() / people.sum(),
        )
        totals["welfare"] = gain, "Everyone's welfare, to first order", LOG_POINTS
        notes.append(
            "Totals are for these cities together. All are insured, so they share one welfare."
        )
    return Solution(arrays, paths[0].index, residual, notes, state, used, years - 1, totals)


def _first_order_welfare(p: Parameters, mean_tfp: Array) -> float:
    """The lasting change in consumption, in log points. By the envelope theorem, a planner gains
    the discounted rise in output at unchanged inputs."""
    weights = discount_weights(p.discount, len(mean_tfp))
    return float(100 * weights @ mean_tfp / p.consumption_share)


def _check_size(setup: Setup, hit: Array) -> None:
    source, people = setup.scenario and setup.scenario.source, setup.places.table.get("population")
    problem = "the model holds the nation's prices fixed, and the scenario changes"
    if len(hit) > 1 and hit.all():
        raise InputError(str(source), f"{problem} every city", "Name a city, or a few")
    share = np.average(hit, weights=None if people is None else people.fillna(0))
    if len(hit) > 1 and share > SMALL_SHARE:
        message = f"{problem} cities with {share:.0%} of the people, so it overstates migration."
        warnings.warn(f"{source}: {message}", stacklevel=1)


def _what_the_panel_gave(panel: pd.DataFrame) -> str:
    if "wage" not in panel:
        return "Without wage and employment, TFP and labour supply are not estimated."
    growth_sd = regressions.population_growth_sd(panel)
    if pd.isna(growth_sd):
        return "Without ten years of population growth, the drift of TFP is not estimated."
    return f"The drift aims at the panel's s.d. of ten-year population growth, {growth_sd:.3f}."


SPEC = ModelSpec(
    name="cities",
    description="Gross migration and the slow adjustment of cities (Davis, Fisher and Veracierto "
    "2020), on your panel or on parameters alone. --set overrides what the panel would give.",
    parameters=Parameters,
    inputs=[
        Input(
            "panel",
            "city,year,population,arrivals,departures[,permits][,employment,wage]",
            read_panel,
        )
    ],
    options=[
        Option(
            "years", "the years shown (10; or 30 past a scenario's last date)", within=(1, 1000)
        ),
        Option(
            "permit_lead",
            "instrument migration by the permits so many years later",
            int,
            0,
            (-1, 0, 1),
        ),
        Option("ols", "estimate the slope by OLS, even with permits", bool, False),
        *legacy.OPTIONS,
    ],
    variables=[Variable("productivity", "The city's TFP: output at given labour and capital")],
    outputs=[
        Output("population", "Population", adds_up="total"),
        Output("employment", "Employment", adds_up="total"),
        Output("wage", "Wage"),
        Output("tfp", "TFP"),
        Output("arrival_rate", "Arrival rate", unit="points"),
        Output("departure_rate", "Departure rate", unit="points"),
        Output("output", "Output", adds_up="total", summarised=True),
        baseline_level("population", "Population", "people"),
    ],
    read=_read,
    build=_build,
    solve=_solve,
    extensions=[Warming()],
    margins=["migration"],
    estimated_from="panel",
    legacy=legacy,
)
