"""The tables of the baselines `nafta`, `canada` and `us-sectors`, and what to say of each."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.capital.data.sectors import MANUFACTURING, Counts, input_output_economy
from spatialeq.capital.model.economy import NON_EMPLOYMENT
from spatialeq.capital.model.networks import fit_totals, shares
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Variation
from spatialeq.sources.states import STATES
from spatialeq.sources.trade import nafta

MEMBERS = ["Canada", "Mexico", "United States"]
_ROUTE = ["sector", "origin", "destination"]
_NOT_TRADED_ELASTICITY = 8.22
_CANADIAN_PRIMARY = ("Agriculture", "Mining")
_CANADIAN_MANUFACTURING = (
    "Computers",
    "Food",
    "Furniture",
    "Metals",
    "Non-metallic",
    "Petroleum",
    "Textile",
    "Transportation Equipment",
    "Wood",
)
"""How the names of those sectors begin."""


@dataclass(frozen=True)
class Tables:
    """A baseline's `tables` by the names of their flags, its parameters and its notes."""

    year: int
    tables: dict[str, pd.DataFrame]
    money: str
    notes: list[str]
    parameters: dict[str, Any] = field(default_factory=dict)


def nafta_tables(tidy: pd.DataFrame) -> Tables:
    """With the scenario `agreement`: the tariffs among its three members become those of 2005."""
    trade, tariff, later = (_quantity(tidy, q, _ROUTE) for q in ("trade", "tariff", "later_tariff"))
    abroad = trade.index.get_level_values("origin") != trade.index.get_level_values("destination")
    flows = pd.DataFrame({"value": trade, "tariff": tariff})[abroad].reset_index()
    output = _quantity(tidy, "output", _ROUTE[:2])
    exports = flows.groupby(_ROUTE[:2])["value"].sum().reindex(output.index, fill_value=0)
    home = (output - exports).clip(lower=0).rename("value").reset_index()
    home = home.assign(destination=home["origin"], tariff=0.0)
    change = (later - tariff)[abroad].rename("value").reset_index()
    change = change[change[_ROUTE[1:]].isin(MEMBERS).all(axis=1)]
    sectors = _sectors(nafta.SECTORS, nafta.GOODS[:2], nafta.GOODS[2:])
    elasticity = _quantity(tidy, "trade_elasticity", ["sector"])
    tables = {
        "trade": pd.concat([home, flows])[[*_ROUTE, "value", "tariff"]],
        "inputs": _inputs(tidy),
        "sectors": sectors.assign(
            trade_elasticity=sectors["sector"].map(elasticity).fillna(_NOT_TRADED_ELASTICITY)
        ),
        "places": pd.DataFrame({"location": nafta.NAMES, "country": nafta.NAMES}),
        "agreement": change.assign(variable="tariff")[["variable", *_ROUTE, "value"]],
    }
    negative = int((_quantity(tidy, "input_share", ["sector"]) < 0).sum())
    notes = [
        "The data and the trade elasticities are those of Caliendo and Parro (2015). Labour is "
        "the only factor, and nobody migrates.",
        f"Home sales are imputed as output less exports, and are zero for "
        f"{home['value'].eq(0).sum()} producers. Negative shares of inputs ({negative}) are set "
        f"to zero.",
    ]
    return Tables(1993, tables, "millions of dollars", notes, {"labour_share": 1.0})


def canada_tables(tidy: pd.DataFrame, people: pd.DataFrame) -> Tables:
    """Each province has one wage, and its people move between provinces."""
    year, trade = 2021, _quantity(tidy, "trade", _ROUTE).rename("value").reset_index()
    regions, names = list(trade["origin"].unique()), list(trade["sector"].unique())
    moves = people[people["year"].eq(year) & people[_ROUTE[1:]].isin(regions).all(axis=1)]
    provinces = set(moves["origin"])
    kinds = (
        [name for name in names if name.startswith(x)]
        for x in (_CANADIAN_PRIMARY, _CANADIAN_MANUFACTURING)
    )
    tables = {
        "trade": trade,
        "inputs": _inputs(tidy),
        "sectors": _sectors(names, *kinds),
        "migration": moves.rename(columns={"persons": "value"})[[*_ROUTE[1:], "value"]],
        "places": pd.DataFrame(
            {"location": regions, "country": ["Canada" if r in provinces else r for r in regions]}
        ),
    }
    notes = [
        "Trade is J. Tweedle's conversion of Statistics Canada's and the OECD's tables. Each "
        "partner's trade with Canada is split among provinces by imputation, and one table of "
        "inputs serves every place.",
        "The trade elasticity of 5 is that of Kleinman, Liu and Redding (2021), in every sector, "
        "and so is the migration elasticity. No tariffs are in force. Labour is the only factor; "
        "--set labour_share=0.65 adds capital. The territories are left out.",
    ]
    return Tables(year, tables, "millions of Canadian dollars", notes, {"labour_share": 1.0})


def us_tables(
    trade: pd.DataFrame, technology: pd.DataFrame, moves: pd.DataFrame, counts: Counts
) -> Tables:
    """The states have a labour market for each sector, and each country has one wage."""
    variation = Variation(name="baseline", label="", economy="input_output", sector_parameters=True)
    economy = input_output_economy(
        trade, technology, moves, Parameters(period_years=1), variation, counts
    )
    states = STATES.set_index("postal").reindex(list(economy.regions))
    names = states["name"].fillna(states.index.to_series()).to_numpy()
    sectors, (links,) = list(economy.sectors), economy.extensions

    def long(values: np.ndarray, column: str, **axes: Any) -> pd.DataFrame:
        index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
        return pd.DataFrame({column: values.ravel()}, index).reset_index()

    people = 1e3 * economy.migration.sum(axis=1)
    fitted = fit_totals(economy.migration, people, people)
    moved = abs(shares(fitted) - economy.outmigration_shares).sum(axis=1) @ economy.population / 2
    kind, place = np.divmod(economy.markets, len(names))
    kinds, (i, g) = np.array([*sectors, NON_EMPLOYMENT])[kind], np.nonzero(fitted)
    ends = {
        "origin": names[place[i]],
        "origin_sector": kinds[i],
        "destination": names[place[g]],
        "destination_sector": kinds[g],
    }
    places = pd.DataFrame(
        {"location": names, "country": np.where(states["name"].isna(), names, "United States")}
    )
    tables = {
        "trade": long(economy.trade, "value", sector=sectors, origin=names, destination=names),
        "inputs": long(
            (1 - links.value_added).T[..., None] * links.inputs,
            "share",
            location=names,
            sector=sectors,
            input=sectors,
        ),
        "sectors": _sectors(sectors, [], list(MANUFACTURING)).assign(
            trade_elasticity=economy.varying["trade_elasticity"][:, 0]
        ),
        "migration": pd.DataFrame(ends | {"value": fitted[i, g]}),
        "places": places.assign(
            state=states.index.where(states["name"].notna(), ""), region=states["region"].to_numpy()
        ),
    }
    notes = [
        "Trade, inputs and trade elasticities are those of Caliendo, Dvorkin and Parro (2019), "
        "with their ten services pooled. Trade in services among states is imputed, agriculture "
        "and mining are left out, and Virginia includes DC. Other parameters are those of "
        "Kleinman, Liu and Redding (2021). No tariffs are in force.",
        f"Moves are imputed: the IRS's rates between states, times a survey's rates between "
        f"sectors. They are fitted to the counts of workers, so that the economy holds still, "
        f"which changes the yearly destination of {moved:.1%} of people.",
    ]
    return Tables(2000, tables, "millions of dollars", notes)


def _quantity(tidy: pd.DataFrame, name: str, keys: list[str]) -> pd.Series:
    return tidy[tidy["quantity"] == name].set_index(keys)["value"]


def _inputs(tidy: pd.DataFrame) -> pd.DataFrame:
    """Shares of gross output. A table of inputs without a region serves them all."""
    added = _quantity(tidy, "value_added", ["origin", "sector"]).rename("added").reset_index()
    used = _quantity(tidy, "input_share", ["origin", "sector", "input"]).clip(lower=0).reset_index()
    rows = added.merge(used.drop(columns="origin") if used["origin"].eq("").all() else used)
    total = rows.groupby(["origin", "sector"])["value"].transform("sum")
    rows["share"] = (1 - rows["added"]) * (rows["value"] / total).fillna(0)
    return rows.rename(columns={"origin": "location"})[["location", "input", "sector", "share"]]


def _sectors(names: list[str], primary: list[str], manufacturing: list[str]) -> pd.DataFrame:
    sectors = pd.Series(names)
    goods, made = sectors.isin([*primary, *manufacturing]), sectors.isin(manufacturing)
    groups = {"goods": goods, "manufacturing": made, "services": ~goods}
    return pd.DataFrame({"sector": sectors, **{name: x.astype(int) for name, x in groups.items()}})
