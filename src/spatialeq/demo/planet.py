"""An invented planet with known parameters. Its countries borrow only their ISO codes."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from spatialeq.numerics.sphere import Grid, unit_vectors

TRUTH = {"alpha2": 0.0012, "alpha3": 2.0, "ladder_slope": 0.6, "congestion": 0.3}
YEARS = (1990, 1995, 2000, 2005)
COUNTRIES = (
    "USA CAN MEX BRA ARG PER FRA DEU ESP POL RUS UKR "
    "NGA EGY ZAF NAM KEN CHN IND JPN IRN THA AUS NZL"
)
NORTH, SOUTH = 72, -54


@dataclass(frozen=True)
class Planet:
    """`cells` are those with land. `countries` have `income`, `ladder` and yearly `fertility`."""

    grid: Grid
    cells: pd.DataFrame
    countries: pd.DataFrame

    def raster(self, column: str, sea: float = 0) -> NDArray[np.float64]:
        painted = self.grid.paint(self.cells["lat"], self.cells["lon"], self.cells[column])
        return np.nan_to_num(painted, nan=sea)


def planet(seed: int, size: float) -> Planet:
    """Continents of smooth noise, on which each country's growth obeys eq. 28 of the paper."""
    random, grid = np.random.default_rng(seed), Grid.globe(size)
    lon, lat = (values.ravel() for values in np.meshgrid(grid.lon, grid.lat))
    points = unit_vectors(lat, lon)

    def field(frequency: float) -> NDArray[np.float64]:
        waves = points @ random.normal(0, frequency, (3, 40)) + random.uniform(0, 2 * np.pi, 40)
        return np.asarray(np.cos(waves).sum(axis=1) / np.sqrt(20))

    height = np.where((lat < NORTH) & (lat > SOUTH), field(2.2), -9)
    height -= np.quantile(height, 0.77)
    land = np.clip(np.ceil(300 * height) / 100, 0, 1)
    cells = pd.DataFrame({"lat": lat, "lon": lon, "land": land, "height": height})
    cells = cells.assign(fertile=field(4), rain=field(3))[land > 0].reset_index(drop=True)
    points = points[land > 0]

    codes = COUNTRIES.split()
    capitals = points[random.choice(len(cells), len(codes), replace=False)]
    cells["code"] = (points @ capitals.T).argmax(axis=1) + 1
    countries = pd.DataFrame({"iso": codes}, index=range(1, len(codes) + 1))
    countries["income"] = np.exp(random.normal(8.8, 0.8, len(codes)))
    steps = TRUTH["ladder_slope"] * np.log(countries["income"])
    steps += random.normal(0.3, 0.3, len(codes))
    countries["ladder"] = steps.round(1)
    countries["fertility"] = random.normal(0.012, 0.005, len(codes))
    cells = cells.join(countries, on="code")
    _populate(cells, random)
    return Planet(grid, cells, countries.loc[np.unique(cells["code"])])


def _populate(cells: pd.DataFrame, random: np.random.Generator) -> None:
    """Add population and product by year."""
    size, code = len(cells), cells["code"]
    spread = random.uniform(0.3, 1.4, code.max() + 1)[code]  # Uneven spreads identify α₃.
    density = np.exp(11.5 + 0.7 * cells["fertile"] + spread * random.normal(size=size))
    trend = cells["fertility"] + random.normal(0, 0.002, size)
    for year in YEARS:
        cells[f"population_{year}"] = cells["land"] * density * np.exp(trend * (year - 2000))

    densities = cells[[f"population_{year}" for year in YEARS[:-1]]].div(cells["land"], axis=0)
    concentration = np.log((densities ** TRUTH["alpha3"]).groupby(code).mean()).mean(axis=1)
    growth = 0.02 + TRUTH["alpha2"] * (concentration - concentration.mean())
    growth += random.normal(0, 2e-5, len(growth))
    advantage = density**0.06 * np.exp(random.normal(0, 0.15, size))
    for year in YEARS:
        people = cells[f"population_{year}"]
        shares = people * advantage / (people * advantage).groupby(code).transform("sum")
        income = cells["income"] * np.exp(code.map(growth) * (year - 2000))
        cells[f"product_{year}"] = shares * income * people.groupby(code).transform("sum")
