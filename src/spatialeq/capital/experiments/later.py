"""The paper's predictions, carried into the years after its sample."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data.groups import as_shares, frame
from spatialeq.capital.experiments.states import predicted_shares
from spatialeq.capital.parameters import Parameters


def later_growth(panel: xr.Dataset, parameters: Parameters, window: int) -> pd.DataFrame:
    """States' log growth in population shares, from the sample's end to the last year at hand.

    `predicted` is eq. 25 from the sample's last year, and `past` is the growth of the `window`
    years before it, at the same length. `population` is the initial share.
    """
    shares = as_shares(frame(panel["residents"]))
    base, end = panel.last_year, shares.index[-1]
    predicted = predicted_shares(panel, base, end, parameters, window).loc[end]
    logs = np.log(shares)
    return pd.DataFrame(
        {
            "actual": logs.loc[end] - logs.loc[base],
            "predicted": np.log(predicted) - logs.loc[base],
            "past": (logs.loc[base] - logs.loc[base - window]) * (end - base) / window,
            "population": shares.loc[base],
        }
    )
