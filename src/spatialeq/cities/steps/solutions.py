"""The steps that calibrate and solve the model."""

from pathlib import Path
from typing import Literal

import pandas as pd

from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.calibration import (
    calibrate,
    fit_drift,
    lower_slope,
    matching_impact,
    without_heterogeneity,
)
from spatialeq.cities.estimate.recruiting import moving_cost_ratio
from spatialeq.cities.estimate.resampling import bootstrap
from spatialeq.cities.experiments.cases import benchmark_parameters, case_responses
from spatialeq.cities.experiments.decline import urban_decline
from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.model.responses import level_response
from spatialeq.cities.model.summary import summarise
from spatialeq.cities.parameters import Grid, Parameters
from spatialeq.cities.settings import Decline, Targets
from spatialeq.storage import read_table, write_table

LOCAL_GAIN, LOCAL_YEARS = 0.01, 150


def solve_calibration(
    calibration: Literal["published", "estimated"],
    panel: Path,
    projections: Path,
    summary: Path,
    responses: Path,
    decline: Path,
    published: Parameters,
    targets: Targets,
    permit_lead: int,
    declining: Decline,
    grid: Grid,
    search_grid: Grid,
) -> None:
    """The benchmark and the three other cases of Section 5.1, on one calibration."""
    data, observed = read_table(panel), read_table(projections).loc["population", "response"]
    parameters, slope, error = published, targets.slope, targets.slope_error
    ratio = targets.moving_cost_ratio
    if calibration == "estimated":
        fit = regressions.migration_slope(data, permit_lead)
        slope, error = fit.coefficients["net_rate"], fit.errors["net_rate"]
        parameters = calibrate(
            data, published, slope=slope, moving_cost_ratio=ratio, grid=search_grid
        )
    rough = steady_state(parameters, search_grid)
    low = lower_slope(data, parameters, slope - 1.96 * error)
    cases = {
        "Benchmark": steady_state(parameters, grid, rough),
        "Low β": steady_state(low, search_grid, rough),
        "No heterogeneity": without_heterogeneity(parameters, ratio, search_grid),
    }
    if observed[0] > 0:
        cases["Higher H"] = matching_impact(parameters, observed[0], search_grid)

    table = pd.DataFrame({case: summarise(state) for case, state in cases.items()}).T
    at_data = [moving_cost_ratio(data, state.parameters) for state in cases.values()]
    table["data_moving_cost_ratio"] = at_data
    table.attrs["data_growth_sd"] = regressions.population_growth_sd(data)
    if calibration == "published":
        refitted = fit_drift(parameters, targets.growth_sd, search_grid)
        table.attrs["refitted_drift"] = refitted.parameters.tfp_drift
    write_table(table, summary)
    write_table(case_responses(cases, len(observed)), responses)
    policies = {case: cases[case].policy for case in ("Benchmark", "Low β")}
    tfp = regressions.measure_productivity(data, parameters)
    write_table(urban_decline(data, tfp, policies, declining.cities, declining.since), decline)


def draw_batch(
    batch: int,
    panel: Path,
    summary: Path,
    draws: Path,
    count: int,
    seed: int,
    horizon: int,
    permit_lead: int,
    moving_cost_ratio: float,
    search_grid: Grid,
) -> None:
    found = bootstrap(
        read_table(panel),
        benchmark_parameters(read_table(summary)),
        range(batch * count, (batch + 1) * count),
        seed=seed,
        years=horizon + 1,
        permit_lead=permit_lead,
        moving_cost_ratio=moving_cost_ratio,
        grid=search_grid,
    )
    write_table(found, draws)


def solve_local_shock(path: Path, published: Parameters, search_grid: Grid) -> None:
    """One city's population after a lasting 1% gain in TFP, to compare with the other models."""
    policy = steady_state(published, search_grid).free_policy
    population = level_response(policy, LOCAL_YEARS + 1, LOCAL_GAIN)["population"]
    table = population.rename_axis("years").reset_index()
    table.attrs = {
        "long_run": 100 * LOCAL_GAIN * published.elasticity,
        "location": "A city whose TFP has no barrier or drift",
    }
    write_table(table, path)
