"""The figures that suit any economy: the baseline, each extension, and a user's own."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from spatialeq.report.style import BLACK, BLUE, GREY, PALETTE, RED, canvas, plain


def draw_spectrum(roots: pd.DataFrame, whole: bool = True) -> Figure:
    """Figure 5, from `Spectrum.table`. Unless it is `whole`, it holds only the slowest roots."""
    figure, (left, right) = canvas(1, 2, height=3.1)
    years = roots["half_life_years"]
    left.hist(years, bins=30 if len(years) < 300 else 80, density=True, color=BLUE)
    title = "All eigen-shocks" if whole else f"The {len(years)} slowest eigen-shocks"
    left.set(title=f"(a) {title}", xlabel="Half-life, years", ylabel="Density")
    if whole:
        left.axvline(years.mean(), color=RED, ls="--", label=f"Mean, {years.mean():.1f} years")
        left.legend()
    against_slope(right, roots["labour_on_capital"], years)
    right.set_title("(b) Labour and capital together")
    right.set_xlabel("Slope of labour gaps on capital gaps")
    return figure


def against_slope(ax: Any, slopes: pd.Series, years: pd.Series) -> None:
    """Slopes far out, where the regressor barely moves, go on a logarithmic stretch of the axis."""
    ax.axvline(0, color=GREY, linewidth=0.6)
    ax.scatter(slopes, years, s=12 if len(years) < 300 else 4, color=BLUE, alpha=0.7, linewidths=0)
    ax.set(ylabel="Half-life, years", ylim=(0, None))
    if slopes.abs().max() > 20:
        ax.set_xscale("symlog", linthresh=1, linscale=2)
        ax.xaxis.set_major_formatter("{x:g}")


def bundle(ax: Any, table: pd.DataFrame, style: str = "-", **options: Any) -> None:
    """A line for each column, as one artist: quicker to draw, and one entry in a legend."""
    x = np.tile(np.append(table.index, np.nan), table.shape[1])
    y = np.pad(table.to_numpy(dtype=float), ((0, 1), (0, 0)), constant_values=np.nan)
    ax.plot(x, y.T.ravel(), style, **options)


def draw_paths(linear: xr.Dataset, nonlinear: xr.Dataset) -> Figure:
    """Population and capital by both methods. The locations that move most are named."""
    figure, axes = canvas(1, 2, height=3.3)
    reach = abs(nonlinear.population).max("period").to_numpy()
    named = np.argsort(-reach, kind="stable")[:5]
    for ax, name in zip(axes, ("population", "capital"), strict=True):
        exact, approximate = 100 * nonlinear[name].to_numpy(), 100 * linear[name].to_numpy()
        bundle(ax, pd.DataFrame(exact, linear.years.values), color=GREY, linewidth=0.4)
        lines = []
        for i, colour in zip(named, PALETTE, strict=False):
            lines += ax.plot(linear.years, exact[:, i], color=colour)
            ax.plot(linear.years, approximate[:, i], "--", color=colour, linewidth=1)
        lines += ax.plot([], "--", color=BLACK, linewidth=1)
        ax.set(title=name.capitalize(), xlabel="Years", ylabel="Log deviation × 100")
    labels = [plain(label)[:30] for label in linear.location.values[named]]
    figure.legend(lines, [*labels, "Linear"], loc="outside lower center", ncols=3)
    return figure
