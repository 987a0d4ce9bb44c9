"""What `housing` takes and gives, for `spatialeq solve housing` and for `solve_scenario`."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.housing import legacy
from spatialeq.housing.data import user_regions
from spatialeq.housing.model import dated
from spatialeq.housing.model.economy import Economy
from spatialeq.housing.model.responses import VARIABLES as RESPONSES
from spatialeq.housing.model.shocks import explosive_processes
from spatialeq.housing.parameters import Parameters
from spatialeq.numerics.discounting import discount_weights
from spatialeq.sources.user.notes import listed
from spatialeq.toolkit.changes import Changes
from spatialeq.toolkit.climate.extension import Warming
from spatialeq.toolkit.result import Result
from spatialeq.toolkit.run import Setup, solve
from spatialeq.toolkit.spec import (
    PLACE,
    ROUTE,
    Input,
    ModelSpec,
    Observed,
    Option,
    Output,
    Solution,
    Variable,
    baseline_level,
)

MOST_CELLS = 500_000_000


@dataclass(frozen=True, eq=False)
class Details:
    """The calibrated economy, and every `response` with its Monte Carlo `error`, from year 1."""

    economy: Economy
    responses: xr.Dataset


def solve_scenario(baseline: Any, scenario: Any = None, **settings: Any) -> Result:
    """The response to a scenario, from the balanced path. Nobody acts on a change before it comes.

    Parameters
    ----------
    baseline : Baseline or Economy
        A baseline with `regions` and `flows`, or an economy from `calibrate`.
    scenario : path, DataFrame or Scenario, optional
    **settings
        `extensions`; and the files, options and parameters of `spatialeq solve housing`, such as
        `estimates`, `years` or `migration_elasticity`.

    Returns
    -------
    Result
        In log points. `details.economy` is the calibrated `Economy`.

    Examples
    --------
    >>> from spatialeq.housing import calibrate
    >>> files = "docs/examples/housing/"
    >>> economy = calibrate(files + "regions.csv", files + "flows.csv")
    >>> solve_scenario(economy, files + "scenario.csv").table()["price"].idxmin()
    'Coast'
    """
    return solve(SPEC, baseline, scenario, **settings)


def _read(setup: Setup) -> Observed:
    if "cost_trend" in setup.overrides:
        raise ConfigError("cost_trend: migration costs are constant on a balanced path. Omit it.")
    if setup.given:
        return Observed(None, setup.given.locations)
    regions, flows = user_regions.read_regions(setup.input("regions"), setup.input("flows"))
    return Observed((regions, flows), regions.index)


def _build(setup: Setup, tables: Any, parameters: Parameters) -> Economy:
    if setup.given:
        return setup.given.with_parameters(**dict(parameters))
    return user_regions.economy_of(tables[0], tables[1], parameters)


def _solve(setup: Setup, economy: Economy, changes: Changes) -> Solution:
    shown, replications, p = setup.options.years, setup.options.replications, economy.parameters
    # Welfare sums the years until discounting leaves 1%. Random processes may not last that long.
    after = 0 if replications else min(round(np.log(0.01) / np.log(p.discount)), 1000)
    horizon = max(changes.summary_year + 1, max(changes.dates) + after)
    horizon = shown if legacy.explodes(setup, economy) else horizon
    years = max(shown, horizon)
    if replications == 1 or len(economy.locations) * years * replications > MOST_CELLS:
        limit = f"Regions × years × replications may not pass {MOST_CELLS:,}"
        raise ConfigError(f"--replications must be 0, or at least 2. {limit}.")
    _warn(economy, years if replications else 0)
    notes: list[str] = []
    path = legacy.shock(setup, economy, years, notes) or _dated(setup, changes, years)
    solved = dated.dated_responses(
        economy, replace(path, hold=setup.options.hold), replications, setup.options.seed
    )
    arrays, logs = (
        {name: solved[kind].sel(variable=name).to_numpy() for name in dated.OUTCOMES}
        for kind in ("response", "baseline")
    )
    for each in arrays, logs:
        each["output"] = each["wage"] + each["population"]
        each["owners_wealth"] = each["price"] + each["stock"]
    logs["output"] -= np.log(p.labour_share)
    arrays |= {
        f"baseline_{n}": np.exp(logs[n]) for n in ("population", "stock", "output", "owners_wealth")
    }
    weights = discount_weights(p.discount, horizon)
    arrays["welfare"] = weights @ arrays["expected_utility"][:horizon]
    arrays["owners_welfare"] = weights @ arrays["owners_wealth"][:horizon]
    notes += [
        "Workers do not look ahead, so their welfare is the mean of each year's expected utility "
        f"of living there, in wages, discounted at {p.discount:g}. Owners spend a fixed share of "
        "their wealth, which moves with the value of all houses, and their welfare is its "
        "discounted mean.",
        "People are counted on the model's balanced path, which grows, and whose levels are not "
        "those of any year's data.",
    ]
    responses = solved.drop_vars("baseline").sel(variable=RESPONSES, year=slice(shown))
    used = {"cost_trend": 0, "horizon": horizon}
    details = Details(economy, responses)
    return Solution(arrays, range(years), solved.attrs["residual"], notes, details, used, shown - 1)


def _dated(setup: Setup, changes: Changes, years: int) -> dated.Changes:
    productivity, land, amenity = (
        np.array([changes.at(name, year) + np.zeros(len(setup.places)) for year in range(years)])
        for name in ("productivity", "land", "amenity")
    )
    return dated.Changes(
        productivity, land, amenity, changes.in_year.get("migration_cost"), changes.dates
    )


def _warn(economy: Economy, random_years: int) -> None:
    if len(dear := economy.locations[economy.traits["investment_cost"] <= 0]):
        message = "so low a yield needs a negative investment cost, which the paper rules out"
        everywhere = len(dear) == len(economy.locations)
        where = f"all {len(dear):,} regions" if everywhere else listed(dear)
        warnings.warn(f"In {where}, {message}.", stacklevel=1)
    for remark in explosive_processes(economy, random_years) if random_years else ():
        warnings.warn(remark, stacklevel=1)


SPEC = ModelSpec(
    name="housing",
    description="Migration, house prices and the supply of land (Cun and Pesaran 2022).",
    parameters=Parameters,
    inputs=[
        Input(
            "regions",
            "location,wage,rent,price,land_share[,population], and any shock processes",
            required=True,
        ),
        Input(
            "flows",
            "a year's migration with stayers: origin,destination,value, or square",
            required=True,
        ),
        *legacy.INPUTS,
    ],
    options=[
        Option("years", "the years shown", default=100, within=(1, 1000)),
        Option(
            "replications",
            "average over so many histories of random shocks",
            default=0,
            within=(0, 100_000),
        ),
        Option("seed", "of those histories", default=0, within=(0, 2**64)),
        *legacy.OPTIONS,
    ],
    variables=[
        Variable("productivity", "Labour's efficiency; wages rise by 0.71 of it at given people"),
        Variable("amenity", "Workers' utility in each year, as wages"),
        Variable("land", "The new land that is released for building each year"),
        Variable("migration_cost", "A mover's cost, as one year's wages", ROUTE),
    ],
    outputs=[
        Output("welfare", "Workers' welfare", PLACE, summarised=True),
        Output(
            "owners_welfare",
            "Owners' welfare",
            PLACE,
            level="baseline_owners_wealth",
            summarised=True,
        ),
        Output("population", "Population", adds_up="total"),
        Output("price", "House price"),
        Output("rent", "Rent"),
        Output("wage", "Wage"),
        Output("stock", "Houses", adds_up="total", level="baseline_stock"),
        Output("expected_utility", "Expected utility"),
        Output("output", "Output", adds_up="total", level="baseline_output", summarised=True),
        Output(
            "owners_wealth",
            "Owners' wealth",
            adds_up="total",
            level="baseline_owners_wealth",
            summarised=True,
        ),
        baseline_level("population", "Population", "people"),
        baseline_level("stock", "Houses", "houses"),
        baseline_level("output", "Output", "the wages' currency, a year"),
        baseline_level("owners_wealth", "The value of houses", "the prices' currency"),
    ],
    read=_read,
    build=_build,
    solve=_solve,
    estimated=["migration_elasticity"],
    extensions=[Warming(per_tfp=lambda parameters: 1 / parameters.labour_share)],
    margins=["migration", "investment"],
    slow_to_read=True,
    legacy=legacy,
)
