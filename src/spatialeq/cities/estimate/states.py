"""Footnote 5: whether arrivals are linear in net migration across states too."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spatialeq.econometrics.linear import regress


def state_linearity(matrices: Mapping[int, pd.DataFrame]) -> dict[str, float]:
    """Eq. 1 by OLS across states, and what a square of net migration adds to it.

    `matrices` has each year's persons, with origins in rows and stayers on the diagonal.
    """
    rates = {}
    for year, moves in matrices.items():
        people, stayers = moves.sum(axis=1), np.diag(moves)
        arriving, net = moves.sum() - stayers, moves.sum() - people
        rates[year] = pd.DataFrame({"arrival": 100 * arriving / people, "net": 100 * net / people})
    data = pd.concat(rates, names=["year", "state"]).reset_index()
    data["square"] = data["net"] ** 2
    line, curve = (
        regress(data, "arrival", terms, effects=["state", "year"], cluster="state")
        for terms in (["net"], ["net", "square"])
    )
    spread = (line.within["arrival"] ** 2).sum()
    return {
        "Slope": line.coefficients["net"],
        "S.e.": line.errors["net"],
        "Within R²": 1 - (line.residuals**2).sum() / spread,
        "With a square": 1 - (curve.residuals**2).sum() / spread,
        "State-years": line.observations,
    }
