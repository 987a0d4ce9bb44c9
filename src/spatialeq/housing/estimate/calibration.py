"""Two economies from the training years: one all estimated here, one on the paper's parameters."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import DataError
from spatialeq.housing.estimate import processes
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.estimate.processes import log_land_scale
from spatialeq.housing.model.economy import (
    Economy,
    balanced_land_growth,
    balanced_rent_to_price,
    implied_investment_cost,
)
from spatialeq.housing.parameters import Parameters
from spatialeq.housing.settings import Span
from spatialeq.numerics.arrays import Array

Name = Literal["published", "estimated"]


@dataclass(frozen=True, eq=False)
class Calibration:
    """An economy, whose `regions` also hold standard errors, and the data that go with it."""

    economy: Economy
    panel: xr.Dataset
    choices: Choices
    floor: float | None

    def with_elasticity(self, elasticity: float) -> Economy:
        """The economy with route costs refitted, so that it keeps the data's flows."""
        p = self.economy.parameters.replace(migration_elasticity=elasticity)
        return replace(self.economy, parameters=p, route_costs=self.choices.route_costs(p))

    def reestimated(
        self, panel: xr.Dataset, slopes: Array | None = None, weights: Array | None = None
    ) -> "Calibration":
        """`estimate` on another panel, or for a bootstrap draw, with all else as it is here."""
        given = self.economy.parameters
        return estimate(panel, given, self.choices, self.floor, slopes=slopes, weights=weights)

    def land_supply(self) -> tuple[Array, list[str]]:
        """ln τκ in every year of the panel, and where it had to be floored."""
        p, traits = self.economy.parameters, self.economy.traits
        share, cost = traits["land_share"], traits["investment_cost"]
        return processes.land_supply(self.panel, p, share, cost, self.floor)


def training(panel: xr.Dataset) -> xr.Dataset:
    return panel.sel(year=slice(None, panel.attrs["last_training_year"]))


def estimate(
    panel: xr.Dataset,
    given: Parameters,
    choices: Choices,
    floor: float | None = None,
    *,
    slopes: Array | None = None,
    weights: Array | None = None,
) -> Calibration:
    """Estimate all but η, β, δ, v_l and v_φ, which are `given`.

    A bootstrap draw passes its own migration `slopes`, and `weights` on the years 1, 2, ...
    """
    data = training(panel)
    elasticity, trend = choices.slopes() if slopes is None else slopes
    if elasticity <= 0:
        first, last = choices.window
        raise DataError(
            f"The migration elasticity of {first}-{last} is {elasticity:.3f}, and the model needs "
            "a positive one. Choose another housing.calibration.window."
        )
    people = data["population"].to_numpy()
    output = data["income"].to_numpy() * people
    growth = _mean_growth(output.sum(axis=1) / people.sum(axis=1))
    inferred = processes.log_productivity(data, given)
    productivity, factor = processes.factor_model(inferred, growth, weights)
    p = given.replace(
        migration_elasticity=float(elasticity),
        cost_trend=float(trend),
        population_growth=_mean_growth(people.sum(axis=1)),
        productivity_growth=growth,
        factor_rho=float(factor.slope[0]),
        factor_sigma=float(factor.sigma[0]),
    )
    share = np.average(data["land_share"].to_numpy()[1:], axis=0, weights=weights)
    cost = implied_investment_cost(p, np.average(_yields(data), axis=0, weights=weights))
    land = processes.trend_model(processes.land_supply(data, p, share, cost, floor)[0], weights)
    columns = {"land_share": share, "investment_cost": cost}
    fits = ("productivity", "factor_loading", productivity), ("land", "land_growth", land)
    for name, slope, process in fits:
        columns |= {slope: process.explained.slope, f"{slope}_error": process.explained.error}
        columns |= {f"{name}_rho": process.rest.slope, f"{name}_rho_error": process.rest.error}
        columns[f"{name}_sigma"] = process.rest.sigma
    return _with_levels(panel, p, pd.DataFrame(columns, choices.locations), choices, floor)


def adopt(
    panel: xr.Dataset,
    p: Parameters,
    states: pd.DataFrame,
    choices: Choices,
    floor: float | None = None,
) -> Calibration:
    """Take the paper's parameters, and fit only what it does not print: levels and route costs.

    Each state's rents are rescaled to the mean yield that its published θ implies (eq. 68).
    """
    states = states.reindex(choices.locations)
    wanted = balanced_rent_to_price(p, states["investment_cost"].to_numpy())
    scale = xr.DataArray(wanted / _yields(training(panel)).mean(axis=0), dims="location")
    gain = choices.gain - p.housing_share * np.log(scale.to_numpy() / scale.to_numpy()[:, None])
    rescaled = replace(choices, gain=gain)
    return _with_levels(panel.assign(rent=panel["rent"] * scale), p, states, rescaled, floor)


def _with_levels(
    panel: xr.Dataset, p: Parameters, regions: pd.DataFrame, choices: Choices, floor: float | None
) -> Calibration:
    """Put the balanced path's productivity and land at their means over the training years."""
    data = training(panel)
    share, cost = regions[["land_share", "investment_cost"]].to_numpy().T
    land, _ = processes.land_supply(data, p, share, cost, floor)
    productivity = processes.log_productivity(data, p)
    regions = regions.assign(
        log_productivity=processes.detrended_level(productivity, p.productivity_growth),
        log_land=processes.detrended_level(land, balanced_land_growth(p, share)),
    )
    population = float(data["population"].to_numpy()[0].sum())
    economy = Economy(p, regions, choices.route_costs(p), population)
    return Calibration(economy, panel, choices, floor)


def _yields(data: xr.Dataset) -> Array:
    return (data["rent"].to_numpy() / data["price"].to_numpy())[1:]


def _mean_growth(series: Array) -> float:
    return float(np.log(series[-1] / series[0]) / (len(series) - 1))


def new_land(fitted: Calibration, urban_years: Span) -> pd.Series:
    """The mean κ of eq. 72 between two censuses of urban land."""
    inside = fitted.panel.indexes["year"].slice_indexer(*urban_years)
    land, urban = fitted.land_supply()[0][inside], fitted.panel["urban_land"].to_numpy()[inside]
    scale = log_land_scale(land, urban, fitted.economy.parameters.depreciation)
    return pd.Series(np.exp(land - scale)[1:].mean(axis=0), fitted.economy.locations)


def elasticity_by_window(
    panel: xr.Dataset, fitted: Calibration, windows: list[Span]
) -> pd.DataFrame:
    rows = {}
    for first, last in windows:
        p, lead = fitted.economy.parameters, fitted.choices.lead
        slopes = Choices.of(panel, p, (first, last), lead).table()
        rows[f"{first}-{last}"] = [*slopes.iloc[0], slopes["estimate"].iloc[1]]
    columns = ["Elasticity", "S.e.", "Jackknife s.e.", "Trend in costs over σ"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("Window")
