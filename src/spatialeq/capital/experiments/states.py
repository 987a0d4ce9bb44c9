"""The paper's experiments on the panel of states. Tables are years by states."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data.groups import frame, group_means
from spatialeq.capital.data.panel import economy_in, fundamentals_in, growth
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Method, Model
from spatialeq.capital.parameters import Parameters


def population_gaps(
    panel: xr.Dataset,
    years: Iterable[int],
    parameters: Parameters,
    method: Method,
    window: int | None = None,
) -> pd.DataFrame:
    """ln(actual / steady-state population share), were fundamentals to stay as in each year."""
    gaps = {}
    for year in years:
        model = Model(economy_in(panel, year, parameters, window))
        step = model.convergence(1).population.sel(period=1)
        gaps[year] = (model.gaps(method).population + step).to_series()
    return pd.DataFrame(gaps).T.rename_axis(index="year")


def predicted_shares(
    panel: xr.Dataset, base_year: int, end_year: int, parameters: Parameters, window: int
) -> pd.DataFrame:
    """Eq. 25 without shocks: population shares from `base_year` on, by year."""
    model = Model(economy_in(panel, base_year, parameters, window))
    path = model.convergence((end_year - base_year) // parameters.period_years + 2).population
    change = (path - path.sel(period=1, drop=True)).to_pandas().iloc[1:]
    change.index = base_year + parameters.period_years * (change.index - 1)
    yearly = change.reindex(range(base_year, change.index[-1] + 1)).interpolate().loc[:end_year]
    people = np.exp(yearly) * panel.population.sel(year=base_year).to_numpy()
    return people.div(people.sum(axis=1), axis=0).rename_axis(index="year")


def growth_by_state(
    panel: xr.Dataset, base_year: int, parameters: Parameters, window: int
) -> pd.DataFrame:
    """Eq. 25: growth in population shares to the sample's end, its parts, and its controls."""
    end, start = panel.attrs["last_year"], panel.sel(year=base_year)
    shares = (panel.population / panel.population.sum("location")).to_pandas()
    predicted = predicted_shares(panel, base_year, end, parameters, window).loc[end]
    states = pd.DataFrame(
        {
            "actual": np.log(shares.loc[end] / shares.loc[base_year]),
            "predicted": np.log(predicted / shares.loc[base_year]),
            "population": shares.loc[base_year],
            "log_population": np.log(start.population).to_numpy(),
            "log_intensity": np.log(start.capital / start.population).to_numpy(),
            "growth_rate": growth(panel.population.to_pandas(), base_year + 1, 1, 1),
        }
    )
    return states.assign(due_to_shocks=states["actual"] - states["predicted"])


def resting_economy(panel: xr.Dataset, year: int, parameters: Parameters) -> Economy:
    """Where a year's economy comes to rest with unchanged fundamentals, by hat algebra."""
    return Model(economy_in(panel, year, parameters)).steady_state()


def relative_changes(
    panel: xr.Dataset, start: int, end: int, parameters: Parameters
) -> pd.DataFrame:
    """The log changes in each state's productivity and amenity, with mean zero."""
    before, after = (
        fundamentals_in(panel, year, parameters)[["productivity", "amenity"]].to_dataframe()
        for year in (start, end)
    )
    return np.log(after / before)


def sweep(economy: Economy, ranges: Mapping[str, tuple[float, float]], points: int) -> pd.DataFrame:
    """Every half-life as each parameter in turn crosses its range."""
    lives = {
        (name, value): Model(economy.with_parameters(**{name: value})).half_lives
        for name, ends in ranges.items()
        for value in np.linspace(*ends, points)
    }
    return pd.concat(lives, names=["parameter", "value"]).reset_index()


def group_gaps(
    panel: xr.Dataset,
    years: Iterable[int],
    parameters: Parameters,
    method: Method,
    window: int | None = None,
) -> pd.DataFrame:
    """100 times `population_gaps`, as each group's mean weighted by population."""
    gaps = 100 * population_gaps(panel, years, parameters, method, window)
    return group_means(gaps, frame(panel.population))


def percent_change(
    panel: xr.Dataset, start: int, end: int, parameters: Parameters, state: str
) -> pd.Series:
    """One state's `relative_changes`, in per cent."""
    return 100 * np.expm1(relative_changes(panel, start, end, parameters).loc[state])


def linear_accuracy(model: Model, shock: Shock) -> tuple[float, float]:
    """The slope and the correlation of linear on exact long-run log changes in population."""
    exact, linear = (model.long_run(shock, m).population for m in ("nonlinear", "linear"))
    return np.polyfit(exact, linear, 1)[0], np.corrcoef(exact, linear)[0, 1]


def california(model: Model) -> pd.DataFrame:
    """Its population, in percent, after a permanent 1% gain in its own productivity."""
    shock = Shock(productivity={"CA": 0.01})
    path = model.path(shock, 300 // model.economy.parameters.period_years).sel(location="CA")
    table = pd.DataFrame({"years": path.years, "population": 100 * path.population})
    long_run = 100 * model.long_run(shock).population.sel(location="CA").item()
    table.attrs = {"long_run": long_run, "location": "California"}
    return table
