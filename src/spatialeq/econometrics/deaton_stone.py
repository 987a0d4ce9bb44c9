"""From the Cantril ladder to utility that is linear in income (Deaton and Stone 2013).

People place themselves on the ladder at ρ log y + v + ε, for income y and an effect v of where they
live. Utility u = a·y is therefore exp(ψ × ladder), with ψ = 1/ρ.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from spatialeq.econometrics.linear import regress
from spatialeq.errors import DataError


@dataclass(frozen=True)
class LadderFit:
    """The slope ρ of the ladder in log income, and its standard error, clustered by country."""

    slope: float
    error: float
    observations: int

    @property
    def scale(self) -> float:
        """ψ."""
        return ladder_scale(self.slope)

    @property
    def scale_error(self) -> float:
        return self.error / self.slope**2


def estimate_ladder_slope(
    panel: pd.DataFrame, effects: tuple[str, ...] = ("country",)
) -> LadderFit:
    """Regress `ladder` on `log_income` in a panel by `country`, net of fixed `effects`."""
    fit = regress(panel, "ladder", ["log_income"], effects=effects, cluster="country")
    slope, error = fit.coefficients["log_income"], fit.errors["log_income"]
    return LadderFit(float(slope), float(error), fit.observations)


def ladder_scale(slope: float) -> float:
    """ψ = 1/ρ."""
    if slope <= 0:
        raise DataError(f"The ladder must rise with income, but its slope is {slope:.3g}.")
    return 1 / slope


def log_utility(ladder: ArrayLike, scale: float) -> NDArray[np.float64]:
    """log u = ψ × ladder."""
    steps = np.asarray(ladder, dtype=float)
    if (outside := ~((steps >= 0) & (steps <= 10))).any():
        raise DataError(f"The ladder runs from 0 to 10, but one value is {steps[outside][0]:g}.")
    return scale * steps
