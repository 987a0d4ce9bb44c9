"""The model over the evaluation years, on realised productivity, land and growth (Section 7)."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.housing.estimate import processes, routes
from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.model.economy import log_real_wage, migration_shares
from spatialeq.housing.model.paths import Forcing, in_levels, observed_year, simulate

OUTCOMES = {
    "price_to_income": "Change in log price-to-income ratio",
    "output": "Change in log output",
    "net_migration": "Net inward migration over population",
    "population": "Change in log population",
}


def realised(fitted: Calibration) -> xr.Dataset:
    """The data from the last training year on, under the model's names."""
    data = fitted.panel.sel(year=slice(fitted.panel.attrs["last_training_year"], None))
    wage = fitted.economy.parameters.labour_share * data["income"]
    names = ["population", "rent", "price", "flows"]
    return data[names].assign(wage=wage, output=data["income"] * data["population"])


def simulated(
    fitted: Calibration, land: Mapping[str, float] | None = None, new_amenities: bool = True
) -> xr.Dataset:
    """The model from the last training year on, with its `flows`.

    `land` adds to some states' log supply in every year. With `new_amenities`, as in the paper,
    route costs take the evaluation years' amenities, which here are the realised densities.
    """
    economy, panel, choices = fitted.economy, fitted.panel, fitted.choices
    p, data = economy.parameters, realised(fitted)
    years = data["year"].to_numpy()
    later = slice(1 - len(years), None)
    costs = economy.route_costs.to_numpy()
    if new_amenities:
        fit = routes.explain_costs(economy.route_costs, panel, choices.window)
        before = routes.amenities(panel, choices.window)
        change = routes.amenities(panel, (years[1], years[-1])) - before
        costs = costs + routes.amenity_costs(fit, change)
    moves = 1 - np.eye(len(costs))
    odds = [
        np.exp(-p.migration_elasticity * costs - p.cost_trend * (year - choices.middle) * moves)
        for year in years[1:]
    ]
    extra = np.array([(land or {}).get(place, 0.0) for place in economy.locations])
    forcing = Forcing(
        processes.log_productivity(panel, p)[later],
        fitted.land_supply()[0][later] + extra,
        panel["growth"].to_numpy()[later],
        odds,
    )
    first = data.drop_dims(["origin", "destination"]).isel(year=0)
    start = observed_year(economy, first.to_dataframe())
    path = in_levels(economy, [start, *simulate(economy, start, forcing)], years)
    appeal = p.migration_elasticity * log_real_wage(p, path["wage"], path["rent"]).to_numpy()
    born = path["population"].to_numpy()[:-1] * np.exp(forcing.growth)
    flows = data["flows"].copy()
    flows[1:] = born[:, :, None] * np.array(list(map(migration_shares, odds, appeal[1:])))
    return path.assign(flows=flows)


def total_flows(path: xr.Dataset) -> pd.DataFrame:
    """Movers over the evaluation years, origins in rows."""
    flows = path["flows"][1:].sum("year").to_pandas()
    return flows * (1 - np.eye(len(flows)))


def outcomes(path: xr.Dataset) -> pd.DataFrame:
    """The `OUTCOMES` over the evaluation years, by location."""
    levels = path[["output", "population"]].assign(price_to_income=path["price"] / path["wage"])
    table = pd.DataFrame({name: np.log((x[-1] / x[0]).to_series()) for name, x in levels.items()})
    flows = total_flows(path)
    table["net_migration"] = (flows.sum() - flows.sum(axis=1)) / path["population"][-1].to_numpy()
    return table[list(OUTCOMES)]


def fit_statistics(model: xr.Dataset, data: xr.Dataset) -> pd.DataFrame:
    """How near the model comes, across states and across routes. R² is about the 45° line."""
    ours, theirs = outcomes(model), outcomes(data)
    pairs = {label: (ours[name], theirs[name]) for name, label in OUTCOMES.items()}
    moved, seen = total_flows(model).to_numpy(), total_flows(data).to_numpy()
    used = (moved > 0) & (seen > 0)
    pairs["Log flows, by route"] = np.log(moved[used]), np.log(seen[used])
    rows = {}
    for label, (x, y) in pairs.items():
        square = np.mean((x - y) ** 2)
        rows[label] = (
            np.corrcoef(x, y)[0, 1],
            np.mean(x - y),
            np.sqrt(square),
            1 - square / np.var(y),
        )
    return pd.DataFrame(rows, ["Correlation", "Mean error", "RMSE", "R²"]).T


def summary(path: xr.Dataset, state: str) -> pd.Series:
    """The columns of Table S1: a state's last year, and its net outflow over all years."""
    last, flows = path.isel(year=-1).sel(location=state), total_flows(path)
    values = {name: float(last[name]) for name in ("price", "rent", "population", "output")}
    return pd.Series({**values, "outflow": flows.loc[state].sum() - flows[state].sum()})


def percent_changes(baseline: xr.Dataset, path: xr.Dataset, state: str) -> pd.Series:
    """Table S1: how far a state's `summary` on `path` lies from that on `baseline`."""
    return 100 * (summary(path, state) / summary(baseline, state) - 1)


def frozen_flows(fitted: Calibration) -> xr.Dataset:
    """A benchmark without a model: each route keeps its rate of the estimation window.

    It starts from the same year as `simulated`, and has the same intrinsic growth.
    """
    data, past = realised(fitted), fitted.panel["flows"].sel(year=fitted.choices.years.astype(int))
    moved = past.sum("year").to_numpy()
    rates = moved / moved.sum(axis=1, keepdims=True)
    flows, people = data["flows"].copy(), data["population"].copy()
    growth = fitted.panel["growth"].sel(year=data["year"]).to_numpy()
    for t in range(1, len(growth)):
        flows[t] = (people[t - 1].to_numpy() * np.exp(growth[t]))[:, None] * rates
        people[t] = flows[t].sum("origin").to_numpy()
    return data.assign(flows=flows, population=people)


def migration_r2(model: xr.Dataset, data: xr.Dataset) -> float:
    """The R² of states' net migration, about the 45° line."""
    return float(fit_statistics(model, data).loc[OUTCOMES["net_migration"], "R²"])
