"""From a baseline's files, or a user's own economy, to a model that is ready to solve."""

import copy
import warnings
from dataclasses import replace
from typing import Any, Literal

import numpy as np
import pandas as pd

from spatialeq.capital.data.history import FLOWS, read_history, years_of
from spatialeq.capital.data.initial import read_initial
from spatialeq.capital.data.user_sectors import countries, read_trade, sector_economy
from spatialeq.capital.model import outcomes
from spatialeq.capital.model.build import from_flows, with_incomes
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.extensions import count_overdrawn
from spatialeq.capital.model.large.stacked import balanced_output
from spatialeq.capital.model.policy.history import History, HistoryModel
from spatialeq.capital.model.policy.open_economy import in_equilibrium
from spatialeq.capital.model.shocks import acts_on
from spatialeq.capital.model.solution import Model
from spatialeq.capital.model.variations import switch_on
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Switches
from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.connected import main_component
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Table, as_table
from spatialeq.sources.user.tables import column_name, heads_of
from spatialeq.toolkit.climate.extension import Warming
from spatialeq.toolkit.run import Setup
from spatialeq.toolkit.spec import Observed


class Options(Parameters, Switches):
    """What --set takes."""

    incomes: Literal["gdp", "trade"] | None = None
    """Whether trade is fitted to the places' `gdp`, as by default if they have it."""


def read(setup: Setup) -> Observed:
    groups = history = None
    if setup.given:
        if {"trade", *FLOWS} & set(setup.baseline.files):
            raise ConfigError("An economy has its own trade. Leave that file out.")
        economy = setup.given
        is_restated = setup.options.migration_years or setup.input("initial") is not None
        if is_restated or economy.parameters.period_years != setup.parameters.period_years:
            raise ConfigError(
                "An economy has its own period and initial state. Give them to from_flows."
            )
    elif set(FLOWS) & set(setup.baseline.files):
        history, groups = _from_history(setup)
        economy = history.periods[0]
    elif "capital_history" in setup.baseline.files:
        raise ConfigError("--capital-history goes with --trade-history and --migration-history.")
    elif _is_open(setup):
        economy, groups = _from_tables_by_sector(setup)
    else:
        economy = _from_files(setup)
    sectors = pd.DataFrame(index=pd.Index(outcomes.sector_labels(economy)))
    sectors = sectors if groups is None else sectors.join(groups).fillna("")
    effective = {name: (x[: len(sectors) or 1], why) for name, (x, why) in acts_on(economy).items()}
    return Observed((history or economy, groups is not None), economy.regions, sectors, effective)


def first_year(setup: Setup) -> int | None:
    """The calendar year in which a history begins."""
    file = setup.baseline.files.get(FLOWS[0])
    return None if file is None else years_of(as_table(file))[0]


def _from_history(setup: Setup) -> tuple[History, pd.DataFrame | None]:
    """Each year's flows are read as those of a single year are."""
    options, files = setup.options, setup.baseline.files
    if options.migration_years or options.from_steady_state:
        raise ConfigError(
            "A history has its own moves and start. Leave out --migration-years and "
            "--from-steady-state."
        )
    if unused := {"trade", "migration", "initial"} & set(files):
        setup.notes.append(f"The history takes the place of {listed(sorted(unused))}.")
    options.migration_years, groups = setup.parameters.period_years, None
    kept = {name: file for name, file in files.items() if name != "initial"}

    def economy_of(trade: Table, migration: Table) -> Economy:
        nonlocal groups
        one = copy.copy(setup)
        one.baseline = replace(
            setup.baseline, files=kept | {"trade": trade, "migration": migration}
        )
        if not _is_open(one):
            return _from_files(one)
        economy, groups = _from_tables_by_sector(one)
        setup.parameters = one.parameters
        return economy

    history, notes = read_history(files, setup.parameters.period_years, economy_of)
    setup.notes[:] = dict.fromkeys([*setup.notes, *notes])
    return history, groups


def _is_open(setup: Setup) -> bool:
    """Whether the files hold more than one sector's trade among places that all migrate."""
    files = setup.baseline.files
    setup.baseline.file("trade", "capital")
    if {"inputs", "sectors"} & set(files) or "migration" not in files:
        return True
    trade, migration = as_table(files["trade"]), as_table(files["migration"])
    chosen = set(map(column_name, trade.select))
    heads = ({"sector", "tariff"} - chosen) & heads_of(trade)
    if heads == {"sector"} and len(read_trade(trade)[0]) == 1:
        heads = set()
    if heads or "origin_sector" in heads_of(migration):
        return True
    places = setup.input("places")
    has_countries = places is not None and "country" in heads_of(as_table(places), ["location"])
    if not has_countries:
        return False
    return main_component(read_flows(migration).to_numpy()).sum() < len(read_flows(trade))


def _from_tables_by_sector(setup: Setup) -> tuple[Economy, pd.DataFrame]:
    """Such tables hold all goods, and their deficits are kept, unless the user says otherwise."""
    if setup.input("initial") is not None:
        raise ConfigError("--initial is for one sector in which every place has migration.")
    defaults = {"tradable_share": 1.0, "deficits": True} | setup.baseline.parameters("capital")
    setup.parameters = setup.parameters.replace(
        **{n: defaults[n] for n in ("tradable_share", "deficits") if n not in setup.overrides}
    )
    if not setup.baseline.record and "tradable_share" not in setup.overrides:
        setup.notes.append(
            "These tables are taken to hold all goods, so tradable_share is 1, and not "
            f"{Parameters().tradable_share:g} as for shipments alone. --set changes it."
        )
    if "migration" not in setup.baseline.files:
        setup.notes.append("There is no table of migration, so every place keeps its people.")
    parameters = Parameters(**_structural(setup.parameters))
    return sector_economy(
        setup.baseline.files, parameters, _migration_years(setup), setup.baseline.places
    )


def _migration_years(setup: Setup) -> float | None:
    options, baseline = setup.options, setup.baseline
    if options.migration_years is None and baseline.record and "migration" in baseline.files:
        years = options.migration_years = baseline.options("capital").get("migration_years", 1)
        setup.notes.append(f"The migration table holds {years:g}-year flows, as the baseline says.")
    return options.migration_years


def _from_files(setup: Setup) -> Economy:
    recorded, covered = setup.baseline.options("capital"), _migration_years(setup)
    trade, migration = setup.input("trade"), setup.input("migration")
    state = read_initial(setup.input("initial"), migration)
    if "capital_growth" in state and (years := recorded.get("initial_years")):
        state["capital_growth"] *= setup.parameters.period_years / years
    parameters = Parameters(**_structural(setup.parameters))
    return from_flows(trade, migration, parameters, migration_years=covered, **state)


def _structural(options: Options) -> dict[str, Any]:
    return options.model_dump(include=set(Parameters.model_fields))


def build(setup: Setup, data: tuple[Economy | History, bool], options: Options) -> Model:
    observed, is_open = data
    given = observed.periods if isinstance(observed, History) else [observed]
    periods = [_calibrated(setup, each, options) for each in given]
    if is_open:
        periods, options = _cleared(setup, periods, options), options.replace(deficits=False)
    else:
        periods = _fitted_to_gdp(setup, periods, options)
    periods = [switch_on(each.extend(*_extensions(setup)), options) for each in periods]
    if isinstance(observed, History):
        model: Model = HistoryModel(replace(observed, periods=periods))
    else:
        model = Model(periods[0])
    if not is_open and "gdp" not in setup.places.table:
        _warn_of_balancing(setup, periods, [model.base_output, *map(balanced_output, periods[1:])])
    return Model(model.steady_state()) if setup.options.from_steady_state else model


def _extensions(setup: Setup) -> list[Any]:
    """Warming has become productivity and amenities by the time that the model is solved."""
    return [each for each in setup.extensions if not isinstance(each, Warming)]


def _calibrated(setup: Setup, economy: Economy, options: Options) -> Economy:
    own_elasticity = options.frechet_shape or options.variety_substitution
    if "trade_elasticity" in setup.estimates and own_elasticity:
        raise ConfigError("That extension sets its own trade elasticity. Drop it or the estimate.")
    if replaced := economy.varying.keys() & {*setup.overrides, *setup.estimates}:
        economy = economy.replace(
            varying={n: x for n, x in economy.varying.items() if n not in replaced}
        )
        setup.notes.append(f"One {' and one '.join(sorted(replaced))} replaces the sectors' own.")
    if _structural(options) != dict(economy.parameters):
        economy = economy.with_parameters(**_structural(options))
    if economy.country is None and (country := countries(setup.places)) is not None:
        economy = economy.replace(country=country)
    return economy


def _cleared(setup: Setup, periods: list[Economy], options: Options) -> list[Economy]:
    if options.incomes == "gdp":
        raise ConfigError("incomes=gdp is for one sector in which every place has migration.")
    if count := max(map(count_overdrawn, periods)):
        setup.notes.append(
            f"In {count} of {periods[0].sales.size:,} places and sectors, inputs exceed all "
            f"purchases. Final demand there is set to zero."
        )
    if "gdp" in setup.places.table:
        setup.notes.append("Incomes are those of the table of trade. The places' gdp is not used.")
    setup.notes.append(
        "Deficits are kept, as multiples of wages. --set deficits=false removes them."
        if options.deficits
        else "The baseline is the equilibrium without deficits."
    )
    return [in_equilibrium(each, options.deficits) for each in periods]


def _fitted_to_gdp(setup: Setup, periods: list[Economy], options: Options) -> list[Economy]:
    """`gdp` is that of year 0. In a history, incomes then grow as each period's trade implies."""
    gdp = setup.places.table.get("gdp") if len(periods[0].sectors) == 1 else None
    if options.incomes == "gdp" and gdp is None:
        raise ConfigError("incomes=gdp needs one sector, and a column gdp in --places.")
    if gdp is None or options.incomes == "trade":
        return periods
    growth, when = np.ones((1, 1)), ""
    if len(periods) > 1:
        implied = np.vstack([x.sales if options.deficits else balanced_output(x) for x in periods])
        growth, when = implied / implied[0], " in year 0, and incomes then grow as trade implies"
    setup.notes.append(
        f"Trade is fitted to each place's GDP{when}. --set incomes=trade leaves it as it is."
    )
    incomes = zip(periods, gdp.to_numpy(float) * growth, strict=True)
    return [with_incomes(economy, income, options.deficits) for economy, income in incomes]


def _warn_of_balancing(setup: Setup, periods: list[Economy], balanced: list[Array]) -> None:
    ratios = np.sum(balanced, axis=1) / np.sum([each.sales for each in periods], axis=1)
    moved = ratios[abs(ratios - 1).argmax(axis=0), range(ratios.shape[1])] - 1
    if (far := abs(moved) > 0.25).any():
        order = np.argsort(-abs(moved))[: far.sum()]
        names = listed((f"{setup.places.names.iloc[i]} ({moved[i]:+.0%})" for i in order), 4)
        doubt = f"Balancing trade moves the income of {names} by more than a quarter"
        setup.notes.append(f"{doubt}. Give --places a column gdp, to fit trade to it.")
        warnings.warn(setup.notes[-1], stacklevel=1)
