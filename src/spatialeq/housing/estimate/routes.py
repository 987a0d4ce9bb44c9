"""Route costs split into distances and differences in amenities (eqs. 64-66)."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.econometrics.linear import Fit, regress
from spatialeq.numerics.arrays import Array

DISTANCES = {
    "distance": "Distance, 1,000 miles",
    "distance_squared": "Distance squared",
    "adjacent": "Adjacent states",
    "both_coastal": "Both coastal",
    "unlike_cover": "Dissimilarity in land cover",
    "unlike_water": "Absolute difference in the share of water",
    "unlike_temperature": "Dissimilarity in temperature pattern",
    "unlike_sun": "Absolute difference in January sun",
}
AMENITIES = {
    "cooling": "Cooling degree days, 1,000",
    "heating": "Heating degree days, 1,000",
    "january_sun": "January sun, 100 hours",
    "july_humidity": "July humidity",
    "coastal": "Coastal",
    "log_land": "Log land area",
    "forest": "Share of forest",
    "farmland": "Share of crops and grass",
    "urban": "Share of urban land",
    "water": "Share of water",
    "urban_density": "Log density of urban land",
    "density": "Log density of all land",
}


def amenities(panel: xr.Dataset, span: tuple[int, int]) -> pd.DataFrame:
    """The `AMENITIES` by state. The two densities are means over the span of years."""
    fixed, during = panel["amenities"].to_pandas(), panel.sel(year=slice(*span))
    density = {
        name: np.log((during["population"] / during[land]).to_numpy()).mean(axis=0)
        for name, land in (("urban_density", "urban_land"), ("density", "total_land"))
    }
    return fixed.assign(farmland=fixed["crops"] + fixed["grass"], **density)


def explain_costs(costs: pd.DataFrame, panel: xr.Dataset, window: tuple[int, int]) -> Fit:
    """Eq. 64, over all routes. An amenity enters as the origin's less the destination's."""
    states, distance = amenities(panel, window), panel["distance"].to_numpy()
    cover = (_difference(states[use]) ** 2 for use in ("crops", "grass", "forest", "urban"))
    pairs = {
        "cost": costs.to_numpy(),
        "distance": distance,
        "distance_squared": distance**2,
        "adjacent": panel["adjacent"].to_numpy(),
        "both_coastal": np.outer(states["coastal"], states["coastal"]),
        "unlike_cover": np.sqrt(sum(cover)),
        "unlike_water": abs(_difference(states["water"])),
        "unlike_temperature": abs(_difference(states["cooling"] / states["heating"])),
        "unlike_sun": abs(_difference(states["january_sun"])),
    } | {name: _difference(states[name]) for name in AMENITIES}
    moves = ~np.eye(len(costs), dtype=bool)
    data = pd.DataFrame({name: values[moves] for name, values in pairs.items()})
    return regress(data, "cost", [*DISTANCES, *AMENITIES])


def amenity_costs(fit: Fit, states: pd.DataFrame) -> Array:
    """The part of each route's cost that is a difference in amenities (eq. 65)."""
    return _difference(states[list(AMENITIES)] @ fit.coefficients[list(AMENITIES)])


def _difference(values: pd.Series) -> Array:
    return np.subtract.outer(values.to_numpy(float), values.to_numpy(float))
