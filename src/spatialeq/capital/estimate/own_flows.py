"""`spatialeq estimate migration`, for Python too."""

import pandas as pd

from spatialeq.capital.estimate.migration import estimate_elasticity
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import DataError
from spatialeq.sources.user.panels import read_yearly
from spatialeq.sources.user.source import Source


def estimate_migration(flows: Source, wages: Source, **parameters: float) -> pd.DataFrame:
    """Estimate the migration elasticity β/ρ from the workers' Bellman equation.

    Parameters
    ----------
    flows : path or DataFrame
        `origin,destination,year,value`, in people, with stayers. A year's flows run from it to the
        next.
    wages : path or DataFrame
        Real wages in levels: `location,year,value`.
    **parameters
        `period_years`, the years that the flows cover, which is 1 unless it is set; and
        `annual_discount_factor`.

    Returns
    -------
    DataFrame
        One row, with the `estimate` and its `std_error` for periods of `period_years`.
    """
    p = Parameters.checked({"period_years": 1, **parameters})
    moves, real = read_yearly(flows, wages)
    first, length = min(moves), p.period_years
    if any((year - first) % length for year in moves):
        raise DataError(f"The flows' years are not {length} apart. Set period_years to their step.")
    real = real[(real.index - first) % length == 0]
    real = real.set_axis((real.index - first) // length)
    periods = {(year - first) // length: matrix for year, matrix in moves.items()}
    if sum(t + 1 in periods and {t - 1, t + 1} <= set(real.index) for t in periods) < 2:
        raise DataError(
            "The estimate needs flows for three periods in a row, and wages from the period before "
            "them on. For flows over five years, say, give --set period_years=5."
        )
    fit = estimate_elasticity(periods, real, p.discount_factor)
    row = {"name": "migration_elasticity", "estimate": fit.estimate, "std_error": fit.error}
    about = {"model": "capital", "period_years": length, "observations": fit.observations}
    return pd.DataFrame([row | about])
