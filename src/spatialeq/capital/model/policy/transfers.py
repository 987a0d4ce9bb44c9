"""Transfers to the workers of some places, out of one tax on all wages in their country."""

import numpy as np

from spatialeq.capital.model.period import Extension, Period
from spatialeq.numerics.arrays import Array
from spatialeq.toolkit.spec import Variable


class Transfers(Extension):
    """The scenario's `transfer` is a share of local wages. The tax rate balances each budget.

    Without countries, all places share one budget.
    """

    variables = (
        Variable("transfer", "Paid to workers, out of a tax on wages", unit="share of wages"),
    )

    def transfer(self, value: Array, period: Period) -> Array:
        if not (paid := period.shock.extra["transfer"]).any():
            return value
        economy, wages = period.economy, period.wage_bill(period.revenue)
        budget = (
            np.ones((len(economy.regions), 1)) if economy.country is None else economy.in_country
        )
        return value + paid - ((paid * wages) @ budget / (wages @ budget)) @ budget.T
