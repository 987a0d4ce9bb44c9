"""The region-sector economies of 2000: states, countries, sectors and non-employment."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialeq.capital.model.build import from_sector_flows
from spatialeq.capital.model.economy import NON_EMPLOYMENT, Economy
from spatialeq.capital.model.extensions import InputOutput
from spatialeq.capital.model.networks import main_component, shares, stationary
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Variation
from spatialeq.sources.states import STATES

SERVICES, SERVICES_CODE = "Services", 13
MANUFACTURING = {
    "Food, Beverage, Tobacco": 1,
    "Textile, Apparel, Leather": 2,
    "Wood, Paper, Printing": 3,
    "Petroleum and Coal": 4,
    "Chemical": 5,
    "Plastics and Rubber": 6,
    "Nonmetallic Mineral Products": 7,
    "Primary Metal and Fabricated Metal": 8,
    "Machinery": 9,
    "Computer, Electronic, Electrical": 10,
    "Transportation Equipment": 11,
    "Furniture and Miscellaneous Manufacturing": 12,
}
"""The sectors of the input-output data that the migration data also have, and their codes there."""


@dataclass(frozen=True)
class Counts:
    """What S.7.2 adds to a survey of moves between sectors."""

    state_rates: pd.DataFrame
    """Annual outmigration shares between states."""
    workers: pd.DataFrame
    """`region, code, thousands`."""


def sector_economy(
    trade: pd.DataFrame,
    moves: pd.DataFrame,
    parameters: Parameters,
    variation: Variation,
    counts: Counts | None = None,
) -> Economy:
    """From `code, sector, origin, destination, value`, and annual rates between states' sectors.

    With `counts`, `moves` gives only each origin's rates between sectors (S.7.2). Without, it gives
    all rates, and the population is the one that they leave unchanged. A state's sector that nobody
    enters, or nobody leaves, keeps a fixed workforce.
    """
    names = dict(zip(trade["code"], trade["sector"], strict=True))
    if variation.non_employment:
        names[0] = NON_EMPLOYMENT
    moves = moves[moves["origin_code"].isin(names) & moves["destination_code"].isin(names)]
    ends = [[moves[end], moves[f"{end}_code"].map(names)] for end in ("origin", "destination")]
    rates = moves["share"].groupby([*ends[0], *ends[1]]).sum().unstack([2, 3], fill_value=0)
    rates = rates.reindex(columns=rates.index, fill_value=0)
    if counts:
        counted = counts.workers.assign(sector=counts.workers["code"].map(names)).dropna()
        workers = counted.set_index(["region", "sector"])["thousands"].reindex(rates.index)
        rates = _between_states(rates, counts.state_rates).loc[workers > 0, workers > 0]
    mobile = main_component(rates.to_numpy())
    rates = rates.loc[mobile, mobile]
    annual = shares(rates.to_numpy())
    start = workers[rates.index].to_numpy() if counts else stationary(annual)
    people = pd.DataFrame(start[:, None] * annual, rates.index, rates.columns)
    flows = {
        str(sector): rows.pivot(index="origin", columns="destination", values="value")
        for sector, rows in trade.groupby("sector", sort=False)
    }
    return from_sector_flows(
        flows, people, parameters, migration_years=1, regional_capital=variation.regional_capital
    )


def input_output_economy(
    trade: pd.DataFrame,
    technology: pd.DataFrame,
    moves: pd.DataFrame,
    parameters: Parameters,
    variation: Variation,
    counts: Counts | None = None,
) -> Economy:
    """Services are pooled into one sector, as they are in the migration data."""
    pooled = trade.groupby([_pooled(trade["sector"]), "origin", "destination"])["value"].sum()
    flows = pooled.reset_index()
    flows["code"] = flows["sector"].map(MANUFACTURING).fillna(SERVICES_CODE).astype(int)
    economy = sector_economy(flows, moves, parameters, variation, counts)

    fine, regions = pd.Index(trade["sector"].unique()), list(economy.regions)
    pooling = np.array([_pooled(fine.to_series()) == name for name in economy.sectors], float)
    table = technology.set_index(["quantity", "region", "sector", "supplier"])["value"]

    def lookup(quantity: str, *labels: list[str] | pd.Index) -> np.ndarray:
        index = pd.MultiIndex.from_product([[quantity], *labels])
        return table.loc[index].to_numpy().reshape([len(axis) for axis in labels])

    sales = trade.pivot_table("value", "sector", "origin", "sum").loc[fine, regions].to_numpy()
    added = sales * lookup("value_added", regions, fine, [""])[..., 0].T
    if variation.linkages:
        nations = ["United States" if r in set(STATES["postal"]) else r for r in regions]
        coefficients = lookup("input", nations, fine, fine)
        # A sector that buys no inputs still needs shares that sum to one.
        bills = (sales - added + 1e-9 * sales).T[..., None] * coefficients
        inputs = shares(pooling @ bills @ pooling.T)
        economy = economy.extend(InputOutput((pooling @ added) / (pooling @ sales), inputs))
    if not variation.sector_parameters:
        return economy
    weights = shares(pooling * sales.sum(axis=1))
    varying = {
        "trade_elasticity": weights @ (1 / lookup("dispersion", [""], fine, [""])[0]),
        "labour_share": np.ones(economy.shape) - lookup("structures", regions, [""], [""]).ravel(),
    }
    return economy.replace(varying=varying)


def _between_states(rates: pd.DataFrame, state_rates: pd.DataFrame) -> pd.DataFrame:
    """The rate between two states, times the origin's rate between the two sectors."""
    states, sectors = (rates.index.get_level_values(level) for level in (0, 1))
    switching = rates.T.groupby(sectors).sum().T[sectors].to_numpy()
    moving = state_rates.loc[states, states].to_numpy()
    return pd.DataFrame(moving * switching, rates.index, rates.columns)


def _pooled(sectors: pd.Series) -> pd.Series:
    return sectors.where(sectors.isin(MANUFACTURING), SERVICES)
