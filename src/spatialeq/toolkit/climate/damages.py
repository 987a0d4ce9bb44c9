"""Damage curves: the log of productivity, or of amenities, at each mean yearly temperature."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from spatialeq.errors import InputError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table


@dataclass(frozen=True)
class Damages:
    """`curves` has one for `productivity` (TFP), for `amenity`, or both. `ends` are in °C."""

    name: str
    curves: Mapping[str, Callable[[Array], Array]]
    ends: tuple[float, float] = (-np.inf, np.inf)


def _noresm2_diam(temperature: Array) -> Array:
    from_peak = temperature - 12.609
    steepness = np.where(from_peak > 0, 0.00327721, 0.00362887)
    return np.log(0.02 + 0.98 * np.exp(-steepness * from_peak**2))


DEFAULT = Damages(
    "the NorESM2-DIAM project's curve of productivity, which peaks at 12.6 °C",
    {"productivity": _noresm2_diam},
)


def read_damages(source: Source) -> Damages:
    """A table of `temperature` with `productivity`, `amenity` or both. Lines join its rows."""
    table = as_table(source, "The table of damages")
    rows = read_user_table(table, [], ["temperature"], ["productivity", "amenity"])
    rows = rows.sort_values("temperature")
    degrees = rows.pop("temperature").to_numpy()
    if rows.columns.empty or len(rows) < 2 or not np.diff(degrees).all():
        remedy = "Give productivity, amenity or both, at two or more different temperatures"
        raise InputError(table, "this is no curve", remedy)
    if degrees[-1] > 70:
        problem = f"a temperature of {degrees[-1]:g} looks like Fahrenheit or Kelvin"
        raise InputError(table, problem, "Give °C")
    if (rows.max() - rows.min()).max() > 5:
        raise InputError(table, "its values look like per cent", "Give logs, such as -0.05")
    curves: dict[str, Any] = {
        name: partial(np.interp, xp=degrees, fp=x.to_numpy()) for name, x in rows.items()
    }
    return Damages(f"the curve in {table}", curves, (degrees[0], degrees[-1]))
