"""The panel of the 48 contiguous states and DC, and the economy of each of its years."""

from collections.abc import Mapping
from itertools import count

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data import accounts, flows
from spatialeq.capital.data.flows import among_states
from spatialeq.capital.model.build import from_squares, with_incomes
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.levels import PAIR, invert
from spatialeq.capital.model.networks import compound, listed, rescale
from spatialeq.capital.model.policy.history import History
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import PAPERS_LAST_YEAR, Sample
from spatialeq.errors import DataError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.bea.accounts import by_state
from spatialeq.sources.census.geography import great_circle_km
from spatialeq.sources.states import CONTIGUOUS, STATES

BASE_YEAR = 1965
"""The earliest year from which the paper starts an experiment."""
REFERENCE_YEAR = 2000
"""The year of the paper's spectral analysis, and of the data by sector."""
_FIRST_POPULATION_YEAR = 1950
_AGED_FIVE_OR_MORE = 0.931
"""Their share of the population in the census of 2000, which asks only them where they lived."""


def build_panel(
    tables: Mapping[str, pd.DataFrame],
    migration: Mapping[int, tuple[str, pd.DataFrame]],
    sample: Sample,
    period_years: int,
) -> xr.Dataset:
    """`migration` gives each surveyed year's source and annual matrix.

    The panel runs from the first year of the accounts to their last, past the sample at both
    ends: growth needs the years before, and amenities those after. `residents` and `real_income`
    go further back. A year's `migration` is the flows over the period that ends in it, scaled to
    the populations at both ends.
    """
    series = _accounts(tables, sample, period_years)
    years = series["population"].index
    distance = among_states(great_circle_km(tables["centres"]))
    reported_trade = flows.by_survey(tables["shipments"])
    adjusted_trade = flows.by_survey(flows.with_withheld(tables["shipments"]))
    adjusted = flows.adjusted_years(tables["shipments"])
    all_gdp = accounts.nominal_gdp(tables)[CONTIGUOUS]
    trade = flows.complete_trade(adjusted_trade, distance, all_gdp)
    reported_moves = {year: among_states(migration[year][1]) for year in sorted(migration)}
    everyone = by_state(tables["SAINC1"], 2).loc[_FIRST_POPULATION_YEAR:]
    residents = everyone[CONTIGUOUS]
    income = accounts.real_income(tables)[CONTIGUOUS].reindex(residents.index)
    nearest = min(migration, key=lambda year: abs(year - REFERENCE_YEAR))
    all_rates = flows.annual_rates(migration[nearest][1].to_numpy(), everyone.loc[nearest].values)
    annual = {y: flows.annual_rates(m, residents.loc[y].values) for y, m in reported_moves.items()}
    rates = {year: np.linalg.matrix_power(each, period_years) for year, each in annual.items()}

    def moves_into(year: int) -> Array:
        return _scaled(flows.interpolate(year, rates), residents, year, period_years)

    centres = tables["centres"].set_index("state").loc[CONTIGUOUS]
    borders = pd.crosstab(tables["adjacency"]["state"], tables["adjacency"]["neighbour"])
    variables = {
        **{name: (("year", "location"), table.to_numpy()) for name, table in series.items()},
        "trade": (("year", *PAIR), [flows.trade_in(year, trade, all_gdp) for year in years]),
        "migration": (("year", *PAIR), [moves_into(year) for year in years]),
        "trade_status": ("year", [flows.status(year, trade, adjusted) for year in years]),
        "migration_status": ("year", [flows.status(year, rates) for year in years]),
        "reported_trade": (("trade_year", *PAIR), list(reported_trade.values())),
        "reported_migration": (("migration_year", *PAIR), list(reported_moves.values())),
        "migration_source": ("migration_year", [migration[year][0] for year in rates]),
        "residents": (("resident_year", "location"), residents.to_numpy()),
        "real_income": (("resident_year", "location"), income.to_numpy()),
        "state_rates": (("from_state", "to_state"), all_rates),
        "distance": (PAIR, distance),
        "adjacent": (PAIR, among_states(borders) > 0),
        **{name: ("location", centres[name].to_numpy()) for name in ("lat", "lon")},
    }
    coords = {dim: list(STATES["postal"][CONTIGUOUS]) for dim in ("location", *PAIR)}
    coords |= {"year": list(years), "trade_year": list(trade), "migration_year": list(rates)}
    coords |= {dim: list(STATES["postal"]) for dim in ("from_state", "to_state")}
    coords["resident_year"] = list(residents.index)
    attrs = {"first_year": sample.first_year, "last_year": sample.last_year}
    shares = accounts.measured_shares(tables, REFERENCE_YEAR)
    return xr.Dataset(variables, coords, {**attrs, "period_years": period_years, **shares})


def in_sample(panel: xr.Dataset) -> xr.Dataset:
    return panel.sel(year=slice(panel.attrs["first_year"], panel.attrs["last_year"]))


def in_papers_years(panel: xr.Dataset) -> xr.Dataset:
    """The panel with the paper's last year, on which every scored row and verdict rests."""
    return panel.assign_attrs(last_year=PAPERS_LAST_YEAR)


def with_census_migration(panel: xr.Dataset, census: pd.DataFrame) -> xr.Dataset:
    """The panel with the moves of 1995-2000 in every year, scaled to its populations."""
    residents, period = _residents(panel), panel.attrs["period_years"]
    moves = among_states(census.pivot(index="origin", columns="destination", values="persons"))
    asked = _AGED_FIVE_OR_MORE * residents.loc[REFERENCE_YEAR].to_numpy()
    rates = compound(flows.annual_rates(moves, asked), period / 5)
    scaled = [_scaled(rates, residents, year, period) for year in panel.year.values]
    return panel.assign(migration=panel.migration.copy(data=scaled))


def irs_flows(panel: xr.Dataset, state_files: Mapping[int, pd.DataFrame]) -> dict[int, Array]:
    """People from each year to the next: the panel's IRS matrices, and those of `state_files`."""
    reported = panel.reported_migration[panel.migration_source.str.startswith("IRS")]
    matrices = dict(zip(reported.migration_year.values.tolist(), reported.values, strict=True))
    return matrices | {year: among_states(matrix) for year, matrix in state_files.items()}


def growth(series: pd.DataFrame, year: int, window: int, period_years: int) -> Array:
    """Log growth a period, at the pace of the `window` years to `year`, or of as many as exist."""
    start = max(year - window, series.index[0])
    end = max(year, start + 1)
    return np.log(series.loc[end] / series.loc[start]).to_numpy() * period_years / (end - start)


def economy_in(
    panel: xr.Dataset, year: int, parameters: Parameters, window: int | None = None
) -> Economy:
    """The economy whose first step, from period 0 to period 1, ends in `year`.

    That step goes at the pace of the last `window` years: by default, of one period. Then, for
    the non-linear model's sake, capital falls by at most 80% of what it would with no rent at all.
    """
    period = parameters.period_years
    people, capital = (
        growth(series, year, window or period, period)
        for series in (_residents(panel), panel.capital.to_pandas())
    )
    now = panel.sel(year=year)
    years = panel.attrs["period_years"]
    economy = from_squares(now.trade, now.migration, parameters, migration_years=years)
    population = now.population.to_numpy()
    moves = rescale(economy.migration, population / np.exp(people), population)
    if window is None:
        capital = np.maximum(capital, 0.8 * economy.fastest_decline)
    return economy.replace(migration=moves, capital_growth=capital)


def history_in(panel: xr.Dataset, first: int, last: int, parameters: Parameters) -> History:
    """The economies from `first` to `last`, each with the moves and investment that follow it."""
    length, known = parameters.period_years, panel.indexes["year"]
    if not known[0] <= first < last <= known[-1] - length or (last - first) % length:
        raise DataError(
            f"A history runs over whole periods of {length} years, between {known[0]} and "
            f"{known[-1] - length}, and so not from {first} to {last}. Change --year or --until."
        )
    periods = []
    for year in (years := range(first, last + 1, length)):
        now, step = panel.sel(year=year), economy_in(panel, year + length, parameters)
        economy = step.replace(trade=now["trade"].to_numpy()[None])
        periods.append(with_incomes(economy, now["gdp"].to_numpy()))
    return History(years, periods)


def fundamentals_in(panel: xr.Dataset, year: int, parameters: Parameters) -> xr.Dataset:
    """S.2.1. If the panel ends within a period, its last flows stand in for the departures."""
    now = panel.sel(year=year, drop=True)
    later = min(year + parameters.period_years, int(panel.year[-1]))
    observed = now[["population", "capital", "trade"]].assign(
        income=now.gdp,
        arrivals=now.migration,
        departures=panel.migration.sel(year=later, drop=True),
    )
    return invert(observed, parameters)


def _accounts(
    tables: Mapping[str, pd.DataFrame], sample: Sample, period_years: int
) -> dict[str, pd.DataFrame]:
    series = {
        "population": by_state(tables["SAINC1"], 2),
        "gdp": accounts.nominal_gdp(tables),
        "real_gdp": accounts.real_gdp(tables),
        "capital": accounts.real_capital(tables, tables["klems"]),
    }
    stacked = pd.concat({name: table[CONTIGUOUS] for name, table in series.items()}, axis=1)
    whole = stacked[(stacked > 0).all(axis=1)].sort_index()
    reach = [year for year in whole.index if year <= sample.last_year + period_years]
    needed = range(BASE_YEAR - 1, max([sample.last_year, *reach]) + 1)
    if lacking := [year for year in needed if year not in whole.index]:
        raise DataError(
            f"The state accounts are incomplete in {listed(lacking)}. "
            "Shorten capital.sample, or supply the BEA's files for those years."
        )
    last = next(year for year in count(needed[-1]) if year + 1 not in whole.index)
    return {name: whole[name].loc[:last] for name in series}


def _residents(panel: xr.Dataset) -> pd.DataFrame:
    """Population over all the years that the panel has."""
    return pd.DataFrame(panel["residents" if "residents" in panel else "population"].to_pandas())


def _scaled(rates: Array, residents: pd.DataFrame, year: int, period_years: int) -> Array:
    now = residents.loc[year].to_numpy()
    return rescale(rates, now / np.exp(growth(residents, year, period_years, period_years)), now)
