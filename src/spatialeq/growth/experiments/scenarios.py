"""The paper's counterfactuals as scenarios, and its Tables 3 and A4 from their paths."""

import warnings
from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.growth.model.outcomes import MEASURES, gains, growth_rates, present_values
from spatialeq.growth.parameters import Parameters, Scenario

BENCHMARK, FREE = "benchmark", "/free"
A4_COLUMNS = {
    "level": ("real_income", "level"),
    "income": ("real_income", "gain"),
    "welfare": ("utility", "gain"),
}


def frictions_name(frictions: float) -> str:
    return {1.0: BENCHMARK, 0.0: BENCHMARK + FREE}.get(frictions, f"{BENCHMARK}/{frictions:g}")


def liberalisations(frictions: Iterable[float]) -> dict[str, Scenario]:
    """Table 3's scenarios."""
    return {frictions_name(power): Scenario(frictions=power) for power in frictions}


def with_free_migration(scenarios: Mapping[str, Scenario]) -> dict[str, Scenario]:
    """Each scenario as stated, and under its name with `FREE` appended, with free migration."""
    pairs: dict[str, Scenario] = {}
    for name, scenario in scenarios.items():
        pairs |= {name: scenario, name + FREE: scenario.replace(frictions=0)}
    return pairs


def sweep(base: Parameters, parameter: str, values: Iterable[float]) -> dict[str, Scenario]:
    """Recalibrations at other values of one parameter, with the same initial growth.

    The trade elasticity moves at a fixed θΥ, since gravity identifies that product.
    """
    scenarios = {}
    for value in values:
        changed = {parameter: value}
        if parameter == "trade_elasticity":
            changed["distance_exponent"] = base.trade_decay / value
        scenario = Scenario(parameters=changed, recalibrate=True, hold_initial_growth=True)
        scenarios[f"{parameter}={value!r}"] = scenario
    return with_free_migration(scenarios)


def migration_table(paths: xr.Dataset, frictions: list[float]) -> pd.DataFrame:
    """Table 3: `gains` by ϑ."""
    table = gains(paths, BENCHMARK).loc[[frictions_name(power) for power in frictions]]
    return table.set_axis(pd.Index(frictions, name="frictions"))


def robustness_table(paths: xr.Dataset) -> pd.DataFrame:
    """Table A4, in per cent, for each scenario that has a twin with free migration.

    For each measure: `level` and `free` against the benchmark, and the `gain` between the two.
    Then the `final_growth` of real income in both.
    """
    values = present_values(paths)
    names = [name for name in values.index if name + FREE in values.index]
    twins = [name + FREE for name in names]
    stated, free = values.loc[names], values.loc[twins].set_axis(names)
    columns = {}
    for measure in MEASURES:
        columns[measure, "level"] = stated[measure] / values.loc[BENCHMARK, measure] - 1
        columns[measure, "free"] = free[measure] / values.loc[BENCHMARK, measure] - 1
        columns[measure, "gain"] = free[measure] / stated[measure] - 1
    final = growth_rates(paths).real_income.isel(year=-1).to_series()
    columns["final_growth", "level"] = final[names]
    columns["final_growth", "free"] = final[twins].set_axis(names)
    return 100 * pd.DataFrame(columns).loc[names]


def discounted_at(paths: xr.Dataset, discount_factor: float) -> xr.Dataset:
    """The same paths under another β, which enters present values and no one's decisions."""
    return paths.assign(discount_factor=xr.full_like(paths.discount_factor, discount_factor))


def finite_results(paths: xr.Dataset, lower: float) -> tuple[dict[str, float], bool]:
    """`main_results`, and whether they took the `lower` β because growth outruns the usual one."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Growth outruns discounting")
        usual = main_results(paths)
    if np.isfinite(list(usual.values())).all():
        return usual, False
    return main_results(discounted_at(paths, lower)), True


def sensitivity_table(paths: xr.Dataset, base: Parameters) -> pd.DataFrame:
    """The gains from free migration along each `sweep`, with the calibrated value among them."""
    table = robustness_table(paths)
    results = table.xs("gain", axis=1, level=1).assign(free_growth=table["final_growth", "free"])
    points = {}
    for name in results.index.drop(BENCHMARK):
        parameter, value = name.split("=")
        points[parameter, getattr(base, parameter)] = results.loc[BENCHMARK]
        points[parameter, float(value)] = results.loc[name]
    swept = list(dict.fromkeys(parameter for parameter, _ in points))
    order = sorted(points, key=lambda point: (swept.index(point[0]), point[1]))
    return pd.DataFrame(points)[order].T.rename_axis(["parameter", "value"])


def main_results(paths: xr.Dataset) -> dict[str, float]:
    """The paper's findings by scorecard id. A gain whose growth outruns discounting is infinite."""
    free = gains(paths, BENCHMARK).loc[BENCHMARK + FREE].fillna(np.inf)
    return {
        "growth.welfare_0": free["utility"],
        "growth.income_0": free["real_income"],
        "growth.movers_0": free["movers"],
        "growth.density_income_2600": float(paths.density_income.sel(scenario=BENCHMARK)[-1]),
    }
