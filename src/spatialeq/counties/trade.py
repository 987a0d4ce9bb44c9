"""Trade between counties, which no survey reports: the states' shipments, spread by gravity."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spatialeq.capital.data import flows
from spatialeq.capital.data.flows import between
from spatialeq.counties.places import INCOME, log_distances
from spatialeq.econometrics import filling
from spatialeq.econometrics.gravity import fit_gravity
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.bea.accounts import by_state
from spatialeq.sources.census.geography import great_circle_km
from spatialeq.sources.states import CONTIGUOUS


def state_trade(tidy: Mapping[str, pd.DataFrame], year: int) -> tuple[Array, float]:
    """Shipments among the `CONTIGUOUS` states, and their elasticity to distance by PPML."""

    surveys = flows.by_survey(flows.with_withheld(tidy["shipments"]))
    distance = flows.among_states(great_circle_km(tidy["centres"]))
    income = by_state(tidy["CAINC1"], INCOME)[CONTIGUOUS]
    shipments = flows.trade_in(year, flows.complete_trade(surveys, distance, income), income)
    fit = fit_gravity(between(shipments), {"distance": np.log(between(distance))}, "ppml")
    return shipments, float(fit.coefficients["distance"])


def county_trade(
    places: pd.DataFrame, shipments: Array, elasticity: float, by_pair: bool = True
) -> Array:
    """Each county gets its GDP's share of its state's sales and of its purchases.

    If `by_pair`, the flows also add up to the shipments between each pair of states.
    """
    state = pd.Index(CONTIGUOUS).get_indexer(places.index.str[:2])
    gdp = places["gdp"].to_numpy()
    share = gdp / np.bincount(state, gdp)[state]
    margins = [
        filling.Margin.leaving(share * shipments.sum(axis=1)[state]),
        filling.Margin.arriving(share * shipments.sum(axis=0)[state]),
        *[filling.Margin(shipments, state, state)] * by_pair,
    ]
    pattern = np.exp(elasticity * log_distances(places)) * gdp
    sales, missed = filling.scale_to(pattern, margins, tolerance=1e-4, most_sweeps=500)
    if not missed <= 1e-4:
        raise ConvergenceError("The imputation of county trade", missed, 500)
    return sales
