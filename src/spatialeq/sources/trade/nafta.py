"""The data of Caliendo and Parro (2015) for 1993: seven tables of numbers without labels."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.numerics.arrays import Array
from spatialeq.sources.opening.files import FETCH_AGAIN, single
from spatialeq.sources.reading import Reading

COUNTRIES = (
    "Argentina, Australia, Austria, Brazil, Canada, Chile, China, Denmark, Finland, France, "
    "Germany, Greece, Hungary, India, Indonesia, Ireland, Italy, Japan, South Korea, Mexico, "
    "Netherlands, New Zealand, Norway, Portugal, South Africa, Spain, Sweden, Turkey, "
    "United Kingdom, United States, Rest of World"
)
TRADED = (
    "Agriculture, Mining, Food, Textiles, Wood, Paper, Petroleum, Chemicals, Plastic, Minerals, "
    "Basic metals, Metal products, Other machinery, Office machinery, Electrical machinery, "
    "Communication equipment, Medical instruments, Autos, Other transport equipment, "
    "Other manufactures"
)
NOT_TRADED = (
    "Electricity, Construction, Retail, Hotels, Land transport, Water transport, Air transport, "
    "Auxiliary transport, Post, Finance, Real estate, Renting, Computing, Research, "
    "Other business, Public administration, Education, Health, Other services, Private households"
)
NAMES = COUNTRIES.split(", ")
GOODS = TRADED.split(", ")
SECTORS = [*GOODS, *NOT_TRADED.split(", ")]
LAYOUT = {
    "xbilat1993": ("trade", {"sector": GOODS, "destination": NAMES, "origin": NAMES}),
    "tariffs1993": ("tariff", {"sector": GOODS, "destination": NAMES, "origin": NAMES}),
    "tariffs2005": ("later_tariff", {"sector": GOODS, "destination": NAMES, "origin": NAMES}),
    "GO": ("output", {"sector": SECTORS, "origin": NAMES}),
    "B": ("value_added", {"sector": SECTORS, "origin": NAMES}),
    "IO": ("input_share", {"origin": NAMES, "input": SECTORS, "sector": SECTORS}),
    "T": ("trade_elasticity", {"sector": GOODS}),
}
"""For each file, its quantity and its axes. The last axis runs along a row."""
FILES = [f"trade/nafta/{name}.txt" for name in LAYOUT]
_TO_OUR_UNIT = {"trade": 1e-3, "output": 1e-6, "tariff": 0.01, "later_tariff": 0.01}


def read_nafta(*paths: Path) -> Reading:
    """`quantity, sector, origin, destination, input, value`, from the `FILES` in their order.

    Money is in millions of dollars, and tariffs are rates. A label that does not apply is empty.
    """
    parts = []
    for path, (quantity, axes) in zip(paths, LAYOUT.values(), strict=True):
        index = pd.MultiIndex.from_product(list(axes.values()), names=list(axes))
        values = _numbers(path, len(index)) * _TO_OUR_UNIT.get(quantity, 1)
        parts.append(pd.DataFrame({"quantity": quantity, "value": values}, index).reset_index())
    table = pd.concat(parts, ignore_index=True).fillna("")
    return Reading(table, len(table))


def _numbers(path: Path, count: int) -> Array:
    try:
        values = np.array(single(path).data.split(), float)
    except ValueError:
        raise InputError(path, "it holds something other than numbers", FETCH_AGAIN) from None
    if len(values) != count or not np.isfinite(values).all():
        raise InputError(path, f"it has {len(values):,} numbers, and not {count:,}", FETCH_AGAIN)
    return values
