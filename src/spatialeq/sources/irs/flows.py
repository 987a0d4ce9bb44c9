"""The same measures from every year's tidy IRS table, whatever totals that year printed."""

from typing import Literal

import pandas as pd

from spatialeq.sources.states import STATES

Measure = Literal["returns", "persons"]


def pair_flows(table: pd.DataFrame) -> pd.DataFrame:
    """The listed moves between two different areas of the United States."""
    return table[table["kind"] == "flow"].drop(columns="kind").reset_index(drop=True)


def area_totals(table: pd.DataFrame, measure: Measure = "returns") -> pd.DataFrame:
    """Stayers, and domestic arrivals and departures, all and interstate, of each county or state.

    A figure is NaN where the year's files lack or suppress it. Where they lump a county's unlisted
    moves together, the interstate part of that lump is estimated.
    """
    stayers = table[table["kind"] == "stayers"].set_index("origin")[measure]
    totals = {"stayers": stayers}
    for name, end in ("arrivals", "destination"), ("departures", "origin"):
        totals[name], totals[f"interstate_{name}"] = _domestic(by_kind(table, end, measure))
    found = pd.DataFrame(totals).rename_axis("area").sort_index()
    return found[~found.index.str.endswith("000")]


def by_kind(table: pd.DataFrame, end: str, measure: Measure) -> pd.DataFrame:
    """For each area at one `end`, its rows summed by kind. Listed flows within its state apart."""
    rows = table[table[end].str[:2].isin(STATES.index)]
    within = (rows["kind"] == "flow") & (rows["origin"].str[:2] == rows["destination"].str[:2])
    kind = rows["kind"].mask(within, "flow_same_state")
    return rows[measure].groupby([rows[end].rename("area"), kind]).sum(min_count=1).unstack()


def _domestic(sums: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    def get(kind: str) -> pd.Series:
        return sums[kind] if kind in sums else pd.Series(float("nan"), sums.index)

    # Until 1994-95 the only total includes foreign moves, and later the US one may be suppressed.
    foreign = get("total_foreign").fillna(get("foreign")).fillna(0)
    domestic = get("total_us").fillna(get("total") - foreign)
    if len(sums.index[0]) == 2:
        return domestic, domestic
    # Since 2011-12 a small county's US total sometimes leaves out one of its two parts.
    domestic = domestic.clip(lower=get("total_same_state") + get("total_other_state"))
    near, far = get("flow_same_state").fillna(0), get("flow").fillna(0)
    is_lumped = get("remainder").notna() | get("total_us").notna()
    rest_near = get("remainder_same_state").fillna(pd.Series(0.0, sums.index).mask(is_lumped))
    same_state = get("total_same_state").fillna(near + rest_near)
    interstate = get("total_other_state").fillna(domestic - same_state)

    # Unlisted moves that come as one lump divide as those of the state's other counties do.
    unlisted = (domestic - near - far).clip(lower=0)
    known = pd.DataFrame({"far": interstate - far, "all": unlisted}).dropna()
    by_state = known.groupby(known.index.str[:2]).sum()
    share = (by_state["far"] / by_state["all"]).reindex(sums.index.str[:2]).clip(0, 1).fillna(1)
    return domestic, interstate.fillna(far + unlisted * share.to_numpy())
