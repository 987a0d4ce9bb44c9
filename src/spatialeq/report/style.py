"""One look for every figure: a journal's page width, quiet axes, colour-blind-safe colours."""

import warnings
from typing import Any

import matplotlib as mpl
from cycler import cycler
from matplotlib.figure import Figure

BLUE, RED, GREEN = "#0072B2", "#D55E00", "#009E73"
ORANGE, PURPLE, SKY = "#E69F00", "#CC79A7", "#56B4E9"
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
    """A user's label, such as a location's name, kept from being read as mathematics.

    An installed font is added for any of its letters that the house font lacks.
    """
    if not str(text).isascii():
        _find_fonts(str(text))
    return str(text).replace("$", r"\$")


def _find_fonts(text: str) -> None:
    from matplotlib import font_manager as fonts

    def without(letters: set[str], family: str) -> set[str]:
        font = fonts.get_font(fonts.findfont(fonts.FontProperties(family=[family])))
        return {letter for letter in letters if not font.get_char_index(ord(letter))}

    lacking = {letter for letter in text if letter.isprintable()}
    for family in mpl.rcParams["font.family"]:
        lacking = without(lacking, family)
    upright = (f for f in fonts.fontManager.ttflist if f.style == "normal" and f.weight == 400)
    for family in sorted({f.name for f in upright if "Last Resort" not in f.name}):
        if lacking and (rest := without(lacking, family)) != lacking:
            mpl.rcParams["font.family"], lacking = [*mpl.rcParams["font.family"], family], rest
    each_glyph = r"Glyph \d+ .*missing from|Matplotlib currently does not support"
    if lacking and not any(getattr(f[1], "pattern", "") == each_glyph for f in warnings.filters):
        warnings.warn(
            f"No installed font has the glyphs of names such as {text}, so figures show boxes; the "
            "tables are right. Install a font that has them, such as Noto Sans CJK, and delete "
            "matplotlib's font cache.",
            stacklevel=1,
        )
        warnings.filterwarnings("ignore", each_glyph)
