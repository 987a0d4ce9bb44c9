"""The scenario's `temperature` and `sea_level`, as changes in productivity, amenities and land."""

import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from spatialeq.errors import ConfigError, InputError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import as_table
from spatialeq.sources.user.tables import read_user_table
from spatialeq.toolkit.changes import Changes
from spatialeq.toolkit.climate.damages import DEFAULT, read_damages
from spatialeq.toolkit.spec import PLACE, Extension, Input, Output, Variable

MOST_WARMING, HOTTEST_PLACE = 15, 40
HIGHEST_SEA, MOST_FLOODED = 15, 0.9
"""The data's last metre, and the largest share of its land that a cell may lose."""
_REMEDY = (
    "Give --places the columns temperature (the yearly mean, in °C) and warming (local °C for each "
    "°C of the world's land)"
)


class Warming(Extension):
    """`temperature` is the warming of the world's land. A place warms by its `warming` times that.

    `per_tfp` gives, from the parameters, the model's `productivity` for a unit of TFP.
    """

    inputs = (Input("damages", "temperature (°C), with productivity, amenity or both, in logs"),)
    variables = (Variable("temperature", "The warming of the world's land", unit="°C"),)
    outputs = (
        Output("local_warming", "Warming, at its full size", PLACE, "°C", summarised=True),
        Output("productivity_damage", "Direct effect on TFP", PLACE, summarised=True),
        Output("amenity_damage", "Direct effect on amenities", PLACE, summarised=True),
    )

    def __init__(self, per_tfp: Callable[[Any], float] = lambda parameters: 1.0) -> None:
        self.per_tfp = per_tfp

    def translate(self, changes: Changes, setup: Any) -> Changes:
        if "temperature" not in changes.in_year:
            return changes
        file, variables = setup.input("damages"), setup.declared("variables")
        damages = DEFAULT if file is None else read_damages(file)
        for name in damages.curves.keys() - variables.keys():
            raise InputError(as_table(file), f"{setup.spec.name} has no {name}", "Drop that column")
        rises = np.array([changes.in_year["temperature"](year) for year in changes.dates])
        if abs(rises).max() > MOST_WARMING:
            problem = f"a warming of {abs(rises).max():g} is past {MOST_WARMING} °C"
            raise InputError(setup.scenario.source, problem, "Give the change, in degrees Celsius")
        today, pace = _climate(setup, abs(rises).max(axis=0) > 0)
        reached = np.vstack([today, today + pace * rises])[:, rises.any(axis=0)]
        low, high = damages.ends
        if ((reached < low) | (reached > high)).any():
            problem = (
                f"it runs from {low:g} to {high:g} °C, and the places from {reached.min():.1f} to "
                f"{reached.max():.1f}"
            )
            raise InputError(as_table(file), problem, "Add rows, so that the curve covers them")

        fullest = pace * rises[abs(rises).argmax(axis=0), np.arange(len(today))]
        outputs, own = {"local_warming": fullest}, {}
        notes = [f"Damages follow {damages.name}. That is one assumption among many."]
        for name, curve in damages.curves.items():
            start = curve(today)
            unit = self.per_tfp(setup.parameters) if name == "productivity" else 1.0
            outputs[f"{name}_damage"] = 100 * (curve(today + fullest) - start)
            own[name] = unit * (curve(today + pace * rises) - start)
            own[name] = own[name][:, None] if "sector" in variables[name].dims else own[name]
            cells, why = setup.observed.acts_on.get(name, (np.ones(len(today)), ""))
            if (idle := ~np.atleast_2d(cells).any(axis=0) & (fullest != 0)).any():
                outputs[f"{name}_damage"][idle] = np.nan
                where = listed(setup.places.names[idle])
                notes.append(f"The damage to {name} is left out in {where}, for {why}.")
                warnings.warn(notes[-1], stacklevel=1)
        note = " ".join([*notes, *setup.baseline.notes_on("climate")])
        return _translated(changes, "temperature", own, outputs, note)


class RisingSea(Extension):
    """`sea_level` takes from each place its land below that height."""

    inputs = (Input("coast", "location,land,metres,area: km² in all, and in each metre of height"),)
    variables = (Variable("sea_level", "The rise of the sea", unit="metres"),)
    outputs = (
        Output("land_lost", "Land under the sea", PLACE, "km²", "sum", summarised=True),
        Output(
            "people_exposed", "People on that land today", PLACE, "people", "sum", summarised=True
        ),
    )

    def translate(self, changes: Changes, setup: Any) -> Changes:
        if "sea_level" not in changes.in_year:
            return changes
        heights = np.array([changes.in_year["sea_level"](year) for year in changes.dates])
        if not 0 <= heights.min() <= heights.max() <= HIGHEST_SEA:
            problem = f"the coasts' heights are known from 0 to {HIGHEST_SEA} metres"
            raise InputError(setup.scenario.source, problem, "Give a sea_level in that range")
        land, bands = _coast(setup)
        flooded = np.zeros_like(heights)
        for metre, band in enumerate(bands):
            flooded += band / land * np.clip(heights - metre, 0, 1)
        shares = np.minimum(flooded, MOST_FLOODED)
        most, people = shares.max(axis=0), setup.places.table["population"].to_numpy()
        beyond = land * (flooded.max(axis=0) - most)
        note = (
            f"No cell loses more than {MOST_FLOODED:.0%} of its land, which spares "
            f"{beyond.sum():,.0f} km² in {np.count_nonzero(beyond):,} of the cells. The first "
            "metre likely holds land that is wet already, and nothing is protected. People are "
            "taken to be spread evenly over a cell. In this model less land raises density, and so "
            "innovation: income can rise while crowding lowers utility. Over centuries the faster "
            "growth can even raise welfare. That is the model's assumption at work, and no "
            "forecast: read the paths, and not welfare alone."
        )
        outputs = {"land_lost": land * most, "people_exposed": people * most}
        return _translated(changes, "sea_level", {"land": np.log1p(-shares)}, outputs, note)


def _translated(
    changes: Changes, variable: str, own: dict[str, Array], outputs: dict[str, Array], note: str
) -> Changes:
    """`changes` without `variable`, and with the model's `own` variables, by date, added."""

    def added(name: str) -> Callable[[float], Array]:
        dates = np.asarray(changes.dates)
        return lambda t: changes.at(name, t) + own[name][dates.searchsorted(t, "right") - 1]

    in_year = {name: at for name, at in changes.in_year.items() if name != variable}
    in_year |= {name: added(name) for name in own}
    outputs, notes = {**changes.outputs, **outputs}, [*changes.notes, note]
    return replace(changes, in_year=in_year, outputs=outputs, notes=notes)


def _climate(setup: Any, struck: Array) -> tuple[Array, Array]:
    """Each place's `temperature` and `warming`. Those that are not `struck` need none."""
    source = setup.baseline.files.get("places")
    table = setup.places.table.reindex(columns=["temperature", "warming"]).astype(float)
    if (lacking := table.isna().any(axis=1)).all():
        raise ConfigError(f"The places have no climate. {_REMEDY}, or build the baseline again.")
    if (lacking & struck).any():
        raise ConfigError(
            f"There is no climate for {listed(table.index[lacking & struck])}. {_REMEDY}. Or give "
            "the row a location, such as a country, that leaves them out."
        )
    today, pace = table.fillna(0).to_numpy().T
    if today.max() > HOTTEST_PLACE:
        problem = f"a yearly mean of {today.max():g} looks like Fahrenheit or Kelvin"
        raise InputError(as_table(source), problem, "Give temperature in °C")
    if abs(pace).max() > 6:
        problem = f"a warming of {abs(pace).max():g} is no ratio"
        raise InputError(as_table(source), problem, "Give local °C for each °C of the world's land")
    return today, pace


def _coast(setup: Any) -> tuple[Array, Array]:
    """Each place's land, and its area in each metre of height, in km²."""
    table = as_table(setup.baseline.file("coast", "A sea_level"), "The table of coasts")
    rows = read_user_table(
        table, ["location"], ["land", "metres", "area"], key=["location", "metres"]
    )
    at = pd.Index(setup.places.locations).get_indexer(rows["location"])
    for bad, problem in (
        (at < 0, "there is no such place"),
        (~rows["metres"].isin(range(1, HIGHEST_SEA + 1)), f"metres is not 1 to {HIGHEST_SEA}"),
        ((rows["land"] <= 0) | (rows["area"] < 0), "an area is not positive"),
    ):
        for row in rows.index[bad][:1]:
            raise InputError(table, problem, "Correct it", f"row {row}")
    land, bands = np.ones(len(setup.places)), np.zeros((HIGHEST_SEA, len(setup.places)))
    land[at], bands[rows["metres"].astype(int) - 1, at] = rows["land"], rows["area"]
    return land, bands
