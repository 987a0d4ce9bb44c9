"""The one-sector model's numbers in the scorecard, by the names of their rows."""

from functools import partial

import pandas as pd
import xarray as xr

from spatialeq.capital.data.groups import RUST_BELT, SUN_BELT
from spatialeq.capital.data.panel import REFERENCE_YEAR, economy_in, growth
from spatialeq.capital.estimate.regressions import fit_growth
from spatialeq.capital.experiments import states
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Method, Model
from spatialeq.capital.parameters import Parameters

Scores = dict[str, float]
BASE_YEARS = (1965, 1975, 1985, 1995)
GAP_YEARS = (1975, 2015)
SHOCK_YEAR = 1975
DECADE = (1990, 2000)
CONTROLS = ("log_population", "log_intensity", "growth_rate")


def half_lives(panel: xr.Dataset, parameters: Parameters) -> Scores:
    years = Model(economy_in(panel, REFERENCE_YEAR, parameters)).half_lives
    return {"half_life_mean": years.mean(), "half_life_max": years.max()}


def gaps(
    panel: xr.Dataset,
    parameters: Parameters,
    method: Method = "nonlinear",
    window: int | None = None,
    later: int = 0,
) -> Scores:
    """The two belts' gaps from the steady state, or those of some years `later`."""
    years = {year: min(year + later, int(panel.year[-1])) for year in GAP_YEARS}
    table = states.group_gaps(panel, years.values(), parameters, method, window)
    return {
        f"{name}_gap_{year}": table[group][used]
        for year, used in years.items()
        for name, group in (("rust_belt", RUST_BELT), ("sun_belt", SUN_BELT))
    }


def predictions(
    panel: xr.Dataset, parameters: Parameters, window: int, weighted: bool | None = None
) -> Scores:
    """Section 5.4 and Table S.6.1. By default only the regression without controls is weighted."""
    scores = {}
    for year in BASE_YEARS:
        table = states.growth_by_state(panel, year, parameters, window)
        if year in BASE_YEARS[:2]:
            plain = fit_growth(table, weighted=weighted is not False)
            scores[f"predicted_slope_{year}"] = plain.coefficients["predicted"]
            scores[f"predicted_r2_{year}"] = plain.r2
        fit = fit_growth(table, CONTROLS, weighted=bool(weighted))
        scores[f"controlled_slope_{year}"] = fit.coefficients["predicted"]
        scores |= {f"controlled_{name}_{year}": fit.coefficients[name] for name in CONTROLS}
        scores[f"controlled_r2_{year}"] = fit.r2
    return scores


def with_past_growth(
    panel: xr.Dataset, table: pd.DataFrame, year: int, window: int
) -> pd.DataFrame:
    """A table of `growth_by_state`, whose prediction is just the growth up to `year`."""
    return table.assign(predicted=growth(panel["residents"].to_pandas(), year, window, window))


def naive_r2(panel: xr.Dataset, parameters: Parameters, year: int, window: int) -> float:
    """Section 5.4's R², with the growth of the `window` years to `year` as the prediction."""
    table = states.growth_by_state(panel, year, parameters, window)
    return fit_growth(with_past_growth(panel, table, year, window), weighted=True).r2


def shocks(panel: xr.Dataset, parameters: Parameters, start: int = SHOCK_YEAR) -> Scores:
    """Changes in per cent, to the sample's end."""
    end = panel.attrs["last_year"]
    change = partial(states.percent_change, panel, start, end, parameters)
    return {
        "michigan_productivity": change("MI")["productivity"],
        "arizona_amenity": change("AZ")["amenity"],
    }


def accuracy(panel: xr.Dataset, parameters: Parameters, start: Economy) -> Scores:
    """Footnote 16, for the productivity changes of the `DECADE`."""
    changes = states.relative_changes(panel, *DECADE, parameters)["productivity"]
    slope, correlation = states.linear_accuracy(Model(start), Shock(productivity=changes))
    return {"linear_slope": slope, "linear_correlation": correlation}


def headline(panel: xr.Dataset, parameters: Parameters, window: int) -> Scores:
    """The rows on convergence, among which are the paper's findings."""
    speed = half_lives(panel, parameters)
    return speed | gaps(panel, parameters) | predictions(panel, parameters, window)
