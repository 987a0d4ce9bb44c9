"""Persistent urban decline and the skewness of growth (Section 5.2)."""

from collections.abc import Mapping

import pandas as pd

from spatialeq.cities.estimate.regressions import Productivity, relative_growth
from spatialeq.cities.model.planner import Policy
from spatialeq.cities.model.responses import predicted_population
from spatialeq.errors import DataError


def urban_decline(
    panel: pd.DataFrame, tfp: Productivity, policies: Mapping[str, Policy], cities: int, since: int
) -> pd.DataFrame:
    """Mean log paths, from zero in the year `since`, of the cities that lose most people.

    The columns are measured `TFP` and `Population`, both relative to the mean city, and each
    policy's population when fed the whole path of TFP. `attrs["cities"]` lists the cities.
    """
    population = _levels(relative_growth(panel, "population"))
    productivity = _levels(tfp.growth)
    losses = population.iloc[-1].reindex(productivity.columns).dropna()
    if losses.empty or since not in productivity.index:
        raise DataError(f"Urban decline needs cities with TFP in every year, {since} among them.")
    declining = losses.nsmallest(cities).index
    paths = {"TFP": productivity[declining], "Population": population[declining]}
    paths |= {name: predicted_population(p, paths["TFP"]) for name, p in policies.items()}
    means = pd.DataFrame({name: path.mean(axis=1) for name, path in paths.items()})
    found = (means - means.loc[since]).loc[since:]
    found.attrs["cities"] = list(declining)
    return found


def _levels(growth: pd.DataFrame) -> pd.DataFrame:
    """The cumulated growth of the cities that have no gap."""
    return growth.loc[:, growth.iloc[1:].notna().all()].fillna(0).cumsum()


def skewness(panel: pd.DataFrame, tfp: Productivity, years: int) -> dict[str, float]:
    """The skewness across city-years of growth over so many years."""
    return {
        "TFP": float(tfp.growth.rolling(years).sum().stack().skew()),
        "Population": float(relative_growth(panel, "population", years).stack().skew()),
    }
