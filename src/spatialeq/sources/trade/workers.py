"""People by state and sector in 2000, from Rodríguez-Clare, Ulate and Vásquez."""

from pathlib import Path

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.reading import Reading
from spatialeq.sources.states import STATES
from spatialeq.sources.trade.sector_flows import read_wide, state_code


def read_ruv_workers(path: Path) -> Reading:
    """`region, code, thousands`, for the states. The codes are sectors; 0 is non-employment."""
    wide = read_wide(path, ["region"])
    codes = pd.to_numeric(wide.columns.str.removeprefix("sector_"), errors="coerce")
    faults = {"is not named like sector_01": codes.isna(), "repeats a sector": codes.duplicated()}
    for fault, bad in faults.items():
        if bad.any():
            problem = f"the column {wide.columns[bad][0]!r} {fault}"
            raise InputError(path, problem, "Fetch the file again")
    states = pd.Index([STATES["postal"].get(state_code(name)) for (name,) in wide.index])
    table = wide.set_axis(states.rename("region")).set_axis(codes.rename("code"), axis=1)
    kept = table[states.notna()].stack().rename("thousands").reset_index()
    return Reading(kept, len(wide), dropped=int(states.isna().sum()))
