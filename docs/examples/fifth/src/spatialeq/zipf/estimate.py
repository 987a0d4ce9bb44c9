"""The rank-size regression."""

import numpy as np
import pandas as pd


def rank_size_slope(population: pd.Series) -> float:
    """Of log rank on log size."""
    return float(np.polyfit(np.log(population), np.log(population.rank(ascending=False)), 1)[0])
