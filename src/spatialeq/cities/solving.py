"""A baseline and a scenario in, a result out."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.cities.data.user_panel import read_panel
from spatialeq.cities.estimate.calibration import calibrate
from spatialeq.cities.model.equilibrium import SteadyState, steady_state
from spatialeq.cities.model.foresight import foreseen_response
from spatialeq.cities.parameters import COARSE, FINE, Parameters
from spatialeq.errors import InputError
from spatialeq.sources.user.source import Source
from spatialeq.sources.user.tables import read_user_table
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.scenario import Scenario, read_scenario

YEARS_AFTER, SMALL_SHARE = 30, 0.1
_RATES = {"arrival_rate": "points", "departure_rate": "points"}


def solve_scenario(
    baseline: Baseline, scenario: Source | Scenario, years: int | None = None, **parameters: Any
) -> Result:
    """Announced paths of TFP for some cities. The baseline's panel, if any, sets the parameters."""
    scenario = read_scenario(scenario)
    panel = read_panel(baseline.files["panel"]) if "panel" in baseline.files else None
    places = city_places(baseline, scenario, panel)
    chosen = Parameters.checked(baseline.parameters("cities") | parameters)
    if panel is not None:
        chosen = calibrate(panel, chosen, fixed=parameters)
    state = steady_state(chosen, FINE, steady_state(chosen, COARSE))
    return announced(state, baseline, scenario, places, years)


def city_places(baseline: Baseline, scenario: Scenario, panel: pd.DataFrame | None) -> Places:
    """Those of the panel, or else of the table of places, or else those that the scenario names."""
    scenario.require(["productivity"], "cities")
    if panel is not None:
        places = baseline.places(panel["city"].unique())
        if "population" not in places.table:
            places.table["population"] = (
                panel.sort_values("year").groupby("city")["population"].last()
            )
    elif "places" in baseline.files:
        places = baseline.places(
            read_user_table(baseline.files["places"], ["location"], [])["location"]
        )
    else:
        return Places.of([name for name in scenario.rows["location"].unique() if name] or ["city"])
    change = scenario.by_location("productivity", places)
    hit = np.any([change(year) != 0 for year in scenario.dates], axis=0)
    problem = "the model holds the nation's prices fixed, and the scenario changes"
    if hit.all() and len(places) > 1:
        raise InputError(scenario.source, f"{problem} every city", "Name a city, or a few")
    if len(places) > 1 and (share := np.average(hit, weights=_people(places))) > SMALL_SHARE:
        message = f"{problem} cities with {share:.0%} of the people, so it overstates migration."
        warnings.warn(f"{scenario.source}: {message}", stacklevel=1)
    return places


def announced(
    state: SteadyState, baseline: Baseline, scenario: Scenario, places: Places, years: int | None
) -> Result:
    years = years or scenario.dates[-1] + YEARS_AFTER
    change = scenario.by_location("productivity", places)
    tfp = np.array([change(year) for year in range(max(years, scenario.dates[-1] + 1))])
    distinct, which = np.unique(tfp.T, axis=0, return_inverse=True)
    solved = [
        foreseen_response(state.parameters, state.policy.resting_surplus, x) for x in distinct
    ]
    paths = {city: solved[k][0][:years] for city, k in zip(places.locations, which, strict=True)}
    note = "Changes are 100 × logs. Cities start at rest, and the nation's prices stay fixed."
    residual = max(state.residual, *(each for _, each in solved))
    return as_result(state, paths, residual, places, baseline, scenario, [note])


def as_result(
    state: SteadyState,
    paths: Mapping[Any, pd.DataFrame],
    residual: float,
    places: Places,
    baseline: Baseline,
    scenario: Scenario | None,
    notes: list[str],
) -> Result:
    """`paths` are in log points, by city. The model insures everyone: a city has no welfare."""
    table = pd.concat(paths, names=["location"])
    order = ["population", "employment", "wage", "tfp", *_RATES]
    arrays = (
        xr.Dataset.from_dataframe(table[order]).sel(location=list(paths)).transpose("year", ...)
    )
    arrays["tfp"].attrs["long_name"] = "TFP"
    for name, units in _RATES.items():
        arrays[name].attrs["units"] = units
    used = state.parameters.model_dump()
    return Result("cities", arrays, residual, used, places, baseline, scenario, notes, state)


def _people(places: Places) -> pd.Series | None:
    return places.table["population"].fillna(0) if "population" in places.table else None
