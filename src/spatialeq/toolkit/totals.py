"""What a scenario does to the whole economy: the rows of summary.csv."""

from collections.abc import Collection

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.toolkit.estimates import BAND
from spatialeq.toolkit.grouping import aggregate_arrays
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.spec import Output

WHOLE = "total_"
"""In a result's arrays, the names of the whole economy's quantities begin so."""


def years_shown(arrays: xr.Dataset | xr.DataArray) -> xr.DataArray:
    """The years as a reader counts them: by the calendar in a history, and else from now."""
    return arrays["calendar_year" if "calendar_year" in arrays.coords else "year"]


def totals(
    arrays: xr.Dataset, outputs: Collection[Output], year: int, people: pd.Series | None
) -> dict[str, xr.DataArray]:
    """Each output that is `summarised`, for all places together, and the people who have moved.

    Paths are taken in `year`. The people moved are the net gains of all places that gain, or the
    net losses of those that lose if people leave for places that are not listed.
    """
    then = arrays.sel(year=[arrays["year"][0].item(), year]) if "year" in arrays.dims else arrays
    whose, year = "", int(years_shown(then)[-1]) if "year" in then.dims else year
    if "baseline_population" in arrays:
        counted = arrays["baseline_population"][0].notnull().to_numpy()
        if not counted.any():  # Incomes are then the only weights.
            people = then["baseline_income"][0].to_series() if "baseline_income" in then else people
            then = then.drop_vars("baseline_population")
        elif not counted.all():
            then, whose = then.isel(location=counted), ", in the places whose people are counted"
    locations, found = then.indexes["location"], {}
    wanted = [each for each in outputs if each.summarised and each.name in arrays]
    weights = pd.Series(1.0, locations) if people is None else people
    for output in wanted:
        own = then[[name for name in (output.name, output.level) if name in then]]
        value, title = _of_all(own, output.name, weights), output.long_name
        if "year" in value.dims:
            value, title = value.isel(year=-1, drop=True), f"{title} in year {year}"
        if people is None and output.level not in own and output.adds_up != "sum":
            title += ", with all places weighted alike"
        found[output.name] = quantity(float(value), title + whose, value.attrs["units"])
    if {"population", "baseline_population"} <= set(then):
        before = then["baseline_population"].isel(year=-1)
        gained = before * np.expm1(then["population"].isel(year=-1) / 100)
        lost = before.where(gained.isnull(), -gained)  # A place without a value has been emptied.
        moved = float(max(gained.clip(min=0).sum(), lost.clip(min=0).sum()))
        moved = moved if moved > 1e-9 * before.sum() else 0.0  # Less is the solver's rounding.
        title = f"People who live elsewhere in year {year}"
        if emptied := int((gained.isnull() & (before > 0)).sum()):
            title += f", with all of the {emptied:,} places that have no value"
        found["people_moved"] = quantity(moved, title, before.attrs["units"])
        found["share_moved"] = quantity(100 * moved / float(before.sum()), title, "per cent")
    return {WHOLE + name: value for name, value in found.items()}


def totals_while_in_force(
    arrays: xr.Dataset, outputs: Collection[Output], year: int, people: pd.Series | None
) -> dict[str, xr.DataArray]:
    """The `totals` of paths in a scenario's last `year`, as in `total_output_before_the_end`."""
    timed = [each for each in outputs if "year" in each.dims]
    return {f"{n}_before_the_end": x for n, x in totals(arrays, timed, year, people).items()}


def _of_all(arrays: xr.Dataset, name: str, people: pd.Series) -> xr.DataArray:
    """A variable for all places together. Each sector of a place counts as a place of its own."""
    if "sector" in arrays[name].dims:
        sectors = [arrays.isel(sector=j, drop=True) for j in range(arrays.sizes["sector"])]
        people = pd.concat([people.reindex(arrays.indexes["location"])] * len(sectors))
        people = people.reset_index(drop=True)
        arrays = xr.concat(sectors, "location").assign_coords(location=people.index)
    whole = aggregate_arrays(arrays, pd.Series("all", arrays.indexes["location"]), people)
    return whole[name].isel(location=0, drop=True)


def totals_by_country(
    arrays: xr.Dataset, outputs: Collection[Output], year: int, places: Places
) -> dict[str, xr.DataArray]:
    """The `totals` of each country, as in `total_welfare:Canada`, if there are from 2 to 100."""
    countries = places.table.get("country", pd.Series(dtype=str))
    found: dict[str, xr.DataArray] = {}
    for country in countries.unique() if 1 < countries.nunique() <= 100 else ():
        own = arrays.isel(location=np.flatnonzero(countries == country))
        for name, value in totals(own, outputs, year, places.table.get("population")).items():
            found[f"{name}:{country}".replace("/", "-")] = value.assign_attrs(country=country)
    return found


def quantity(value: float, title: str, unit: str) -> xr.DataArray:
    """One labelled number."""
    return xr.DataArray(value + 0.0, attrs={"long_name": title, "units": unit})


def summary_table(arrays: xr.Dataset) -> pd.DataFrame:
    """By `quantity`: its `value`, `unit` and `description`, and any band's `low` and `high`."""
    rows = {}
    for name, array in arrays.items():
        if str(name).startswith(WHOLE) and not array.dims and not str(name).endswith(BAND):
            band = {x[1:]: float(arrays[f"{name}{x}"]) for x in BAND if f"{name}{x}" in arrays}
            about = {"unit": array.attrs["units"], "description": array.attrs["long_name"]}
            about |= {"country": array.attrs["country"]} if "country" in array.attrs else {}
            rows[str(name).removeprefix(WHOLE)] = {"value": float(array), **about, **band}
    table = (
        pd.DataFrame.from_dict(rows, "index") if rows else pd.DataFrame(columns=["value", "unit"])
    )
    return table.rename_axis("quantity")
