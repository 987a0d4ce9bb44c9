"""The rise in US imports from China, from Rodríguez-Clare, Ulate and Vásquez."""

from pathlib import Path

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.opening.files import FETCH_AGAIN
from spatialeq.sources.reading import Reading
from spatialeq.sources.user.tables import read_user_table

FILE, SECTORS = "trade/ruv_calibration_targets.xlsx", 12


def read_import_targets(path: Path) -> Reading:
    """By manufacturing sector's `code`, the `rise` from 2000 to 2007 in millions of dollars."""
    rows = read_user_table(path, [], ["Targetsec2007"], ignore_others=True)
    rise = rows["Targetsec2007"].dropna()
    if len(rise) != SECTORS:
        raise InputError(path, f"it has {len(rise)} sectors, and not {SECTORS}", FETCH_AGAIN)
    return Reading(pd.DataFrame({"code": range(1, SECTORS + 1), "rise": rise.to_numpy()}), SECTORS)
