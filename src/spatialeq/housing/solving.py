"""A scenario on a baseline: what `spatialeq solve housing` does, for Python too."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.housing.data import user_regions
from spatialeq.housing.model.dated import Changes, dated_responses
from spatialeq.housing.model.economy import Economy
from spatialeq.housing.model.responses import VARIABLES as RESPONSES
from spatialeq.housing.model.responses import Shock
from spatialeq.housing.model.shocks import explosive_processes
from spatialeq.housing.parameters import Parameters
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Source
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.estimates import describe, read_estimates, with_bands
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.scenario import Scenario, read_scenario

MOST_YEARS, MOST_REPLICATIONS, MOST_CELLS = 1000, 100_000, 500_000_000
VARIABLES = ("productivity", "amenity", "land", "migration_cost")
_SHOWN = {
    "population": "Population",
    "price": "House price",
    "rent": "Rent",
    "wage": "Wage",
    "stock": "Houses",
    "expected_utility": "Expected utility",
}


@dataclass(frozen=True, eq=False)
class Details:
    """The calibrated economy, and every `response` with its Monte Carlo `error`, from year 1."""

    economy: Economy
    responses: xr.Dataset


def solve_scenario(
    baseline: Baseline,
    scenario: Scenario | Source | None = None,
    *,
    estimates: Source | None = None,
    years: int = 100,
    replications: int = 0,
    seed: int = 0,
    **parameters: Any,
) -> Result:
    """The response to a scenario, from the balanced path. Nobody acts on a change before it comes.

    The baseline needs `regions` and `flows`. `parameters` are those of `--set`, and the other
    arguments are the command's options.
    """
    return solve(
        baseline.with_files(estimates=estimates),
        None if scenario is None else read_scenario(scenario),
        parameters,
        years=years,
        replications=replications,
        seed=seed,
    )


def solve(
    baseline: Baseline,
    scenario: Scenario | None,
    overrides: Mapping[str, Any],
    *,
    years: int = 100,
    replications: int = 0,
    seed: int = 0,
    permanent: bool = False,
) -> Result:
    """Without a scenario, the baseline's `shock` strikes, and decays unless it is `permanent`."""
    if "cost_trend" in overrides:
        raise ConfigError("cost_trend: migration costs are constant on a balanced path. Omit it.")
    if scenario and (permanent or "shock" in baseline.files):
        raise ConfigError("A scenario has its own changes and dates. Omit --shock and --permanent.")
    names = ["migration_elasticity"]
    estimates = read_estimates(baseline.files.get("estimates"), "housing", names, overrides)
    if any(each.years != 1 for each in estimates.values()):
        raise ConfigError("housing needs a migration elasticity from yearly flows.")
    values = {name: each.value for name, each in estimates.items()}
    parameters = Parameters.checked({**baseline.parameters("housing"), **overrides, **values})
    regions, flows = user_regions.read_regions(
        baseline.file("regions", "housing"), baseline.file("flows", "housing")
    )
    _check(years, replications, seed, len(regions))
    economy = user_regions.economy_of(regions, flows, parameters)
    places, notes = baseline.places(economy.locations), describe(estimates)
    if scenario:
        changes = _dated(scenario, places, years)
    else:
        changes = _struck(baseline.files.get("shock"), economy, years, permanent, notes)
    _warn(economy, years if replications else 0)

    def solve_at(at: Mapping[str, float]) -> xr.Dataset:
        refitted = user_regions.economy_of(regions, flows, parameters.replace(**at))
        return _labelled(dated_responses(refitted, changes, replications, seed), parameters)

    solved = dated_responses(economy, changes, replications, seed)
    arrays = with_bands(_labelled(solved, parameters), estimates, solve_at)
    notes.append(
        "Changes are 100 × logs. Workers do not look ahead, so welfare is the mean of each year's "
        f"expected utility of living there, in wages, discounted at {parameters.discount:g}."
    )
    used = {"years": years, "replications": replications, "seed": seed, "permanent": permanent}
    return Result(
        "housing",
        arrays,
        arrays.attrs["residual"],
        parameters.model_dump(exclude={"cost_trend"}) | used,
        places,
        baseline,
        scenario,
        notes,
        Details(economy, solved.sel(variable=RESPONSES)),
    )


def _dated(scenario: Scenario, places: Places, years: int) -> Changes:
    scenario.require(VARIABLES, "housing")
    late = scenario.rows["start"] >= years
    scenario.refuse(late, f"it starts after the {years} years simulated", "Raise --years")
    productivity, land, amenity = (
        np.array(list(map(scenario.by_location(name, places), range(years))))
        for name in ("productivity", "land", "amenity")
    )
    routed = scenario.rows["variable"].eq("migration_cost").any()
    costs = partial(scenario.by_route, "migration_cost", places) if routed else None
    return Changes(productivity, land, amenity if amenity.any() else None, costs, scenario.dates)


def _struck(
    file: Source | None, economy: Economy, years: int, permanent: bool, notes: list[str]
) -> Changes:
    if file is None:
        largest = economy.regions["population"].idxmax()
        shock = Shock(productivity={largest: 0.01}, permanent=permanent)
        notes.append(f"Without --shock, productivity rises by 1% in {largest}.")
    else:
        shock = user_regions.read_shock(file, economy.locations, permanent)
    for remark in shock.growing(economy):
        warnings.warn(remark, stacklevel=1)
    return Changes(shock.path(economy, "productivity", years), shock.path(economy, "land", years))


def _check(years: int, replications: int, seed: int, regions: int) -> None:
    if not 1 <= years <= MOST_YEARS:
        raise ConfigError(f"--years must be from 1 to {MOST_YEARS:,}.")
    if not (replications == 0 or 2 <= replications <= MOST_REPLICATIONS):
        raise ConfigError(f"--replications must be 0, or from 2 to {MOST_REPLICATIONS:,}.")
    if seed < 0:
        raise ConfigError("--seed must be 0 or more.")
    if regions * years * replications > MOST_CELLS:
        raise ConfigError(f"Regions × --years × --replications may not pass {MOST_CELLS:,}.")


def _warn(economy: Economy, random_years: int) -> None:
    if len(dear := economy.locations[economy.traits["investment_cost"] <= 0]):
        message = "so low a yield needs a negative investment cost, which the paper rules out"
        where = (
            f"all {len(dear):,} regions" if len(dear) == len(economy.locations) else listed(dear)
        )
        warnings.warn(f"In {where}, {message}.", stacklevel=1)
    for remark in explosive_processes(economy, random_years) if random_years else ():
        warnings.warn(remark, stacklevel=1)


def _labelled(solved: xr.Dataset, parameters: Parameters) -> xr.Dataset:
    """On a scenario's years. For welfare, the last year stands for all later ones."""
    response = solved["response"].assign_coords(year=solved["year"] - 1)
    paths = {
        name: response.sel(variable=name, drop=True).assign_attrs(long_name=title)
        for name, title in _SHOWN.items()
    }
    weights = (1 - parameters.discount) * parameters.discount ** response["year"].astype(float)
    weights[-1] /= 1 - parameters.discount
    welfare = (weights * paths["expected_utility"]).sum("year")
    return xr.Dataset(
        {"welfare": welfare.assign_attrs(long_name="Workers' welfare"), **paths},
        attrs={"residual": float(solved.attrs["residual"])},
    )
