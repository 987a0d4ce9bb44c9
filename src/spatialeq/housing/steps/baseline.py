"""The step that writes this paper's part of the baseline `us-states`."""

from pathlib import Path

import xarray as xr

from spatialeq.housing.model.balanced import balanced_path
from spatialeq.housing.model.economy import PROCESSES
from spatialeq.housing.settings import CalibrationSettings
from spatialeq.housing.steps.solve import load
from spatialeq.toolkit.baseline import write_baseline

_LEVELS = ["wage", "rent", "price", "population"]


def write_states(
    year: str,
    panel: Path,
    states: Path,
    calibration: CalibrationSettings,
    default_year: int,
    folder: Path,
) -> None:
    """By default the balanced path, which calibrates back to the replication's own economy."""
    fitted, when = load("published", panel, states, calibration), year
    economy, data = fitted.economy, fitted.panel.rename(income="wage")
    years = data.indexes["year"][data["flows"].notnull().all(["origin", "destination"])]
    if year == "default":
        now = balanced_path(economy)
        people = xr.DataArray(now["population"].to_numpy(), dims="origin")
        now, when = now.assign(flows=people * now["migration"]), str(default_year)
        note = (
            "housing: the replication's balanced path, at the paper's parameters and the data up "
            f"to {data.attrs['last_training_year']}."
        )
    elif int(year) in years:
        now = data.sel(year=int(year))
        flows = "the IRS's" if now["observed"] else "imputed from the nearest years"
        note = f"housing: data of {year}, rents scaled to the paper's yields. Flows are {flows}."
    else:
        note = f"housing: left out, for it has flows only from {years[0]} to {years[-1]}."
        write_baseline(folder, {}, year=int(year), notes=[note])
        return
    regions = economy.regions[["land_share", *PROCESSES]].rename_axis("location")
    regions = regions.assign(**{name: now[name].to_numpy() for name in _LEVELS})
    tables = {
        "regions": regions[[*_LEVELS, "land_share", *PROCESSES]].reset_index(),
        "flows": now["flows"].to_series().rename("value").reset_index(),
    }
    parameters = {"housing": economy.parameters.model_dump(exclude={"cost_trend"})}
    estimated = load("estimated", panel, states, calibration).economy.parameters
    options = {"housing": {"estimated": estimated.model_dump(exclude={"cost_trend"})}}
    write_baseline(
        folder, tables, year=int(when), parameters=parameters, options=options, notes=[note]
    )
