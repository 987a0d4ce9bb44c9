"""An economy from a user's tables by sector: trade with tariffs, inputs, and labour markets."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.capital.model.economy import NON_EMPLOYMENT, Economy
from spatialeq.capital.model.extensions import InputOutput
from spatialeq.capital.model.networks import compound, shares
from spatialeq.capital.model.policy.results import NO_OUTPUT
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import DataError, InputError
from spatialeq.numerics.arrays import Array, Index
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.locations import key_among
from spatialeq.sources.user.meaning import amount, check_migration
from spatialeq.sources.user.notes import listed, summary
from spatialeq.sources.user.source import Source, Table, as_table
from spatialeq.sources.user.tables import heads_of, read_user_table
from spatialeq.toolkit.matching import refuse_rows
from spatialeq.toolkit.places import Places

_PAIR = ["origin", "destination"]
_YES, _NO = {"1", "true", "yes", "x"}, {"0", "false", "no", ""}


def read_trade(source: Source) -> tuple[pd.Index, pd.Index, Array, Array | None]:
    """The sectors, the regions, and the values and any tariffs by sector, exporter and importer."""
    table = as_table(source, "Trade")
    if not {"sector", "tariff"} & heads_of(table):
        flows = read_flows(table)
        return pd.Index(["All"]), flows.index, flows.to_numpy(copy=True)[None], None
    text, optional = ["sector", *_PAIR], ["sector", "tariff"]
    rows = read_user_table(
        table,
        text,
        ["value"],
        optional,
        may_be_blank=["tariff"],
        has_default=["tariff"],
        recurring=[_PAIR, ["sector"]],
    )
    rows = rows.assign(sector=rows.get("sector", "All"))
    refuse_rows(str(table), rows.duplicated(text), "this flow is repeated", "Keep one row for each")
    refuse_rows(str(table), rows["value"] < 0, "the value is negative", "Give zero or more")
    sectors, regions = pd.Index(rows["sector"].unique()), pd.Index(sorted(rows["origin"].unique()))
    if "year" in table.select:  # Each year of a history must have the same order.
        sectors = sectors.sort_values()
    cells = tuple(
        _positions(labels, rows[name], table, "is nobody's origin")
        for labels, name in zip((sectors, regions, regions), text, strict=True)
    )
    values, rates = np.zeros((2, len(sectors), len(regions), len(regions)))
    values[cells] = rows["value"]
    if "tariff" in rows:
        _check_rates(str(table), rows["tariff"])
        refuse_rows(str(table), rows["tariff"] <= -1, "the tariff is −100% or less", "Correct it")
        rates[cells] = rows["tariff"].fillna(0)
    summary(
        table,
        f"{len(regions):,} locations, {len(sectors)} sectors and sales of {amount(values.sum())}",
    )
    return sectors, regions, values, rates if rates.any() else None


def _check_rates(source: str, tariffs: pd.Series) -> None:
    """A few tariffs pass 100%, but not many of those that are levied."""
    rates = tariffs[tariffs.fillna(0) != 0].abs()
    problem, remedy = f"the tariff of {rates.max():g} looks like per cent", "Give 0.25 for 25%"
    if rates.quantile(0.75) >= 2 or rates.max() > 10:
        refuse_rows(source, rates == rates.max(), problem, remedy)
    if (rates >= 1).mean() > 0.01:
        warnings.warn(f"{source}, row {rates.idxmax()}: {problem}. {remedy}.", stacklevel=1)


def read_sectors(source: Source | None, sectors: pd.Index) -> pd.DataFrame:
    """By sector: any `trade_elasticity` and `labour_share`, and its groups.

    A group is a label in a column, or the head of a column of ones and zeros.
    """
    if source is None:
        return pd.DataFrame(index=sectors)
    table, numbers = as_table(source, "The table of sectors"), ["trade_elasticity", "labour_share"]
    groups = sorted(heads_of(table, ["sector"]) - {"sector", *numbers, *table.columns.values()})
    rows = read_user_table(
        table, ["sector", *groups], [], [*numbers, *groups], ["sector"], may_be_blank=groups
    )
    order = _positions(sectors, rows["sector"], table, "is not in the table of trade")
    if len(order) < len(sectors):
        raise InputError(
            table, f"it lacks {listed(sectors.delete(order))}", "Give each sector a row"
        )
    for name, most in zip(numbers, (np.inf, 1), strict=True):
        if name in rows:
            remedy = "Give a share above 0, up to 1" if most == 1 else "Give θ, above 0"
            refuse_rows(
                str(table), ~rows[name].between(0, most, "right"), f"{name} is out of range", remedy
            )
    lacking = [name for name in numbers if name not in rows and name not in table.columns]
    for name in (name for name in groups if name in rows):
        if set(marks := rows[name].str.casefold()) <= _YES | _NO and "share" not in name:
            rows[name] = np.where(marks.isin(_YES), name, "")
        elif lacking and pd.to_numeric(marks.str.replace(",", "."), errors="coerce").notna().all():
            meant = lacking[-1 if "share" in name else 0]
            remedy = (
                f"Say so, as in {table.advice('columns', name, meant)}. If it holds the codes of "
                "groups, begin them with a letter"
            )
            raise InputError(
                table, f"the column {name!r} holds numbers, and may be {meant}", remedy
            )
    return rows.drop(columns="sector").set_axis(sectors[order]).loc[sectors]


def read_inputs(source: Source, sectors: pd.Index, places: Places) -> InputOutput:
    """From `location,input,sector,share`. A place's own row wins over its group's."""
    table, text = as_table(source, "The table of inputs"), ["location", "input", "sector"]
    rows = read_user_table(table, text, ["share"], ["location"], may_be_blank=["location"])
    rows = rows.assign(location=rows.get("location", ""))
    refuse_rows(
        str(table), rows.duplicated(text), "this share is repeated", "Keep one row for each"
    )
    refuse_rows(str(table), rows["share"] < 0, "the share is negative", "Give zero or more")
    for name in text[1:]:
        rows[name] = _positions(sectors, rows[name], table, "is not in the table of trade")
    used = np.full((len(places), len(sectors), len(sectors)), np.nan)
    parts = []
    for label, own in rows.groupby("location"):
        members = places.members(label, table, own.index[0])
        is_group = label not in (places.locations[members[0]], places.names.iloc[members[0]])
        parts.append((len(members) + is_group, members, own))
    reach_of_row = np.zeros(used.shape)
    for reach, members, own in sorted(parts, key=lambda part: -part[0]):
        cells = members[:, None], own["sector"].to_numpy(), own["input"].to_numpy()
        clash = (reach_of_row[cells] == reach) & (used[cells] != own["share"].to_numpy())
        problem = "another row, for as many places, gives one of them another share"
        refuse_rows(str(table), pd.Series(clash.any(axis=0), own.index), problem, "Keep one")
        used[cells], reach_of_row[cells] = own["share"], reach
    for place, sector in np.argwhere(np.isnan(used).all(axis=2))[:1]:
        problem = f"it has no row for {sectors[sector]} in {places.locations[place]}"
        raise InputError(table, problem, "Add its inputs, or a share of 0 if it has none")
    total = (used := np.nan_to_num(used)).sum(axis=2)
    for place, sector in np.argwhere(total >= 1)[:1]:
        problem = (
            f"the shares of {sectors[sector]} in {places.locations[place]} sum to "
            f"{total[place, sector]:.4g}"
        )
        raise InputError(
            table, problem, "Give shares of gross output, which leave some value added"
        )
    return InputOutput(1 - total.T, shares(np.where(total[..., None] > 0, used, 1.0)))


def read_markets(
    source: Source | None, sectors: pd.Index, regions: pd.Index, years: float
) -> tuple[Array, Index, Array]:
    """The moves between labour markets, those markets' cells, and the regions with one wage."""
    one_wage = np.ones(len(regions), bool)
    if source is None:
        return np.zeros((0, 0)), np.zeros(0, int), one_wage
    table, unknown = as_table(source, "Migration"), "is not in the table of trade"
    if not {"origin_sector", "destination_sector"} & heads_of(table):
        check_migration(flows := read_flows(table), table, None, years, "Give counts of people")
        markets = _positions(regions, flows.index.to_series(), table, unknown)
        order = np.argsort(markets)
        return flows.to_numpy()[np.ix_(order, order)], markets[order], one_wage
    text = [name for end in _PAIR for name in (end, f"{end}_sector")]
    rows = read_user_table(table, text, ["value"], key=text)
    refuse_rows(str(table), rows["value"] < 0, "the value is negative", "Give zero or more")
    kinds = pd.Index([*sectors, NON_EMPLOYMENT])
    origins, destinations = (
        len(regions) * _positions(kinds, rows[f"{end}_sector"], table, unknown)
        + _positions(regions, rows[end], table, unknown)
        for end in _PAIR
    )
    markets = np.union1d(origins, destinations)
    staffed = [j for j in np.unique(markets // len(regions)) if j < len(sectors)]
    if len(lacking := sectors.delete(staffed)):
        problem = f"it has no workers in {listed(lacking)}"
        raise InputError(table, problem, "Give every table the same sectors")
    moves = np.zeros((len(markets), len(markets)))
    moves[markets.searchsorted(origins), markets.searchsorted(destinations)] = rows["value"]
    if np.allclose(moves.sum(axis=1), 1, atol=1e-3):
        raise InputError(
            table, "each origin's values sum to 1, like shares", "Give counts of people"
        )
    one_wage[markets % len(regions)] = False
    summary(table, f"{len(markets):,} labour markets and {amount(moves.sum())} people")
    return moves, markets, one_wage


def sector_economy(
    files: Any, parameters: Parameters, migration_years: float | None, places_of: Any
) -> tuple[Economy, pd.DataFrame]:
    """The economy in `files`, by the names of their flags, and the table of its sectors.

    `places_of` gives the `Places` of the regions.
    """
    sectors, regions, values, tariffs = read_trade(files["trade"])
    places, about = places_of(regions), read_sectors(files.get("sectors"), sectors)
    years = migration_years or parameters.period_years
    moves, markets, one_wage = read_markets(files.get("migration"), sectors, regions, years)
    idle = (values.sum(axis=1) == 0) | (values.sum(axis=2) == 0)
    unmade = np.flatnonzero((values.sum(axis=2) == 0) & ~one_wage)
    for sector, region in zip(
        *np.divmod(np.intersect1d(unmade, markets), len(regions)), strict=True
    ):
        problem = f"it has workers in {sectors[sector]} in {regions[region]}, which sells nothing"
        remedy = "Leave that labour market out, or add its sales to the table of trade"
        raise InputError(as_table(files["migration"], "Migration"), problem, remedy)
    own = range(len(regions))
    values[:, own, own] += idle * NO_OUTPUT * values.sum(axis=(0, 2))
    varying = {
        name: about.pop(name).to_numpy()[:, None]
        for name in ("trade_elasticity", "labour_share")
        if name in about
    }
    try:
        economy = Economy(
            tuple(regions),
            tuple(sectors),
            values,
            compound(moves, parameters.period_years / years) if len(moves) else moves,
            markets,
            parameters,
            varying=varying,
            tariffs=tariffs,
            country=countries(places),
            one_wage=one_wage if len(sectors) > 1 and one_wage.any() else None,
        )
    except DataError as error:
        name = "migration" if str(error).startswith("Migration") else "trade"
        raise DataError(f"{as_table(files[name])}: {error}") from None
    if tariffs is not None and (inside := np.argwhere(tariffs * ~economy.abroad)).size:
        route = f"from {regions[inside[0, 1]]} to {regions[inside[0, 2]]}"
        raise InputError(
            as_table(files["trade"]), f"there is a tariff {route}, within a country", "Set it to 0"
        )
    if "inputs" in files:
        economy = economy.extend(read_inputs(files["inputs"], sectors, places))
    return economy, about


def countries(places: Places) -> Array | None:
    """A number for each place's `country`, if the places have that column."""
    if "country" not in places.table:
        return None
    names = places.table["country"].fillna("")
    return pd.factorize(names.where(names.ne(""), places.locations))[0]


def _positions(labels: pd.Index, cells: pd.Series, table: Table, problem: str) -> Index:
    """Each cell's position among `labels`, however it is spelled."""
    key = key_among(map(str, labels))
    known = {key(str(label)): position for position, label in enumerate(labels)}
    found = cells.map({cell: known.get(key(cell), -1) for cell in cells.unique()})
    for cell in cells[found < 0][:1]:
        remedy = f"Use the same labels in all: {listed(labels)}"
        refuse_rows(str(table), found < 0, f"{cell!r} {problem}", remedy)
    return found.to_numpy(int)
