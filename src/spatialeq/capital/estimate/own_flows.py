"""`spatialeq estimate migration`, for Python too."""

import pandas as pd

from spatialeq.capital.estimate.migration import estimate_elasticity
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import DataError
from spatialeq.sources.user.panels import read_yearly
from spatialeq.sources.user.source import Source


def estimate_migration(flows: Source, wages: Source, **parameters: float) -> pd.DataFrame:
    """β/ρ from `origin,destination,year,value` and real wages, `location,year,value`.

    A year's flows run from it to the next. `period_years` is 1 unless it is set, and flows must
    then cover that many years. Of the other `parameters` only `annual_discount_factor` counts.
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
