"""Maps in which each state is one tile, so that small states show as clearly as large ones."""

import numpy as np
import xarray as xr
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import NullFormatter

from spatialeq.housing.exhibits.drawing import CALIBRATIONS, STATE_NAMES
from spatialeq.housing.exhibits.numbering import KINDS
from spatialeq.report.style import BLACK, canvas

_ROWS = """
.. .. .. .. .. .. .. .. .. .. ME
.. .. .. .. .. WI .. .. .. VT NH
WA ID MT ND MN IL MI .. NY MA ..
OR NV WY SD IA IN OH PA NJ CT RI
CA UT CO NE MO KY WV VA MD DE ..
.. AZ NM KS AR TN NC SC DC .. ..
.. .. .. OK LA MS AL GA .. .. ..
.. .. .. TX .. .. .. .. FL .. ..
"""
GRID = np.array([row.split() for row in _ROWS.strip().splitlines()])
TILES = {str(code): place for place, code in np.ndenumerate(GRID) if code != ".."}


def draw_maps(peaks: xr.DataArray) -> Figure:
    """A map of the falls in population for each shock and calibration."""
    homes = list(dict.fromkeys(shock.split()[0] for shock in peaks["shock"].to_numpy()))
    figure, axes = canvas(len(homes), 4, height=1.1 + 1.5 * len(homes), squeeze=False)
    for kind, pair in zip(KINDS, (axes[:, :2], axes[:, 2:]), strict=True):
        falls = -peaks.sel(shock=[f"{home} {kind}" for home in homes])
        norm = LogNorm(float(falls.max()) / 300, float(falls.max()), clip=True)
        for row, home in zip(pair, homes, strict=True):
            for ax, name in zip(row, CALIBRATIONS, strict=True):
                values = falls.sel(shock=f"{home} {kind}", calibration=name).to_series()
                shown = values.clip(lower=norm.vmin).reindex(GRID.ravel()).to_numpy()
                cells = np.ma.masked_invalid(shown.reshape(GRID.shape))
                mesh = ax.pcolormesh(cells, cmap="YlOrRd", norm=norm, edgecolors="white", lw=0.4)
                y, x = TILES[home]
                ax.fill([x, x + 1, x + 1, x], [y, y, y + 1, y + 1], color=BLACK, lw=0)
                for state, (y, x) in TILES.items():
                    dark = state == home or values[state] > float(falls.max()) / 4
                    look = {"color": "white" if dark else BLACK, "in_layout": False}
                    ax.text(x + 0.5, y + 0.55, state, ha="center", va="center", size=4.5, **look)
                ax.set(aspect="equal", ylim=(len(GRID), 0), xlim=(0, GRID.shape[1]))
                ax.set_title(f"{STATE_NAMES[home]}, {name}", fontsize=8, y=0.92)
                ax.set_axis_off()
        bar = figure.colorbar(mesh, ax=pair, location="bottom", shrink=0.8, format="%g")
        bar.set_label(f"Fall after a {KINDS[kind]} shock, %")
        bar.ax.xaxis.set_minor_formatter(NullFormatter())
    return figure
