"""Maps of values by cell. A grid of the whole globe is drawn in the Equal Earth projection."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.cm import ScalarMappable
from matplotlib.colors import CenteredNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray
from PIL import Image

from spatialeq.growth.model.world import World
from spatialeq.numerics.arrays import Array
from spatialeq.report.style import DIVERGING, SEQUENTIAL, WIDTH, canvas

SEA, NO_DATA = (234, 241, 247), (205, 205, 205)
EQUILIBRIUM = {
    "log_density": "Log population density",
    "log_productivity": "Log productivity",
    "log_utility": "Log utility",
    "log_income": "Log real income per head",
}
_PIXELS = 1000
_SHOWN = (0.5, 99.5)
"""Colours span these percentiles, so that a few empty cells do not flatten the rest."""


class Atlas:
    """Draws maps of one world. Land without data, or removed, is grey."""

    def __init__(self, world: World) -> None:
        self.world, grid = world, world.grid
        row, column = world.places
        rows = np.arange(max(row.min() - 1, 0), min(row.max() + 2, grid.rows) + 1)
        columns = np.arange(max(column.min() - 1, 0), min(column.max() + 2, grid.columns) + 1)
        columns = np.arange(grid.columns + 1) if grid.wraps else columns
        lat, lon = grid.north - grid.size * rows, grid.west + grid.size * columns
        lon = lon - (lon[0] + lon[-1]) / 2
        stretch, y = _equal_earth(lat) if grid.wraps else (np.cos(np.radians(lat)), lat)
        x = stretch[:, None] * lon
        self._extent = x.min(), x.max(), y[-1], y[0]
        self.aspect = float(np.ptp(y) / np.ptp(x))

        # Parallels are straight, so each row of pixels lies in one row of cells.
        self._fine = len(world) > 2000
        width = round((_PIXELS if self._fine else _PIXELS / 2) / max(1, self.aspect))
        across = np.linspace(x.min(), x.max(), 2 * width + 1)[1::2]
        down = np.linspace(-y[0], -y[-1], 2 * round(width * self.aspect + 1) + 1)[1::2]
        pixel_lon = across / np.interp(down, -y, stretch)[:, None]
        self._outside = np.abs(pixel_lon) >= lon[-1]
        pixel_column = np.interp(pixel_lon, lon, columns).astype(int).clip(max=grid.columns - 1)
        self._pixels = np.interp(down, -y, rows).astype(int)[:, None], pixel_column

        listed = np.isfinite(self._image(world["land"]))
        dry = listed | (world.network["water"][self._pixels] < 0.5)
        self._backdrop = np.where(dry[..., None], NO_DATA, SEA).astype(np.uint8)
        country = self._image(pd.factorize(world.cells["country"])[0])
        steps = [np.diff(country, axis=axis, prepend=np.nan) for axis in (0, 1)]
        self._borders = (np.abs(steps) > 0).any(axis=0)

    def _image(self, values: Array) -> Array:
        return self.world.grid.paint(self.world["lat"], self.world["lon"], values)[self._pixels]

    def _paint(self, values: Array, colours: ScalarMappable) -> NDArray[np.uint8]:
        image, pixels = self._image(values), self._backdrop.copy()
        known = np.isfinite(image)
        pixels[known] = colours.to_rgba(image[known], bytes=True)[:, :3]
        pixels[self._borders] //= 3
        pixels[self._outside] = 255
        return pixels

    def _draw(self, axes: Any, values: Array, title: str, colours: ScalarMappable) -> Any:
        smoothing = "auto" if self._fine else "none"
        pixels = self._paint(values, colours)
        image = axes.imshow(pixels, extent=self._extent, interpolation=smoothing)
        axes.set_title(title)
        axes.set_axis_off()
        bar = axes.inset_axes((0.25, -0.07, 0.5, 0.04))
        axes.figure.colorbar(colours, cax=bar, orientation="horizontal", ticks=MaxNLocator(5))
        bar.tick_params(labelsize=7, length=2, pad=1.5)
        return image

    def figure(
        self, panels: Mapping[str, Array], changes: bool = False
    ) -> tuple[Figure, pd.DataFrame]:
        """One map, or lettered maps two abreast, and the numbers. `changes` centre on white."""
        columns = min(len(panels), 2)
        rows = -(-len(panels) // columns)
        height = min(WIDTH / columns * self.aspect, 3.4) * 1.08 + 0.5
        figure, axes = canvas(rows, columns, rows * height, squeeze=False)
        for i, (title, values) in enumerate(panels.items()):
            heading = f"{'ABCDEF'[i]}. {title}" if len(panels) > 1 else title
            self._draw(axes.flat[i], values, heading, _colours(values, _SHOWN, changes))
        return figure, self.world.cells[["lat", "lon", "country"]].assign(**panels).round(4)

    def fundamentals(self, levels: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
        panels = {
            "Log fundamental productivity": levels.next_productivity,
            "Log fundamental amenity": levels.amenity,
            "Log amenity over utility": levels.amenity / levels.utility,
            "Log entry cost": levels.entry_cost,
        }
        return self.figure({title: np.log(level.to_numpy()) for title, level in panels.items()})

    def equilibrium(self, state: xr.Dataset) -> tuple[Figure, pd.DataFrame]:
        return self.figure({title: state[name].to_numpy() for name, title in EQUILIBRIUM.items()})

    def animation(
        self, densities: Mapping[str, xr.DataArray], first_year: int
    ) -> list[Image.Image]:
        """One frame for each `map_year`, with a map of log density for each scenario."""
        height = len(densities) * (WIDTH * self.aspect + 0.5)
        figure, axes = canvas(len(densities), 1, height, squeeze=False)
        figure.set_dpi(90)
        colours = _colours(np.array(list(densities.values())), (3, 99.9))
        images = [self._draw(panel, self.world["land"], "Year", colours) for panel in axes.flat]
        surface, frames = FigureCanvasAgg(figure), []
        for year in next(iter(densities.values())).map_year.to_numpy():
            for image, (name, density) in zip(images, densities.items(), strict=True):
                image.set_data(self._paint(density.sel(map_year=year).to_numpy(), colours))
                image.axes.set_title(f"Log population density in {first_year + year}: {name}")
            surface.draw()
            figure.set_layout_engine("none")
            frames.append(Image.fromarray(np.array(surface.buffer_rgba())))
        return frames


def _colours(
    values: Array, percentiles: tuple[float, float], changes: bool = False
) -> ScalarMappable:
    low, high = np.nanpercentile(values, percentiles)
    if changes:
        return ScalarMappable(CenteredNorm(0, max(-low, high, 1e-6)), DIVERGING)
    slack = 0.5 if high - low < 1e-6 else 0
    return ScalarMappable(Normalize(low - slack, high + slack), SEQUENTIAL)


def _equal_earth(lat: Array) -> tuple[Array, Array]:
    """The width of a degree and the height of each parallel (Šavrič, Patterson and Jenny 2019)."""
    angle = np.arcsin(np.sqrt(3) / 2 * np.sin(np.radians(lat)))
    height = np.polynomial.Polynomial([0, 1.340264, 0, -0.081106, 0, 0, 0, 0.000893, 0, 0.003796])
    return np.radians(2 / np.sqrt(3)) * np.cos(angle) / height.deriv()(angle), height(angle)
