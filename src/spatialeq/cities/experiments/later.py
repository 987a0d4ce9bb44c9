"""The paper's findings, measured again on the years after its sample."""

import pandas as pd

from spatialeq.cities.estimate import regressions
from spatialeq.cities.experiments.decline import urban_decline
from spatialeq.cities.model.planner import Policy
from spatialeq.cities.model.responses import predicted_population
from spatialeq.cities.settings import Decline


def between(panel: pd.DataFrame, first: int, last: int) -> pd.DataFrame:
    return panel[panel["year"].between(first, last)]


def continued_decline(
    panel: pd.DataFrame, policy: Policy, paper_years: tuple[int, int], declining: Decline
) -> pd.DataFrame:
    """The paper's declining cities: each one's log change in relative population since then.

    The columns are the `data`, the `model` when fed all of TFP, and the `trend` of as many years
    before.
    """
    (first, last), p = paper_years, policy.parameters
    then, whole = between(panel, first, last), panel[panel["year"] >= first]
    measured = regressions.measure_productivity(then, p)
    cities = urban_decline(then, measured, {}, declining.cities, declining.since).attrs["cities"]
    tfp = regressions.measure_productivity(whole, p).growth[cities].fillna(0).cumsum()
    people = regressions.relative_growth(whole, "population")[cities].fillna(0).cumsum()
    model, end = predicted_population(policy, tfp), people.index[-1]
    data, predicted = (path.loc[end] - path.loc[last] for path in (people, model))
    trend = people.loc[last] - people.loc[last - (end - last)]
    return pd.DataFrame({"data": data, "model": predicted, "trend": trend})
