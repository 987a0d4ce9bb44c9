"""The paper's findings, measured again on the years after its sample."""

from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.econometrics.linear import Fit
from spatialeq.econometrics.resampling import jackknife_error
from spatialeq.housing.estimate import processes
from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.housing.experiments import evaluation
from spatialeq.housing.settings import Span


def restarted(fitted: Calibration, span: Span) -> Calibration:
    """The same estimates, set to simulate this span from the data of the year before it."""
    panel = fitted.panel.sel(year=slice(None, span[1]))
    return replace(fitted, panel=panel.assign_attrs(last_training_year=span[0] - 1))


def migration_fit(model: xr.Dataset, data: xr.Dataset) -> tuple[float, float]:
    """The R² of states' net migration about the 45° line, and its error over states."""
    ours, seen = (evaluation.outcomes(path)["net_migration"] for path in (model, data))

    def r2(states: pd.DataFrame) -> float:
        return float(1 - ((states["ours"] - states["seen"]) ** 2).mean() / np.var(states["seen"]))

    both = pd.DataFrame({"ours": ours, "seen": seen})
    return r2(both), jackknife_error(r2, both)


def regulation(fitted: Calibration, index: pd.Series, span: Span) -> Fit:
    """Eq. A.57, on the trend of land supply within the span."""
    land = fitted.land_supply()[0][fitted.panel.indexes["year"].slice_indexer(*span)]
    growth = processes.trend_model(land).explained.slope
    return processes.fit_regulation(pd.Series(growth, fitted.economy.locations), index)


def interstate_rate(panel: xr.Dataset) -> pd.Series:
    """The per cent of filers who change state, in the years that the IRS's files cover."""
    flows = panel["flows"].sel(year=panel["observed"].astype(bool))
    stayers = np.einsum("tii->t", flows.to_numpy())
    return (100 * (1 - stayers / flows.sum(["origin", "destination"]))).to_series()
