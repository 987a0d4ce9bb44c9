"""How each difference and each finding moves over the choices that its paper leaves open."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from spatialeq.report.scorecard import within
from spatialeq.report.style import BLACK, BLUE, RED, canvas, plain

LIMITS = -0.25, 2.25
_BAND = "#DDEBE4"


def fragility_table(
    scorecard: pd.DataFrame, choices: Iterable[Mapping[str, Any]], findings: Collection[str]
) -> pd.DataFrame:
    """A row for each option of each choice that bears on a finding or on a row that differs."""
    columns = ["id", "choice", "option", "value", "default", "after_miss", "why"]
    rows = [
        {**each, **value, "choice": each["title"], "default": value["option"] == each["default"]}
        for each in choices
        for value in each["values"]
    ]
    shown = scorecard[scorecard["status"].eq("differs") | scorecard["id"].isin(findings)]
    options = pd.DataFrame(rows, columns=columns).astype({"id": str, "value": float})
    table = shown[["id", "published", "tolerance", "bound"]].merge(options, on="id")
    return table.assign(matches=within(table["value"], table))


def draw_fragility(table: pd.DataFrame, synthetic: bool) -> Figure:
    """A line for each row and choice, with a mark for each option, over the published value."""
    lines = list(table.groupby(["id", "choice"], sort=False))
    figure, ax = canvas(height=1.1 + 0.15 * len(lines) + 0.15 * table["id"].nunique())
    place, last, ticks = 0.0, "", {}
    for (target, choice), options in lines:
        if target != last:
            place, last = place + 1.2, target
            ticks[place] = target.partition(".")[2]
        place += 1
        ticks[place] = choice
        chosen = options["default"].to_numpy(bool)
        base = options["value"].iloc[chosen.argmax()] if synthetic else options["published"].iloc[0]
        ratio = (options["value"] / base).to_numpy()
        if not synthetic and options["bound"].iloc[0] == "above":
            ax.barh(place, LIMITS[1] - 1, 1, 1, color=_BAND, zorder=0)
        elif not synthetic:
            half = abs(options["tolerance"].iloc[0] / base)
            ax.barh(place, 2 * half, 1, 1 - half, color=_BAND, zorder=0)
        shown = ratio.clip(*LIMITS)
        ax.plot([shown.min(), shown.max()], [place] * 2, color=BLUE, linewidth=0.6)
        for x, whole, default in zip(shown, ratio, chosen, strict=True):
            marker = "o" if x == whole else "<" if whole < x else ">"
            look = {"color": RED, "zorder": 3} if default else {"color": BLUE, "mfc": "white"}
            ax.plot(x, place, marker, **look)
    ax.axvline(1, color=BLACK, linewidth=0.7, zorder=1)
    ax.set_yticks(list(ticks), list(map(plain, ticks.values())), fontsize=6.5)
    names = {target.partition(".")[2] for target in table["id"]}
    for label in ax.get_yticklabels():
        label.set_fontweight("bold" if label.get_text() in names else "normal")
    ax.tick_params(axis="y", length=0)
    ax.set(xlim=np.add(LIMITS, (-0.06, 0.06)), ylim=(place + 1, 0.3))
    ax.set_xlabel(f"Over the {'default' if synthetic else 'published'} value")
    handles = [
        Line2D([], [], marker="o", ls="", color=RED, label="Default"),
        Line2D([], [], marker="o", ls="", color=BLUE, mfc="white", label="Other options"),
        Line2D([], [], marker=">", ls="", color=BLUE, mfc="white", label="Off the scale"),
        *[Patch(color=_BAND, label="Tolerance")] * (not synthetic),
    ]
    figure.legend(handles=handles, loc="outside upper right", ncols=4)
    return figure
