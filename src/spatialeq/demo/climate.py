"""Synthetic temperatures and coasts, in the layouts of NorESM2 and DIVA."""

from pathlib import Path

import numpy as np
import pandas as pd

from spatialeq.sources.world.climate import BANDS
from spatialeq.storage import write_text


def write_climate(climate: list[Path], coasts: list[Path], seed: int) -> None:
    """The tropics are warm, and high latitudes warm faster."""
    rng = np.random.default_rng(seed)
    lat, lon = (x.ravel() for x in np.mgrid[-60:84:2, -180:180:2])
    temperature = 27 - 0.008 * lat**2 + rng.normal(0, 1, lat.size)
    slope = 0.003 + 0.00004 * abs(lat)
    tables = (
        [lat, lon, temperature, np.cos(np.radians(lat))],
        [lat, lon, slope, -slope / 5e3, 0 * lat],
    )
    for path, columns in zip(climate, tables, strict=True):
        rows = pd.DataFrame(np.column_stack(columns))
        write_text(rows.to_csv(sep=" ", header=False, index=False, float_format="%.9f"), path)
    names = pd.Index([f"Synthetic{k}" for k in range(400)], name="segments")
    areas = pd.DataFrame(rng.exponential(200, (400, len(BANDS))).round(), names, BANDS)
    points = {"longi": rng.uniform(-180, 180, 400), "lati": rng.uniform(-55, 70, 400)}
    write_text(areas.rename_axis("NA").to_csv(), coasts[0])
    write_text(pd.DataFrame({"segid": range(400), **points}, names).round(3).to_csv(), coasts[1])
