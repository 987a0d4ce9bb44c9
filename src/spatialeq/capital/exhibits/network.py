"""Figure 7: which states are exposed to the same shocks."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.collections import LineCollection

from spatialeq.capital.data.panel import BASE_YEAR, economy_in
from spatialeq.capital.exhibits import common
from spatialeq.capital.model.solution import Model
from spatialeq.capital.parameters import Parameters
from spatialeq.numerics.arrays import Array
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import GREY, PALETTE, canvas

EDGES = 200
_CODE: dict[str, Any] = {"fontsize": 6.5, "color": "white", "weight": "bold"}
"""How a state's code is written on its circle."""


def strongest(similarity: Array, count: int) -> Array:
    """The `count` most similar pairs, as a symmetric matrix of weights."""
    pairs = np.triu(similarity, 1)
    cut = np.sort(pairs, axis=None)[-count]
    kept = np.where((pairs >= cut) & (pairs > 0), pairs, 0)
    return kept + kept.T


def communities(weights: Array) -> Array:
    """Groups, numbered from the largest, by greedy merging while modularity rises (Newman 2004)."""
    links = weights / weights.sum()
    excess = links - np.outer(links.sum(axis=1), links.sum(axis=1))
    group = np.arange(len(links))
    while True:
        members = np.eye(len(links))[group]
        gains = np.triu(members.T @ excess @ members, 1)
        if gains.max() <= 0:
            by_size = np.argsort(-np.bincount(group, minlength=len(links)), kind="stable")
            return np.argsort(by_size)[group]
        kept, merged = np.unravel_index(gains.argmax(), gains.shape)
        group[group == merged] = kept


def show_network(panel: xr.Dataset, parameters: Parameters, sheet: Sheet) -> None:
    years, names = (BASE_YEAR, panel.attrs["last_year"]), panel.location.to_numpy()
    places = _spread_out(np.column_stack([0.78 * panel.lon, panel.lat]), 2.1)
    figure, axes = canvas(2, 1, height=7.6)
    tables, groups = {}, {}
    for ax, year, letter in zip(axes, years, "ab", strict=True):
        economy = economy_in(panel, year, parameters)
        weights = strongest(Model(economy).spectrum.similarity().to_numpy(), EDGES)
        group, (i, n) = communities(weights), np.nonzero(np.triu(weights))
        groups[year] = pd.Series(group, names)[weights.any(axis=1)]
        widths = 2.5 * weights[i, n] / weights.max()
        segments = list(np.stack([places[i], places[n]], axis=1))
        ax.add_collection(LineCollection(segments, linewidths=widths, color=GREY, alpha=0.45))
        palette = [*PALETTE[:6], "#BDBDBD"]
        colours = [palette[min(g, len(palette) - 1)] for g in group]
        sizes = 175 + 4000 * economy.next_population
        ax.scatter(*places.T, sizes, colours, edgecolors="white", zorder=2)
        for name, place in zip(names, places, strict=True):
            ax.text(*place, name, ha="center", va="center_baseline", **_CODE)
        ax.set(title=f"({letter}) {year}", aspect="equal")
        ax.set_axis_off()
        edges = pd.DataFrame({"first": names[i], "second": names[n], "similarity": weights[i, n]})
        tables[year] = edges.assign(first_group=group[i] + 1, second_group=group[n] + 1)
    sheet.figure(
        "figure_7",
        figure,
        common.marked(pd.concat(tables, names=["year", None]).reset_index("year"), panel),
        number="Figure 7",
        title="The network of states' exposure to productivity and amenity shocks",
        note=f"The {EDGES} most similar pairs (eq. 38). States lie near their centres, sized by "
        "population; colours are groups found by modularity. A state in none of the pairs "
        f"has a colour of its own, and counts as no group. {common.substitutes(panel, *years)}",
    )
    early, late = groups.values()
    says = "There are four groups of states in 1965, and five in 2015."
    counts = early.nunique(), late.nunique()
    sheet.check("Figure 7", says, counts == (4, 5), f"We find {counts[0]} and {counts[1]}.")
    says = "Size matters: by 2015 California and Texas have joined New York's group."
    joined = [s for s in ("CA", "TX") if s in late and late[s] == late.get("NY")]
    found = f"Of the two, {' and '.join(joined) or 'neither'} did."
    sheet.check("Figure 7", says, len(joined) == 2, found)


def _spread_out(places: Array, gap: float) -> Array:
    """Nudge apart the points that are closer than `gap`."""
    for _ in range(100):
        apart = places[:, None] - places
        distance = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9
        places = places + 0.3 * (apart / distance * (gap - distance).clip(0)).sum(axis=1)
    return places
