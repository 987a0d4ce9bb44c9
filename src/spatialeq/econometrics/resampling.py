"""Standard errors of statistics that have no formula for one."""

from collections.abc import Callable

import numpy as np
import pandas as pd


def jackknife_error(statistic: Callable[[pd.DataFrame], float], rows: pd.DataFrame) -> float:
    """The standard error of a `statistic` of independent `rows`, from leaving out each in turn."""
    without = [statistic(rows.drop(index=label)) for label in rows.index]
    return float(np.sqrt((len(rows) - 1) * np.var(without)))
