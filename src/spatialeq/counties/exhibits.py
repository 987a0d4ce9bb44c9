"""The maps and tables of the comparison across levels of aggregation."""

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from spatialeq.counties.experiment import CASES, SHOCKS, compare, hit, years_to_half
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import canvas
from spatialeq.toolkit.boundaries import Boundaries
from spatialeq.toolkit.drawing import draw_maps
from spatialeq.toolkit.places import Places

_LEVELS = ("states", "zones", "counties")
_AROUND = 7.0
"""Degrees: how far from the shock its close-up maps reach."""
_IMPUTED = "Trade between counties, and migration on unlisted pairs, are imputed."


def show_levels(
    results: dict[str, xr.Dataset],
    places: pd.DataFrame,
    outlines: Boundaries,
    county: str,
    size: float,
    sheet: Sheet,
) -> None:
    for note in results["counties"].attrs["notes"].splitlines():
        if not note.startswith("House prices"):
            sheet.caveat(note)
    people, home = places["population"], places.loc[county]
    names = {"state": home["state"], "zone": f"the commuting zone of {home['zone_name']}"}
    figure, axes = canvas(1, 2, 3.0)
    paths = {}
    for shock, ax in zip(SHOCKS, axes, strict=True):
        where = hit(places, county, shock)
        sheet.table(
            f"{shock}_shock",
            compare(results, people, where, shock),
            title=f"A lasting log change of {size:g} in the productivity of {names[shock]}",
            note="To first order, at the paper's parameters. Welfare is that of the workers who "
            "live there at the time, and means are by population. A location that is hit in part "
            f"gets the shock times that part's share of its GDP. {_IMPUTED}",
        )
        weights = xr.DataArray((people * where).to_numpy(), dims="location")
        for level in _LEVELS:
            path = results[level]["population"].sel(shock=shock).weighted(weights).mean("location")
            paths[f"{shock} shock, {level}"] = pd.Series(path.to_numpy(), path["years"].to_numpy())
            ax.plot(path["years"], path, label=CASES[level].title)
        ax.set(title=f"Shock to the {shock}", xlabel="Years", ylabel="Population there, %")
    axes[0].legend()
    title = "How long the loss of people goes on" if size < 0 else "How long the gain goes on"
    table = pd.DataFrame(paths).rename_axis("years")
    sheet.figure("paths", figure, table, title=title, note=_IMPUTED)

    def maps(
        name: str,
        panels: dict[str, pd.Series],
        shown: pd.Index,
        title: str,
        note: str = "",
        signed: bool = True,
    ) -> None:
        borders = {x: outlines[x] for x in shown}
        drawn = draw_maps(panels, Places(places), borders, shared=True, signed=signed)
        data = pd.DataFrame(panels).rename_axis("location")
        sheet.figure(name, drawn, data, title=title, note=f"{note} {_IMPUTED}".strip())

    def by_level(variable: str, shock: str) -> dict[str, pd.Series]:
        return {CASES[x].title: results[x][variable].sel(shock=shock).to_series() for x in _LEVELS}

    title = f"Workers' welfare after the shock to {names['state']}, %"
    maps("welfare", by_level("worker_welfare", "state"), places.index, title)
    centre = shapely.Point(home["lon"], home["lat"])
    near = places.index[shapely.distance(shapely.points(places[["lon", "lat"]]), centre) < _AROUND]
    title = f"Population in the long run after the shock to {names['zone']}, %"
    maps("population", by_level("long_run_population", "zone"), near, title)

    waits = {}
    for level in _LEVELS:
        own = results[level].sel(shock="state")
        end = own["long_run_population"].to_numpy()
        years = years_to_half(own["population"].to_numpy(), end, own["years"].to_numpy())
        waits[CASES[level].title] = pd.Series(
            np.where(abs(end) < 0.01, np.nan, years), places.index
        )
    title = f"Years until population has made half of its response to the shock to {names['state']}"
    note = "Blank where the response is under 0.01%, or is not half done when the path ends."
    maps("duration", waits, places.index, title, note, signed=False)
