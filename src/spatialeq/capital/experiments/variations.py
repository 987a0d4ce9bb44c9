"""What is compared across the variations in the config."""

from typing import Any

import numpy as np
import pandas as pd

from spatialeq.capital.model.economy import Economy
from spatialeq.capital.model.extensions import Agglomeration
from spatialeq.capital.model.shocks import Shock
from spatialeq.capital.model.solution import Model
from spatialeq.capital.model.spectrum import half_lives
from spatialeq.capital.model.uniqueness import count_steady_states, uniqueness


def california_facts(model: Model) -> dict[str, Any]:
    """California's response, over all its labour markets."""
    economy, period = model.economy, model.economy.parameters.period_years
    inside = economy.markets % len(economy.regions) == economy.regions.index("CA")
    weights = 100 * economy.population * inside / economy.population[inside].sum()
    shock = Shock(productivity={"CA": 0.01})
    long_run = float(model.long_run(shock).population.to_numpy() @ weights)
    progress = model.path(shock, 300 // period).population.to_numpy() @ weights / long_run
    reached, dates = np.maximum.accumulate(progress), period * np.arange(len(progress))
    years = float(np.interp(0.5, reached, dates, right=np.nan))
    return {"california": long_run, "california_years": years}


def migration_half_life(economy: Economy) -> float:
    """The longest half-life of population at fixed migration shares, in years."""
    slowest = np.sort(np.abs(np.linalg.eigvals(economy.outmigration_shares)))[-2]
    return float(half_lives(slowest, economy.parameters.period_years))


def half_life_summary(roots: pd.DataFrame) -> dict[str, float]:
    """The `mean` and `max` of a `Spectrum.table`."""
    return {name: float(roots["half_life_years"].agg(name)) for name in ("mean", "max")}


def uniqueness_checks(model: Model, starts: int, seed: int) -> dict[str, float]:
    """For the economies that the supplement's condition covers: the baseline, and agglomeration."""
    forces = model.economy.extensions or (Agglomeration(),)
    if len(forces) > 1 or not isinstance(forces[0], Agglomeration):
        return {}
    radii = uniqueness(model.economy.parameters, forces[0])
    return {
        "Radius, any costs": radii.any_costs,
        "Radius, symmetric costs": radii.symmetric_costs,
        "Steady states found": count_steady_states(model, starts, seed),
    }
