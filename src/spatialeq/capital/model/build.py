"""Economies from labelled flows."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.model.economy import NON_EMPLOYMENT, Economy, aligned
from spatialeq.capital.model.networks import check_network, compound, fit_totals, listed, shares
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import ConfigError, DataError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.flows import is_square, read_flows
from spatialeq.sources.user.locations import align_locations, key_among
from spatialeq.sources.user.meaning import check_migration, check_trade, without_totals
from spatialeq.sources.user.source import Source, Table, as_table

Square: TypeAlias = pd.DataFrame | xr.DataArray


def from_flows(
    trade: Square | Source,
    migration: Square | Source,
    parameters: Parameters | None = None,
    *,
    migration_years: float | None = None,
    population: pd.Series | None = None,
    capital_growth: pd.Series | None = None,
) -> Economy:
    """A one-sector economy from flows, each a long or square table or its file.

    Parameters
    ----------
    trade : path or DataFrame
        Sales from exporter to importer, own sales included, in any one currency. If it is a square
        frame, locations keep its labels and their order.
    migration : path or DataFrame
        People, stayers included, from period 0 to period 1.
    parameters : Parameters, optional
    migration_years : float, optional
        The years that `migration` covers, if not one model period.
    population : Series, optional
        That of period 0. By default, the sums of the rows of `migration`.
    capital_growth : Series, optional
        ln(k₁/k₀). By default zero: capital starts at its steady state.

    Returns
    -------
    Economy

    Examples
    --------
    >>> files = "docs/examples/capital/"
    >>> from_flows(files + "trade.csv", files + "migration.csv").regions
    ('Coast', 'Hills', 'Plains', 'Valley')
    """
    parameters = parameters or Parameters()
    if isinstance(trade, pd.DataFrame) and trade.index.nlevels == trade.columns.nlevels > 1:
        state: Any = {
            "population": population,
            "capital_growth": capital_growth,
        }  # Tuples as labels.
        return from_squares(
            trade, _frame(migration), parameters, migration_years=migration_years, **state
        )
    sales, moves = _source(trade, "Trade"), _source(migration, "Migration")
    flows = {table: _read(table) for table in (sales, moves)}
    lists = {
        title: _by_location(values, flows[moves], title)
        for title, values in (("Population", population), ("Capital growth", capital_growth))
        if values is not None
    }
    places = {title: values.attrs.get("source", title) for title, values in lists.items()}
    names = align_locations(flows | {places[title]: x.index for title, x in lists.items()})
    own = dict(zip(names[sales], flows[sales].index, strict=True))
    if not isinstance(sales.source, pd.DataFrame):
        own = {name: name for name in names[sales]}
    labels = {table: pd.Index([own[name] for name in found]) for table, found in names.items()}
    for table, kind in (sales, "Trade"), (moves, "Migration"):
        flows[table] = flows[table].set_axis(labels[table]).set_axis(labels[table], axis=1)
        try:
            check_network(flows[table].to_numpy(), list(labels[table]), kind)
        except DataError as error:
            said = f"{table}: {error}".removeprefix(f"{kind}: ")
            if table is moves and not flows[table].to_numpy().diagonal().all():
                said += f" {table.advice('stayers', 'POPULATIONS.csv')} works them out."
            raise DataError(said) from None
    given = {title: values.set_axis(labels[places[title]]) for title, values in lists.items()}
    people = given.get("Population")
    check_trade(flows[sales], sales)
    check_migration(
        flows[moves],
        moves,
        None if people is None else people[labels[moves]],
        migration_years or parameters.period_years,
        "Give each location's population " + ("in --initial" if moves.option else "too"),
    )
    return from_squares(
        flows[sales],
        flows[moves],
        parameters,
        migration_years=migration_years,
        population=people,
        capital_growth=given.get("Capital growth"),
    )


def from_squares(
    trade: Square,
    migration: Square,
    parameters: Parameters | None = None,
    *,
    migration_years: float | None = None,
    population: pd.Series | None = None,
    capital_growth: pd.Series | None = None,
) -> Economy:
    """`from_flows` for square tables that are known to be whole, and to have origins in rows."""
    trade, migration = _frame(trade), _frame(migration)
    regions = trade.index.unique()
    economy = Economy(
        regions=tuple(regions),
        sectors=("All",),
        trade=aligned(trade, regions, "Trade")[None],
        migration=aligned(migration, regions, "Migration"),
        markets=np.arange(len(regions)),
        parameters=parameters or Parameters(),
    )
    if population is not None:
        people = aligned(population, regions, "Population")
        if not (people > 0).all():
            raise DataError(f"Population is not positive in {listed(regions[~(people > 0)])}.")
        economy = economy.replace(migration=people[:, None] * shares(economy.migration))
    if capital_growth is not None:
        growth = aligned(capital_growth, regions, "Capital growth")
        if not np.isfinite(growth).all():
            raise DataError(
                f"Capital growth is missing in {listed(regions[~np.isfinite(growth)])}."
            )
        economy = economy.replace(capital_growth=growth)
    return _for_one_period(economy, migration_years)


def from_sector_flows(
    trade: Mapping[str, Square],
    migration: pd.DataFrame,
    parameters: Parameters | None = None,
    *,
    migration_years: float | None = None,
    regional_capital: bool = False,
) -> Economy:
    """A many-sector economy (S.4.3, S.4.4).

    Parameters
    ----------
    trade : dict of str to DataFrame
        Each sector's sales from exporter (rows) to importer, in one currency.
    migration : DataFrame
        People. Its rows and columns are (region, sector) pairs; the sector `NON_EMPLOYMENT` holds
        those who produce at home (S.4.9). A pair that it lacks has a fixed workforce.
    parameters : Parameters, optional
    migration_years : float, optional
        The years that `migration` covers, if not one model period.
    regional_capital : bool, default False
        Whether a region's sectors share one stock of capital.

    Returns
    -------
    Economy
    """
    tables = {name: _read(_source(flows, f"Trade in {name}")) for name, flows in trade.items()}
    regions = next(iter(tables.values())).index.unique()
    grid = [(region, sector) for sector in (*tables, NON_EMPLOYMENT) for region in regions]
    markets = np.flatnonzero(pd.Index(grid).isin(migration.index))
    economy = Economy(
        regions=tuple(regions),
        sectors=tuple(tables),
        trade=np.stack([aligned(t, regions, f"Trade in {name}") for name, t in tables.items()]),
        migration=aligned(migration, [grid[cell] for cell in markets], "Migration"),
        markets=markets,
        parameters=parameters or Parameters(),
        regional_capital=regional_capital,
    )
    return _for_one_period(economy, migration_years)


def with_participation(economy: Economy, exit_rate: float, entry_rate: float) -> Economy:
    """Add non-employment to a one-sector economy (S.4.9), at the same rates in every location.

    Parameters
    ----------
    economy : Economy
    exit_rate, entry_rate : float
        The shares of workers who stop, and of the non-employed who start, in one period.

    Returns
    -------
    Economy
    """
    if len(economy.sectors) > 1 or len(economy.markets) != len(economy.regions):
        raise ConfigError("Rates of participation suit a one-sector economy without it.")
    if not (0 < exit_rate < 1 and 0 < entry_rate < 1):
        raise ConfigError("The rates of exit and entry must lie between 0 and 1.")
    switching = np.array([[1 - exit_rate, exit_rate], [entry_rate, 1 - entry_rate]])
    flows = shares(np.array([entry_rate, exit_rate]))[:, None] * switching
    return economy.replace(
        migration=np.kron(flows, economy.migration), markets=np.arange(2 * len(economy.regions))
    )


def with_incomes(economy: Economy, incomes: Array, keep_deficits: bool = False) -> Economy:
    """A one-sector economy whose trade is fitted to its regions' incomes.

    Each exporter and each importer gets one factor, which leaves bilateral frictions as they are.
    Trade is then balanced, unless each region is to keep its deficit as a share of its income.
    """
    deficits = np.zeros(len(incomes))
    if keep_deficits:
        deficits = incomes * (economy.purchases / economy.sales - 1)[0]
        deficits -= deficits.sum() * shares(incomes)
    imports = economy.parameters.tradable_share * (incomes + deficits)
    if not (possible := (imports > 0) & (imports > deficits)).all():
        names = listed(np.array(economy.regions)[~possible])
        raise DataError(f"No trade fits the gdp of {names}. Fill it in, or set incomes=trade.")
    return economy.replace(trade=fit_totals(economy.trade[0], imports - deficits, imports)[None])


def _for_one_period(economy: Economy, years: float | None) -> Economy:
    if years is None:
        return economy
    if not 0 < years < np.inf:
        raise ConfigError(f"The years of the migration flows must be positive (got {years}).")
    times = economy.parameters.period_years / years
    return economy.replace(migration=compound(economy.migration, times))


def _source(flows: Any, title: str) -> Table:
    is_file = isinstance(flows, str | PathLike)
    return replace(as_table(flows if is_file else _frame(flows)), title=title)


def _read(table: Table) -> pd.DataFrame:
    """The flows, under the labels and in the order of the source if that is a square frame."""
    frame = table.source
    if not (isinstance(frame, pd.DataFrame) and is_square(frame)):
        return read_flows(table)
    flows = read_flows(table, pad=False)
    key = key_among(flows.index)
    found = {key(name): name for name in flows.index}
    own: dict[str, Any] = {}
    for label in *frame.index, *frame.columns.get_level_values(-1):
        if name := found.get(key(label_text(label))):
            own.setdefault(name, label)
    labels = pd.Index(list(own.values()))
    return flows.loc[list(own), list(own)].set_axis(labels).set_axis(labels, axis=1)


def _by_location(values: pd.Series, flows: pd.DataFrame, title: str) -> pd.Series:
    table = pd.DataFrame({"location": map(label_text, values.index), "population": values.array})
    kept = without_totals(table, flows, values.attrs.get("source", title))
    return values.iloc[kept.index].set_axis(kept["location"])


def _frame(table: Any) -> pd.DataFrame:
    if not isinstance(table, xr.DataArray):
        return pd.DataFrame(table)
    named = set(table.dims) == {"origin", "destination"}
    return pd.DataFrame((table.transpose("origin", "destination") if named else table).to_pandas())
