"""A scenario on a baseline: what `spatialeq solve capital` does, for Python too."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data.initial import read_initial
from spatialeq.capital.model.build import from_flows
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Method, Model
from spatialeq.capital.model.variations import switch_on
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Switches
from spatialeq.errors import ConfigError
from spatialeq.sources.user.locations import align_locations
from spatialeq.sources.user.meaning import read_log_changes
from spatialeq.sources.user.source import Source
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.estimates import Estimate, describe, read_estimates, with_bands
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.scenario import ROUTED, Scenario, read_scenario

MAX_PERIODS = 2000
METHODS: tuple[Method, ...] = ("linear", "nonlinear")
VARIABLES = ("productivity", "amenity", "trade_cost", "migration_cost", "capital")
_SHOWN = {
    "welfare": ("worker_welfare", "Workers' welfare"),
    "landlord_welfare": ("landlord_welfare", "Landlords' welfare"),
    "population": ("population", "Population"),
    "capital": ("capital", "Capital"),
    "flow_utility": ("flow_utility", "Real wage and amenity"),
    "real_rental": ("real_rental", "Real rental rate"),
}


class Options(Parameters, Switches):
    """What --set takes."""


@dataclass(frozen=True, eq=False)
class Details:
    """The solved model, and its `path` by each method, in logs."""

    model: Model
    paths: Mapping[Method, xr.Dataset]


def solve_scenario(
    baseline: Baseline,
    scenario: Scenario | Source | None = None,
    *,
    estimates: Source | None = None,
    periods: int | None = None,
    method: Method = "nonlinear",
    migration_years: float | None = None,
    from_steady_state: bool = False,
    **parameters: Any,
) -> Result:
    """The response to a scenario that everyone learns in year 0.

    The baseline needs `trade` and `migration`. `parameters` are those of `--set`, and the other
    arguments are the command's options. A change in `capital` strikes once, at its `start`.
    """
    return solve(
        baseline.with_files(estimates=estimates),
        None if scenario is None else read_scenario(scenario),
        parameters,
        periods=periods,
        methods=[method],
        migration_years=migration_years,
        from_steady_state=from_steady_state,
    )


def solve(
    baseline: Baseline,
    scenario: Scenario | None,
    overrides: Mapping[str, Any],
    *,
    periods: int | None = None,
    methods: Sequence[Method] = METHODS,
    migration_years: float | None = None,
    from_steady_state: bool = False,
) -> Result:
    """By each of `methods`. The result's arrays are those of the last."""
    options = Options.checked({**baseline.parameters("capital"), **overrides})
    estimates, notes = _estimates(baseline.files.get("estimates"), options, overrides)
    options = options.replace(**{name: each.value for name, each in estimates.items()})
    recorded, length, file = (
        baseline.options("capital"),
        options.period_years,
        baseline.files.get("shock"),
    )
    if scenario and file is not None:
        raise ConfigError("Give --shock or --scenario, not both.")
    if scenario:
        scenario.require(VARIABLES, "capital", length)
    if periods is None:
        periods = scenario.dates[-1] // length + 20 if scenario else 100
    if not 1 <= periods <= MAX_PERIODS:
        raise ConfigError(f"--periods must be from 1 to {MAX_PERIODS} (got {periods}).")
    if migration_years is None and baseline.record:
        migration_years = recorded.get("migration_years", 1)
        notes.append(
            f"The migration table holds {migration_years:g}-year flows, as the baseline says."
        )

    economy = _economy(baseline, options, migration_years)
    places = baseline.places(economy.regions)
    shocks = _dated(scenario, places, length) if scenario else [_permanent(file, economy)]
    idle = not scenario and file is None  # The non-linear response is then zero too.

    def solved(changes: Mapping[str, float], wanted: Sequence[Method]) -> Details:
        varied = economy.with_parameters(**changes) if changes else economy
        model = Model(switch_on(varied, options))
        if from_steady_state:
            model = Model(model.steady_state())
        return Details(
            model, {m: model.path(shocks, periods, "linear" if idle else m) for m in wanted}
        )

    details, method = solved({}, methods), methods[-1]
    arrays = with_bands(
        _labelled(details.paths[method]),
        estimates,
        lambda at: _labelled(solved(at, [method]).paths[method]),
    )
    start = "its steady state" if from_steady_state else "the economy as observed"
    notes.append(
        f"The {method.replace('non', 'non-')} solution, from {start}. Changes are 100 × logs; "
        "welfare is the lasting change in consumption that is worth as much to those there now."
    )
    used = {
        "periods": periods,
        "method": method,
        "migration_years": migration_years,
        "from_steady_state": from_steady_state,
    }
    return Result(
        "capital",
        arrays,
        arrays.attrs["residual"],
        options.model_dump() | used,
        places,
        baseline,
        scenario,
        notes,
        details,
    )


def _estimates(
    source: Source | None, options: Options, overrides: Mapping[str, Any]
) -> tuple[dict[str, Estimate], list[str]]:
    """At the model's length of period, which keeps (β/ρ)/(1 − β); and what to say of them."""
    names = ["migration_elasticity", "trade_elasticity"]
    estimates, notes = read_estimates(source, "capital", names, overrides), []
    if "trade_elasticity" in estimates and (options.frechet_shape or options.variety_substitution):
        raise ConfigError("That extension sets its own trade elasticity. Drop it or the estimate.")
    if (own := estimates.get(names[0])) and own.years != options.period_years:
        factor = (1 - options.discount_factor) / (1 - options.annual_discount_factor**own.years)
        estimates[names[0]] = replace(own, value=factor * own.value, error=factor * own.error)
        notes.append(
            f"The migration elasticity of {own.value:.3g} for {own.years:g}-year periods is "
            f"{factor * own.value:.3g} for {options.period_years}-year ones."
        )
    return estimates, notes + describe(estimates)


def _economy(baseline: Baseline, options: Options, migration_years: float | None) -> Economy:
    trade, migration = (baseline.file(name, "capital") for name in ("trade", "migration"))
    state = read_initial(baseline.files.get("initial"), migration)
    if "capital_growth" in state and (years := baseline.options("capital").get("initial_years")):
        state["capital_growth"] *= options.period_years / years
    parameters = Parameters(**options.model_dump(include=set(Parameters.model_fields)))
    return from_flows(trade, migration, parameters, migration_years=migration_years, **state)


def _permanent(file: Source | None, economy: Economy) -> Shock:
    if file is None:
        return Shock()
    changes, name = read_log_changes(file, ["productivity", "amenity"]), str(file)
    files = {"the flows": economy.regions, name: changes.pop("location")}
    return Shock(**changes.set_axis(align_locations(files, [name])[name]))


def _dated(scenario: Scenario, places: Places, length: int) -> list[Shock]:
    """Each period's shock, up to the last date. Between dates, periods share one object."""
    rows = scenario.rows
    once, over = rows["variable"] == "capital", rows["start"] + length
    scenario.refuse(
        once & np.isfinite(rows["end"]) & (rows["end"] != over),
        "capital changes once, at `start`, and landlords then rebuild it",
        "Leave `end` blank, and give each further loss a row",
    )
    scenario = replace(scenario, rows=rows.assign(end=rows["end"].mask(once, over)))
    at, present, dates = places.locations, list(rows["variable"].unique()), {0, *scenario.dates}
    local = {name: scenario.by_location(name, places) for name in present if name not in ROUTED}
    shocks: list[Shock] = []
    for year in range(0, max(dates) + 1, length):
        if year in dates:
            parts: dict[str, Any] = {
                name: pd.Series(local[name](year), at)
                if name in local
                else pd.DataFrame(
                    scenario.by_route(name, places, year),
                    at.rename("origin"),
                    at.rename("destination"),
                )
                for name in present
            }
            shock = Shock(**parts)
        shocks.append(shock)
    return shocks


def _labelled(path: xr.Dataset) -> xr.Dataset:
    path = path.swap_dims(period="years").rename(years="year").drop_vars("period")
    variables = {
        name: (100 * path[own] + 0.0).assign_attrs(long_name=title)
        for name, (own, title) in _SHOWN.items()
    }
    return xr.Dataset(variables, attrs={"residual": float(path.attrs["residual"])})
