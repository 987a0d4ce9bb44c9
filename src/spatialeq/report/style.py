"""One look for every figure: a journal's page width, quiet axes, colour-blind-safe colours."""

from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

BLUE, RED, GREEN, ORANGE, PURPLE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#E69F00",
    "#CC79A7",
    "#56B4E9",
)
GREY, BLACK = "#8A8A8A", "#222222"
PALETTE = (BLUE, RED, GREEN, ORANGE, PURPLE, SKY, BLACK, GREY)
SEQUENTIAL, DIVERGING = "viridis", "RdBu_r"
WIDTH = 7.2

STYLE: dict[Any, Any] = {
    "axes.prop_cycle": cycler(color=PALETTE),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # Searching for a free height takes a fifth of a figure's time.
    "axes.formatter.limits": (-7, 8),  # So no multiplier stands where the title does.
    "axes.linewidth": 0.7,
    "axes.formatter.useoffset": False,
    "figure.dpi": 150,
    "font.size": 9,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.linewidth": 1.6,
    "lines.markersize": 4,
    "savefig.dpi": 150,
    "text.parse_math": True,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
}


def canvas(
    rows: int = 1, columns: int = 1, height: float | None = None, **options: Any
) -> tuple[Figure, Any]:
    """A page-wide figure and its axes, as from `pyplot.subplots`, in the house style."""
    mpl.rcParams.update(STYLE)
    height = height or (3.8 if rows == columns == 1 else 0.5 + 2.4 * rows)
    figure = Figure(figsize=(WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def plain(text: object) -> str:
    """A user's label, such as a location's name, kept from being read as mathematics."""
    return str(text).replace("$", r"\$")
