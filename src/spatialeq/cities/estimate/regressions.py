"""The estimates of Sections 2, 4.2 and 5.1, from a panel with a row for each `city` and `year`.

Migration needs `start_population`, `arrivals` and `departures`, in persons, and `permits` for
2SLS. Productivity needs `population`, `employment` and `wage`. Any value may be missing.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialeq.cities.data.user_panel import as_panel, require_consecutive_years
from spatialeq.cities.parameters import PUBLISHED, Parameters
from spatialeq.econometrics.dynamics import autoregression, local_projections, shifted
from spatialeq.econometrics.linear import Fit, fixed_effects, regress

EFFECTS = ["city", "year"]
LEVELS = ("population", "employment", "wage")
RATES = ("arrival_rate", "departure_rate")
ESTIMATORS = {
    None: "OLS",
    -1: "2SLS, permits of the year before",
    0: "2SLS, permits of the same year",
    1: "2SLS, permits of the next year",
}


def with_rates(panel: pd.DataFrame) -> pd.DataFrame:
    """The panel with the rates of eqs. A.1 and A.2, in percent."""
    if "start_population" not in panel:
        panel = panel.assign(start_population=panel["population"])
    arriving = 100 * panel["arrivals"] / panel["start_population"]
    leaving = 100 * panel["departures"] / panel["start_population"]
    return panel.assign(arrival_rate=arriving, departure_rate=leaving, net_rate=arriving - leaving)


def migration_slope(panel: pd.DataFrame, permit_lead: int | None = 0) -> Fit:
    """Regress the arrival rate on the net migration rate (eq. 1).

    Parameters
    ----------
    panel : DataFrame
        From `read_panel`.
    permit_lead : int or None, default 0
        The instrument is the log permits of so many years later. None is OLS.

    Returns
    -------
    Fit
        Its `coefficients["net_rate"]` is the slope.
    """
    data = with_rates(as_panel(panel))
    if permit_lead is None:
        return regress(data, "arrival_rate", ["net_rate"], effects=EFFECTS, cluster="city")
    later = pd.MultiIndex.from_arrays([data["city"], data["year"] + permit_lead])
    permits = data.set_index(EFFECTS)["permits"].reindex(later)
    return regress(
        data.assign(log_permits=np.log(permits.where(permits > 0)).to_numpy()),
        "arrival_rate",
        endogenous=["net_rate"],
        instruments=["log_permits"],
        effects=EFFECTS,
        cluster="city",
    )


def default_slope(panel: pd.DataFrame) -> float:
    """By 2SLS on the same year's permits, or by OLS if the panel has none."""
    return float(migration_slope(panel, 0 if "permits" in panel else None).coefficients["net_rate"])


def decompose(panel: pd.DataFrame, slope: float) -> pd.DataFrame:
    """The city-years that have migration, with the four terms of eq. 1 at this slope."""
    data = with_rates(panel).dropna(subset="net_rate")
    data["net_term"] = slope * data["net_rate"]
    rest = data["arrival_rate"] - data["net_term"]
    for name, effect in fixed_effects(rest, data[EFFECTS]).items():
        data[f"{name}_effect"] = data[name].map(effect)
    return data.assign(residual=rest - data["city_effect"] - data["year_effect"])


def variance_shares(terms: pd.DataFrame) -> pd.Series:
    """Each term's percent of the variance of arrival rates."""
    parts = terms[["city_effect", "net_term", "year_effect", "residual"]].var()
    shares = 100 * parts / terms["arrival_rate"].var()
    shares.index = ["City effects", "Net migration", "Year effects", "Residual"]
    shares["Covariances"] = 100 - shares.sum()
    return shares


def within_city_r2(panel: pd.DataFrame, fit: Fit) -> float:
    """The share of arrivals' variation around city means that the slope and years explain."""
    data = with_rates(panel).loc[fit.residuals.index]
    within = data["arrival_rate"] - data.groupby("city")["arrival_rate"].transform("mean")
    return float(1 - (fit.residuals**2).sum() / (within**2).sum())


def wide(panel: pd.DataFrame, column: str) -> pd.DataFrame:
    """One variable as years by cities."""
    return panel.pivot(index="year", columns="city", values=column).dropna(how="all")


def relative_growth(panel: pd.DataFrame, column: str, years: int = 1) -> pd.DataFrame:
    """Δx̂ of Section 4.2: the change in logs, less its mean across cities."""
    logs = np.log(wide(panel, column))
    change = logs - shifted(logs, -years)
    return change.sub(change.mean(axis=1), axis=0)


@dataclass(frozen=True)
class Productivity:
    """Measured TFP growth, years by cities, and the regression of eq. 27 on it."""

    growth: pd.DataFrame
    innovations: pd.DataFrame
    fit: Fit

    @property
    def persistence(self) -> float:
        return float(self.fit.coefficients["lag"])

    @property
    def volatility(self) -> float:
        return float(self.fit.residuals.std())


def measure_productivity(panel: pd.DataFrame, parameters: Parameters = PUBLISHED) -> Productivity:
    """TFP from the firms' first-order conditions, at the factor shares of `parameters`.

    Parameters
    ----------
    panel : DataFrame
        From `read_panel`, with `wage` and `employment`.
    parameters : Parameters, default PUBLISHED

    Returns
    -------
    Productivity
        With the `persistence` and `volatility` of its yearly growth, in logs.
    """
    panel = as_panel(panel) if "arrivals" in panel else panel
    require_consecutive_years(panel)
    growth = (1 - parameters.capital_share) * relative_growth(panel, "wage")
    growth += relative_growth(panel, "employment") / parameters.elasticity
    fit, innovations = autoregression(growth)
    return Productivity(growth, innovations, fit)


def population_growth_sd(panel: pd.DataFrame, years: int = 10) -> float:
    """The s.d. across cities of log population growth, over all overlapping spans of `years`."""
    return float(relative_growth(panel, "population", years).stack().std())


def data_responses(
    panel: pd.DataFrame,
    tfp: Productivity,
    horizon: int,
    variables: tuple[str, ...] = LEVELS + RATES,
    slope: float | None = None,
) -> pd.DataFrame:
    """Local projections on a one-s.d. TFP innovation: levels in percent, rates in points.

    The rates are net of eq. 1's city effect at `slope`, by default that of `calibrate`. City
    dummies would also absorb the lasting part of the response.

    Parameters
    ----------
    panel : DataFrame
        From `read_panel`.
    tfp : Productivity
        From `measure_productivity`.
    horizon : int
        The last year after the innovation.
    variables : tuple of str, optional
        By default population, employment, the wage and both rates.
    slope : float, optional

    Returns
    -------
    DataFrame
        Each variable's response and its standard error, by year.
    """
    if set(variables) & set(RATES):
        terms = decompose(panel, default_slope(panel) if slope is None else slope)
        rates = terms.assign(**{name: terms[name] - terms["city_effect"] for name in RATES})
    shock, found = tfp.innovations / tfp.volatility, {}
    for name in variables:
        is_level = name in LEVELS
        outcome = 100 * np.log(wide(panel, name)) if is_level else wide(rates, name)
        found[name] = local_projections(
            outcome, shock, horizon, cumulative=is_level, effects=["period"]
        )
    return pd.concat(found, names=["variable", "year"])


def work_curvature(panel: pd.DataFrame, tfp: Productivity) -> float:
    """ν, from eq. 29 and the responses of the wage and of the employment rate on impact."""
    impact = data_responses(panel, tfp, 0, LEVELS)["response"].droplevel("year")
    return float(1 + impact["wage"] / (impact["employment"] - impact["population"]))


def slope_table(panel: pd.DataFrame, fits: dict[int | None, Fit]) -> pd.DataFrame:
    """A row for each estimate of eq. 1."""
    rows = {}
    for lead, fit in fits.items():
        stage = fit.first_stages.get("net_rate")
        rows[ESTIMATORS[lead]] = {
            "Slope": fit.coefficients["net_rate"],
            "S.e.": fit.errors["net_rate"],
            "First stage": stage.coefficients["log_permits"] if stage else np.nan,
            "First-stage F": fit.first_stage_f.get("net_rate", np.nan),
            "Within-city R²": within_city_r2(panel, fit),
            "City-years": fit.observations,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Estimator")


def city_effects(panel: pd.DataFrame, slope: float) -> pd.DataFrame:
    """Each city's `effect` in eq. 1 and mean `population`, smallest first."""
    effect = decompose(panel, slope).groupby("city")["city_effect"].first()
    size = panel.groupby("city")["population" if "population" in panel else "start_population"]
    cities = pd.DataFrame({"effect": effect, "population": size.mean()})
    return cities.dropna().sort_values("population", kind="stable")


def arrival_levels(panel: pd.DataFrame, slope: float) -> dict[str, float]:
    """The `mean` arrival rate, and the mean effect of the ten `smallest` and `largest` cities."""
    effects = city_effects(panel, slope)["effect"]
    mean = decompose(panel, slope)["arrival_rate"].mean()
    return {"mean": mean, "smallest": effects.head(10).mean(), "largest": effects.tail(10).mean()}
