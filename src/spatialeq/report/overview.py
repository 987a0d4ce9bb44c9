"""One picture of all numbers: ours over the published, by paper and kind."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from spatialeq.report.scorecard import COUNTED, paper_of
from spatialeq.report.style import BLACK, BLUE, GREY, RED, canvas

LIMITS = 0, 2


def draw_overview(scorecard: pd.DataFrame) -> Figure:
    rows = scorecard[scorecard["kind"].isin(COUNTED)]
    groups = list(rows.groupby([paper_of(rows), "kind"], sort=False))
    groups.sort(key=lambda g: (list(paper_of(rows)).index(g[0][0]), g[0][1]))
    figure, ax = canvas(height=1.0 + 0.24 * len(groups))
    tallies = []
    for place, (_, group) in enumerate(groups):
        ratio, status = group["replicated"] / group["published"], group["status"]
        height = place + 0.56 * ((np.arange(len(group)) * 0.618 + 0.5) % 1 - 0.5)
        for name, colour, marker in ("match", BLUE, "o"), ("differs", RED, "x"):
            these = (status == name).to_numpy()
            label = name.capitalize().replace("Match", "Matches") if place == 0 else None
            look = {"color": colour, "ms": 3.5, "alpha": 0.8, "label": label}
            ax.plot(ratio[these].clip(*LIMITS), height[these], marker, **look)
        compared = status.ne("no-data").sum()
        tallies.append(f"{status.eq('match').sum()} of {compared}" if compared else "no data")
        if place and groups[place - 1][0][0] != groups[place][0][0]:
            ax.axhline(place - 0.5, color=GREY, linewidth=0.4)
    ax.axvline(1, color=BLACK, linewidth=0.7, zorder=0)
    ax.set_yticks(range(len(groups)), [f"{paper}: {kind}s" for (paper, kind), _ in groups])
    ax.secondary_yaxis("right").set_yticks(range(len(groups)), tallies)
    ax.set(xlim=np.add(LIMITS, (-0.04, 0.04)), ylim=(max(len(groups), 1) - 0.5, -0.5))
    ax.set_xlabel("Ours over the published value; those beyond the scale lie at its ends")
    if groups:
        figure.legend(loc="outside upper right", ncols=2)
    return figure
