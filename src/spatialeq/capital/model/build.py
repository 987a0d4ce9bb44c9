"""Economies from labelled flows."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.model.economy import NON_EMPLOYMENT, Economy, aligned
from spatialeq.capital.model.networks import compound, listed, shares
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import ConfigError, DataError

Square: TypeAlias = pd.DataFrame | xr.DataArray


def from_flows(
    trade: Square,
    migration: Square,
    parameters: Parameters | None = None,
    *,
    migration_years: float | None = None,
    population: pd.Series | None = None,
    capital_growth: pd.Series | None = None,
) -> Economy:
    """A one-sector economy from square tables with origins in rows.

    Args:
        trade: Sales from exporter to importer, own sales included.
        migration: People, stayers included, from period 0 to period 1.
        migration_years: The years that `migration` covers, if not one model period.
        population: That of period 0. By default, the sums of the rows of `migration`.
        capital_growth: ln(k₁/k₀). By default zero: capital starts at its steady state.
    """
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
    """A many-sector economy (S.4.3, S.4.4), from each sector's trade.

    The rows and columns of `migration` are (region, sector) pairs; the sector `NON_EMPLOYMENT`
    holds those who produce at home (S.4.9). A pair that it lacks has a fixed workforce.
    """
    tables = {sector: _frame(flows) for sector, flows in trade.items()}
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

    The rates are the shares of workers who stop, and of the non-employed who start, in a period.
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


def _for_one_period(economy: Economy, years: float | None) -> Economy:
    if years is None:
        return economy
    if not 0 < years < np.inf:
        raise ConfigError(f"The years of the migration flows must be positive (got {years}).")
    times = economy.parameters.period_years / years
    return economy.replace(migration=compound(economy.migration, times))


def _frame(table: Any) -> pd.DataFrame:
    if not isinstance(table, xr.DataArray):
        return pd.DataFrame(table)
    named = set(table.dims) == {"origin", "destination"}
    return pd.DataFrame((table.transpose("origin", "destination") if named else table).to_pandas())
