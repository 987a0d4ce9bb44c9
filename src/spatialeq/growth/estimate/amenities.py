"""The amenities of metro areas, from their accounts, by Desmet and Rossi-Hansberg (2013)."""

import numpy as np
import pandas as pd

LEISURE, CAPITAL_SHARE, INTEREST, COMMUTING = 1.4841, 0.3358, 0.02, 0.002
"""Their ψ, θ, r and κ."""
HOURS_A_YEAR, UTILITY = 5110, 10


def metro_amenities(accounts: pd.DataFrame, agglomeration: float) -> pd.DataFrame:
    """Eq. 27's `amenity`, `population` and exogenous `productivity`, in levels.

    The amenity is what makes a city's residents as well off as anyone's, given its productivity
    and its congestion. `agglomeration` is ω: productivity over N^ω counts as exogenous.
    """
    logs = np.log(accounts.drop(columns="year").set_index("metro"))
    city = np.exp(logs.groupby("metro").mean())
    psi, theta = LEISURE, CAPITAL_SHARE
    hours, people = city["hours"] / HOURS_A_YEAR, 1000 * city["thousands"]
    output, capital = city["gdp"] / city["thousands"], city["capital"] / city["thousands"]

    wedge = 1 - psi * city["consumption"] / city["gdp"] * hours / ((1 - hours) * (1 - theta))
    efficiency = output / (capital**theta * hours ** (1 - theta))
    radius = np.sqrt(people / np.pi)
    frictions = 1.5 * wedge / (COMMUTING * radius)
    wage = (1 - theta) * (efficiency / (theta / INTEREST) ** theta) ** (1 / (1 - theta))
    congestion = COMMUTING * radius * ((1 + psi) / wage + 2 * frictions / 3)
    constant = UTILITY + (1 + psi) * np.log(1 + psi) - psi * np.log(psi)
    table = {
        "amenity": constant - np.log(wage) + congestion,
        "population": people,
        "productivity": efficiency / people**agglomeration,
    }
    return pd.DataFrame(table).reset_index()
