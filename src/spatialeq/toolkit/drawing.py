"""The two pictures of any result: paths by location, and maps."""

from collections.abc import Collection, Mapping
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.collections import EllipseCollection, LineCollection, PathCollection, PolyCollection
from matplotlib.colors import CenteredNorm, Normalize, SymLogNorm
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.ticker import MaxNLocator

from spatialeq.report.style import BLACK, GREY, PALETTE, WIDTH, canvas, plain
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.totals import years_shown

if TYPE_CHECKING:
    from spatialeq.toolkit.boundaries import Boundaries

MOST_LINES = 300


def title_of(array: xr.DataArray) -> str:
    name = array.attrs.get("long_name") or str(array.name).replace("_", " ").capitalize()
    return f"{name}, {array.attrs.get('units', 'log points')}"


def shortened(name: str, most: int = 32) -> str:
    """A name on one line, short enough for three to stand side by side in a legend."""
    line = " ".join(name.split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


def draw_paths(arrays: xr.Dataset, variables: list[str], names: pd.Series) -> Figure:
    """A panel for each variable. The locations that the first one moves most are named."""
    columns = min(len(variables), 2)
    rows = -(-len(variables) // columns)
    figure, axes = canvas(rows, columns, 0.9 + 2.2 * rows, squeeze=False)
    first = arrays[variables[0]].transpose("year", "location").to_pandas()
    years, axis_title = years_shown(arrays).to_numpy(), years_shown(arrays).attrs.get("long_name")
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
            ax.plot(years, paths.sel(location=location), color=colour)
            if f"{name}_low" in arrays:
                band = (arrays[f"{name}_{end}"].sel(location=location) for end in ("low", "high"))
                ax.fill_between(years, *band, color=colour, alpha=0.18, linewidth=0)
        ax.axhline(0, color=GREY, linewidth=0.5, zorder=0)
        ax.set(title=title_of(paths), xlabel=axis_title or "Years from now")
        ax.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
        ax.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    for spare in axes.flat[len(variables) :]:
        spare.remove()
    labels = [plain(shortened(names[location])) for location in named]
    figure.legend(axes[0, 0].lines[: len(named)], labels, loc="outside upper center", ncols=3)
    return figure


def draw_people(arrays: xr.Dataset, names: pd.Series) -> tuple[Figure, pd.DataFrame]:
    """The six places that gain or lose most people in 60 years, and all places' numbers."""
    arrays = arrays.sel(year=slice(60)).swap_dims(year="calendar_year").reset_coords(drop=True)
    before = arrays["baseline_population"]
    people = xr.Dataset(
        {"baseline": before, "counterfactual": before * np.exp(arrays["population"] / 100)}
    )
    moved = abs(people["counterfactual"] - before).max("calendar_year").to_series()
    figure, axes = canvas(2, 3, 4.6, squeeze=False)
    for ax, place in zip_longest(axes.flat, moved.nlargest(6).index):
        if place is None:
            ax.remove()
            continue
        for name, colour in zip(people, (GREY, PALETTE[0]), strict=True):
            ax.plot(people["calendar_year"], people[name].sel(location=place), color=colour)
        ax.set(title=plain(shortened(names[place], 24)))
        ax.yaxis.set_major_formatter("{x:,.0f}")
        ax.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    figure.supylabel("People", fontsize="medium")
    figure.legend(
        axes[0, 0].lines,
        ["Data, then projected", "With the scenario"],
        loc="outside upper center",
        ncols=2,
    )
    return figure, people.to_dataframe()


def draw_maps(
    panels: Mapping[str, pd.Series],
    places: Places,
    boundaries: "Boundaries | None",
    shared: bool = False,
    signed: bool = True,
    columns: int = 1,
    unit: str = "",
    harms: Collection[str] = (),
) -> Figure:
    """Outlines where there are any, else points. Gains are blue and losses red.

    The panels may have one `shared` scale. Values that are not `signed` run from light to dark.
    Panels in several `columns` share one colour bar, which names the `unit`.
    In the panels whose titles are among `harms`, a rise is red.
    """
    if boundaries:
        located, shapes = list(boundaries), [_outline(shape) for shape in boundaries.values()]
        corners = np.concatenate([shape.vertices for shape in shapes])
        if crosses_180(corners):
            shapes = [Outline(eastward(shape.vertices), shape.codes) for shape in shapes]
    else:
        points = places.table[["lon", "lat"]].dropna()
        located, corners = list(points.index), points.to_numpy()
    corners = eastward(corners) if crosses_180(corners) else corners
    low, high = corners.min(axis=0), corners.max(axis=0)
    margin = 0.04 * max((high - low).max(), 0.1) * (0.3 if boundaries else 1 + 8 / len(corners))
    low, high = low - margin, high + margin
    stretch = 1 / np.cos(np.radians(min(abs(low[1] + high[1]) / 2, 70)))
    height = (
        float(np.clip((WIDTH - 0.8) * stretch * (high - low)[1] / (high - low)[0], 2, 4.4)) + 0.35
    )
    columns = min(columns, len(panels))
    rows = -(-len(panels) // columns)
    figure, axes = canvas(rows, columns, rows * ((height - 0.35) / columns + 0.35), squeeze=False)
    for spare in axes.flat[len(panels) :]:
        spare.set_axis_off()
    for ax, (title, values) in zip(axes.flat, panels.items(), strict=False):
        shown = values.loc[located].to_numpy(float)
        scaled = pd.DataFrame(panels).loc[located].to_numpy(float) if shared else shown
        sizes = np.abs(scaled[np.isfinite(scaled)])
        reach = (np.percentile(sizes, 99 if len(sizes) > 200 else 100) if len(sizes) else 0) or 1
        look: dict[str, Any] = {"array": shown, "cmap": "RdBu", "norm": CenteredNorm(0, reach)}
        look["cmap"] += "_r" * (title in harms)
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
        elif len(corners) > 1000:  # Squares tile a grid, and are quicker to draw than circles.
            square = 0.55 * spacing(corners) * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
            squares: Any = corners[:, None] + square
            marks = PolyCollection(squares, closed=False, linewidths=0, antialiased=False, **look)
        else:
            size = (high - low).max() / max(25, len(corners) ** 0.5 * 3)
            look |= {"edgecolors": BLACK, "linewidths": 0.3, "offset_transform": ax.transData}
            marks = EllipseCollection(size, size, 0, units="x", offsets=corners, **look)
        marks.set_rasterized(len(located) > 1000)  # Or a PDF would take seconds to open.
        ax.add_collection(marks, autolim=False)
        ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect=stretch, title=title)
        ax.set_axis_off()
        beyond = len(sizes) and sizes.max() > reach
        ends = "both" if beyond else "neither"
        bar: dict[str, Any] = {
            "format": ticks,
            "shrink": 0.7,
            "aspect": 25,
            "pad": 0.01,
            "extend": ends,
            "label": unit,
        }
        if columns == 1 or ax is axes.flat[0]:
            figure.colorbar(marks, ax=ax if columns == 1 else axes, **bar)
    return figure


def crosses_180(points: np.ndarray) -> bool:
    """Whether longitudes and latitudes lie within half the globe only across the 180th meridian."""
    return bool(np.ptp(points[:, 0]) > 180 >= np.ptp(eastward(points)[:, 0]))


def eastward(points: Any) -> np.ndarray:
    """Longitudes and latitudes, with longitudes from 0 to 360."""
    return np.column_stack([points[:, 0] % 360, points[:, 1]])


def spacing(points: np.ndarray) -> float:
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
