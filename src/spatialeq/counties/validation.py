"""How well the imputation places moves that it has not seen."""

import numpy as np
import pandas as pd

from spatialeq.counties.migration import county_moves, square
from spatialeq.errors import DataError
from spatialeq.sources.states import STATES


def hide(table: pd.DataFrame, hidden: pd.Series) -> pd.DataFrame:
    """The table that the IRS would have printed had it put these pairs among the remainders."""
    rows = table[hidden]
    within = rows["origin"].str[:2] == rows["destination"].str[:2]
    parts = [table[~hidden]]
    for partner in "origin", "destination":
        region = rows[partner].str[:2].map(STATES["region"]).str.lower()
        kind = "remainder_" + region.mask(within, "same_state")
        parts.append(rows.assign(kind=kind, **{partner: "59000"}))
    return pd.concat(parts, ignore_index=True)


def out_of_sample(
    table: pd.DataFrame, places: pd.DataFrame, under: int, by_state: pd.DataFrame | None = None
) -> pd.DataFrame:
    """The errors on the listed pairs of fewer than `under` returns, when those are hidden.

    The naive fill spreads each county's unlisted departures over its unlisted destinations in
    proportion to their populations.
    """
    hidden = (table["kind"] == "flow") & (table["returns"] < under)
    truth = square(table[hidden].dropna(subset="persons"), places.index)
    moves = county_moves(hide(table, hidden), places, by_state)
    unlisted = (moves.listed == 0) & ~np.eye(len(places), dtype=bool)
    if not (tested := unlisted & (truth > 0)).any():
        raise DataError(f"No listed pair has under {under} returns. Raise counties.hidden_under.")
    naive = unlisted * places["population"].to_numpy()
    naive *= ((moves.flows * unlisted).sum(axis=1) / naive.sum(axis=1).clip(1))[:, None]
    rows, true = {}, truth[tested]
    for name, flows in ("Gravity, to the known totals", moves.flows), ("Naive", naive):
        guess = flows[tested]
        largest = np.partition(flows[unlisted], -len(true))[-len(true)]
        rows[name] = {
            "Hidden pairs": len(true),
            "Absolute error, % of their movers": 100 * np.abs(guess - true).sum() / true.sum(),
            "Median ratio to the truth": np.median(guess / true),
            "Within a factor of two, %": 100 * np.mean(np.abs(np.log2(guess / true)) <= 1),
            "Among as many largest fills, %": 100 * np.mean(guess >= largest),
        }
    return pd.DataFrame(rows).T.rename_axis("Fill")
