"""Flows and wages over several years, for the estimators."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.reading import refuse_rows
from spatialeq.sources.user.locations import align_locations
from spatialeq.sources.user.margins import flow_margins
from spatialeq.sources.user.meaning import IN_LEVELS, doubt_stayers, look_like_logs
from spatialeq.sources.user.notes import listed, note, summary
from spatialeq.sources.user.source import Source, Table, as_table
from spatialeq.sources.user.tables import read_user_table

PAIR = ["origin", "destination"]


def read_pairs(source: Source, numbers: Sequence[str], labels: Sequence[str]) -> pd.DataFrame:
    """`origin,destination,value`, any `year`, and the other columns named, without totals.

    Rows in which `value` or one of `numbers` is blank are left out, with a note.
    """
    table, numbers = as_table(source, "The flows"), list(dict.fromkeys(["value", *numbers]))
    text = [name for name in dict.fromkeys([*PAIR, "year", *labels]) if name not in numbers]
    optional = ["year"] * ("year" not in labels)
    names = [PAIR, *([name] for name in text if name not in PAIR)]
    rows = read_user_table(table, text, numbers, optional, may_be_blank=numbers, recurring=names)
    key = [name for name in text if name in rows]
    remedy = "Keep one, or name the column that tells them apart among the effects"
    refuse_rows(table, rows.duplicated(key), f"it repeats another row's {', '.join(key)}", remedy)
    remedy = "Give levels, not logs or net flows"
    refuse_rows(table, rows["value"] < 0, "the flow is negative", remedy)
    if (blank := rows[numbers].isna().any(axis=1)).any():
        note(table, f"{blank.sum():,} rows with a blank are left out, from row {blank.idxmax()}")
    rows = _without_totals(rows[~blank], table)
    if "year" in rows:
        years = rows.groupby("origin")["year"].nunique()
        if years.median() > 1 and len(once := years.index[years == 1]):
            doubt = f"only one year has {listed(once)} as an origin"
            warnings.warn(f"{table}: {doubt}. Check its spelling in the others.", stacklevel=1)
    return rows


def read_yearly(flows: Source, wages: Source) -> tuple[dict[int, np.ndarray], pd.DataFrame]:
    """Each year's matrix of people, and real wages by year and location in the same order."""
    flows, wages = as_table(flows, "The flows"), as_table(wages, "The wages")
    moves = read_user_table(flows, PAIR, ["year", "value"], key=[*PAIR, "year"], recurring=[PAIR])
    kinds = ["value", "wage", "real_wage"]
    paid = read_user_table(
        wages, ["location"], ["year"], kinds, key=["location", "year"], recurring=[["location"]]
    )
    if len(found := [name for name in kinds if name in paid]) != 1:
        remedy = f"Name just one column {' or '.join(kinds)}"
        raise InputError(wages, "it is not clear which column holds real wages", remedy)
    paid = paid.rename(columns={found[0]: "value"})
    for rows, table in (moves, flows), (paid, wages):
        fractional = rows["year"] % 1 != 0
        refuse_rows(table, fractional, "the year is not whole", "Give years, such as 2015")
    refuse_rows(flows, moves["value"] < 0, "the flow is negative", "Give gross flows in levels")
    refuse_rows(wages, paid["value"] <= 0, "the wage is not positive", "Give levels, not logs")
    if look_like_logs(paid[["value"]], 0.03):
        raise InputError(wages, "wages are small and much the same, like logs", IN_LEVELS)
    moves = _without_totals(moves, flows)
    places = pd.Index(sorted({*moves["origin"], *moves["destination"]}))
    names = align_locations({flows: places, wages: paid["location"]})
    levels = paid.assign(location=names[wages], year=paid["year"].astype(int))
    real = levels.pivot(index="year", columns="location", values="value")[names[flows]]
    for row, column in np.argwhere(real.isna().to_numpy())[:1]:
        problem = f"{real.columns[column]} has no wage in {real.index[row]}"
        raise InputError(wages, problem, "Give every location in each year")
    matrices = {}
    for year, rows in moves.groupby(moves["year"].astype(int)):
        square = rows.pivot(index="origin", columns="destination", values="value")
        matrices[year] = square.reindex(index=places, columns=places).fillna(0).to_numpy(float)
        for place in places[matrices[year].diagonal() == 0][:1]:
            remedy = "Give those who stay as a flow from the location to itself"
            raise InputError(flows, f"{place} has no stayers in {year}", remedy)
    between = moves[moves["origin"] != moves["destination"]]
    moving = between["value"].sum() / moves["value"].sum()
    doubt_stayers(moving, min(np.diff(list(matrices)), default=1), flows)
    said = f"{len(places):,} locations in {len(matrices)} years, {min(matrices)} to {max(matrices)}"
    for top in between.nlargest(1, "value").itertuples():
        said += (
            f"; {moving:.1%} move, and the largest move is {top.value:,.0f} from {top.origin} to "
            f"{top.destination} in {top.year:.0f}"
        )
    summary(flows, said)
    return matrices, real


def _without_totals(rows: pd.DataFrame, table: Table) -> pd.DataFrame:
    codes, names = pd.factorize(pd.concat([rows[end] for end in PAIR]))
    if not 0 < len(names) <= 3500:
        return rows
    sums = np.zeros((len(names), len(names)))
    np.add.at(sums, tuple(codes.reshape(2, -1)), rows["value"].to_numpy())
    totals = names[np.asarray(flow_margins(sums, list(names), table), bool)]
    return rows[~rows[PAIR].isin(list(totals)).any(axis=1)]
