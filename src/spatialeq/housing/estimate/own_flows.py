"""`spatialeq estimate migration --model housing`, for Python too."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import ConfigError, DataError
from spatialeq.housing.estimate.migration import Choices
from spatialeq.housing.parameters import Parameters
from spatialeq.sources.user.panels import read_yearly
from spatialeq.sources.user.source import Source


def estimate_migration(flows: Source, wages: Source, **parameters: float) -> pd.DataFrame:
    """Estimate the migration elasticity 1/σ and the trend in costs (eq. 63).

    Parameters
    ----------
    flows : path or DataFrame
        `origin,destination,year,value`: a year's people, with stayers.
    wages : path or DataFrame
        `location,year,value`, where the value is the wage over the rent to the power η.
    **parameters
        There are none, and any is an error.

    Returns
    -------
    DataFrame
        `name,estimate,std_error`, with jackknife errors over locations.
    """
    if parameters:
        raise ConfigError("The estimate of housing depends on no parameter. Omit --set.")
    moves, real = read_yearly(flows, wages)
    if lacking := sorted(set(moves) - set(real.index)):
        raise DataError(f"{lacking[0]} has flows and no wages. Add them, or leave the year out.")
    if len(moves) < 3 or real.shape[1] < 3:
        raise DataError("The estimate needs three or more years, and three or more locations.")
    panel = xr.Dataset(coords={"year": list(moves), "location": list(real)})
    panel["flows"] = ("year", "origin", "destination"), list(moves.values())
    panel["income"] = ("year", "location"), real.loc[list(moves)].to_numpy()
    panel = panel.assign(rent=xr.ones_like(panel["income"]), observed=panel["year"].notnull())
    choices = Choices.of(panel, Parameters(), (min(moves), max(moves)))
    try:
        table = choices.table()[["estimate", "jackknife"]]
    except np.linalg.LinAlgError:
        raise DataError("Gaps in real wages do not vary enough over time. Add years.") from None
    table = table.rename(columns={"jackknife": "std_error"})
    about = {"model": "housing", "period_years": 1, "observations": choices.observations}
    return table.rename_axis("name").reset_index().assign(**about)
