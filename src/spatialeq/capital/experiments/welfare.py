"""Proposition S.3: what a lasting shock does to workers' welfare, in closed form."""

import numpy as np
import pandas as pd

from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Model


def split_welfare(model: Model, shock: Shock) -> tuple[pd.Series, pd.Series]:
    """The parts of workers' mean welfare, and each location's welfare relative to that mean.

    The shock is in force from period 0, where the supplement's starts a period later. So period
    0's flow utility is added to its formulas.

    Parameters
    ----------
    model : Model
        Of a one-sector economy in its steady state.
    shock : Shock

    Returns
    -------
    mean : Series
        Part (ii): the `direct` effect of fundamentals, and the indirect ones through `labour` and
        `capital`. Each is a lasting log change in consumption, averaged over people.
    relative : Series
        Part (i), in the same unit, by location: the first period's migration reveals it.
    """
    economy, p = model.economy, model.economy.parameters
    size, patience = len(economy.markets), p.discount_factor
    shares = economy.population / economy.population.sum()
    direct = model.path(shock, 1)["flow_utility"].sel(period=0).to_numpy()
    step, transition = model.first_step(shock), model.transition.to_numpy()
    discounted_state = patience * np.linalg.solve(np.eye(len(step)) - patience * transition, step)
    through = shares @ model.linear.payoffs[:size] * discounted_state
    mean = {
        "direct": shares @ direct,
        "labour": through[:size].sum(),
        "capital": through[size:].sum(),
    }

    D, E = economy.outmigration_shares, economy.inmigration_shares
    revealed = np.linalg.solve(np.eye(size) - E @ D + shares, step[:size])
    value = direct - mean["direct"] + patience / p.migration_elasticity * D @ revealed
    return pd.Series(mean), pd.Series((1 - patience) * value, list(economy.regions))
