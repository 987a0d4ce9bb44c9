"""The two pictures of any result: paths by location, and maps."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection
from matplotlib.colors import CenteredNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator

from spatialeq.report.style import BLACK, GREY, PALETTE, WIDTH, canvas, plain
from spatialeq.toolkit.places import Places

if TYPE_CHECKING:
    from spatialeq.toolkit.boundaries import Boundaries

MOST_LINES = 300


def title_of(array: xr.DataArray) -> str:
    name = array.attrs.get("long_name") or str(array.name).replace("_", " ").capitalize()
    return f"{name}, {array.attrs.get('units', '%')}"


def draw_paths(arrays: xr.Dataset, variables: list[str], names: pd.Series) -> Figure:
    """A panel for each variable. The locations that the first one moves most are named."""
    columns = min(len(variables), 2)
    rows = -(-len(variables) // columns)
    figure, axes = canvas(rows, columns, 0.9 + 2.2 * rows, squeeze=False)
    first, years = (
        arrays[variables[0]].transpose("year", "location").to_pandas(),
        arrays["year"].to_numpy(),
    )
    ranked = pd.Series(
        first.to_numpy()[first.abs().fillna(0).to_numpy().argmax(axis=0), range(first.shape[1])],
        first.columns,
    ).sort_values()
    ranked = ranked[~ranked.round(9).duplicated()]
    named = list(dict.fromkeys([*ranked.index[:-4:-1], *ranked.index[:3][::-1]]))
    for ax, name in zip(axes.flat, variables, strict=False):
        paths = arrays[name].transpose("location", "year")
        others = paths.drop_sel(location=named).to_numpy()
        lines = [
            np.column_stack([years, path]) for path in others[:: len(others) // MOST_LINES + 1]
        ]
        ax.add_collection(LineCollection(lines, colors="#CCCCCC", linewidths=0.5))
        for location, colour in zip(named, PALETTE, strict=False):
            ax.plot(years, paths.sel(location=location), color=colour, label=plain(names[location]))
            if f"{name}_low" in arrays:
                band = (arrays[f"{name}_{end}"].sel(location=location) for end in ("low", "high"))
                ax.fill_between(years, *band, color=colour, alpha=0.18, linewidth=0)
        ax.axhline(0, color=GREY, linewidth=0.5, zorder=0)
        ax.set(title=title_of(paths), xlabel="Years from now")
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    for spare in axes.flat[len(variables) :]:
        spare.remove()
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def draw_maps(
    panels: Mapping[str, pd.Series],
    places: Places,
    boundaries: "Boundaries | None",
    shared: bool = False,
    signed: bool = True,
) -> Figure:
    """Outlines where there are any, else points. Gains are blue and losses red.

    The panels may have one `shared` scale. Values that are not `signed` run from light to dark.
    """
    if boundaries:
        located, shapes = list(boundaries), [_outline(shape) for shape in boundaries.values()]
        corners = np.concatenate([shape.vertices for shape in shapes])
    else:
        points = places.table[["lon", "lat"]].dropna()
        located, corners = list(points.index), points.to_numpy()
    low, high = corners.min(axis=0), corners.max(axis=0)
    margin = 0.04 * max((high - low).max(), 0.1) * (0.3 if boundaries else 1 + 8 / len(corners))
    low, high = low - margin, high + margin
    stretch = 1 / np.cos(np.radians(min(abs(low[1] + high[1]) / 2, 70)))
    height = (
        float(np.clip((WIDTH - 0.8) * stretch * (high - low)[1] / (high - low)[0], 2, 4.4)) + 0.35
    )
    figure, axes = canvas(len(panels), 1, len(panels) * height, squeeze=False)
    for ax, (title, values) in zip(axes.flat, panels.items(), strict=True):
        shown = values.loc[located].to_numpy(float)
        scaled = pd.DataFrame(panels).loc[located].to_numpy(float) if shared else shown
        sizes = np.abs(scaled[np.isfinite(scaled)])
        reach = (np.percentile(sizes, 99 if len(sizes) > 200 else 100) if len(sizes) else 0) or 1
        look: dict[str, Any] = {"array": shown, "cmap": "RdBu", "norm": CenteredNorm(0, reach)}
        ticks = None
        if signed and len(sizes) and 0 < np.median(sizes) < reach / 15:
            # On a linear scale a local shock would hide its spillovers.
            small = 10 ** np.floor(np.log10(max(np.median(sizes), reach / 300)))
            look["norm"] = SymLogNorm(small, 0.5, -reach, reach)
            ticks, title = "{x:g}", f"{title} (log scale)"
        if not signed and len(sizes):
            look |= {"cmap": "viridis_r", "norm": Normalize(np.percentile(sizes, 1), reach)}
        marks: Any
        if boundaries:
            edges: dict[str, Any] = {
                "edgecolors": GREY,
                "linewidths": 0.3 if len(shapes) < 800 else 0.05,
            }
            marks = PathCollection(shapes, **edges, **look)
        else:
            size = (
                _spacing(corners)
                if len(corners) > 1000
                else (high - low).max() / max(25, len(corners) ** 0.5 * 3)
            )
            edges = {"edgecolors": BLACK, "linewidths": 0.3 * (len(corners) <= 1000)}
            wide = size * (1.4 if len(corners) > 1000 else 1)
            marks = EllipseCollection(
                wide,
                wide,
                0,
                units="x",
                offsets=corners,
                offset_transform=ax.transData,
                **edges,
                **look,
            )
        ax.add_collection(marks, autolim=False)
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=stretch, title=title)
        ax.set_axis_off()
        beyond = len(sizes) and sizes.max() > reach
        ends = "both" if beyond else "neither"
        figure.colorbar(marks, ax=ax, format=ticks, shrink=0.7, aspect=25, pad=0.01, extend=ends)
    return figure


def _spacing(points: np.ndarray) -> float:
    """That of a grid, or about that of scattered points."""
    gaps = np.diff(np.unique(points[:, 0].round(6)))
    return float(max(np.median(gaps), np.ptp(points[:, 0]) / 400))


def _outline(shape: Any) -> Outline:
    import shapely

    polygons = shapely.get_parts(
        shapely.orient_polygons(shape if shape.area else shape.buffer(0.1))
    )
    rings = map(shapely.get_coordinates, shapely.get_rings(polygons))
    return Outline.make_compound_path(*(Outline(ring, closed=True) for ring in rings))
