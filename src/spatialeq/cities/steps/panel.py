"""The step that builds the metro panel."""

from pathlib import Path

import pandas as pd

from spatialeq.cities.data.panel import metro_panel
from spatialeq.cities.settings import Sample
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table, write_table


def build_panel(
    delineation: Path,
    flows: list[Path],
    accounts: Path,
    permits: Path,
    panel: Path,
    sample: Sample,
    moving: list[int],
    sheet: Sheet,
) -> None:
    """`moving` holds the year of each of the `flows`."""
    years = range(sample.first_year, sample.last_year + 1)
    table = metro_panel(
        read_table(delineation),
        {year: read_table(path) for year, path in zip(moving, flows, strict=True)},
        read_table(accounts),
        read_table(permits),
        years,
        excluded=sample.excluded,
        coverage=sample.coverage,
    )
    rows = table[table["year"].isin(years)]
    filed, kept = rows["year"].isin(moving), rows["arrivals"].notna()
    counts = {
        "In the sample": len(rows),
        "Less those in years without IRS files": int((~filed).sum()),
        "Less those whose counties the IRS files lack": int((filed & ~kept).sum()),
        "With migration": int(kept.sum()),
        "With migration and permits": int((kept & (rows["permits"] > 0)).sum()),
        "With population, employment and wages": int(rows["wage"].notna().sum()),
    }
    table.attrs["accounts"] = (
        f"{rows['city'].nunique()} metro areas of {sample.delineation}, {years[0]}-{years[-1]}."
    )
    table.attrs["migration"] = (
        f"Migration in {len(moving)} years of {moving[0]}-{moving[-1]} (the paper: 1985-2013), "
        f"{kept.sum():,} city-years; the Census Bureau's county permits in place of HUD's."
    )
    write_table(table, panel)
    sheet.table(
        "sample",
        pd.Series(counts, name="Count").rename_axis("City-years").to_frame(),
        number="Appendix A",
        title="The panel of metro areas",
        note=f"{table.attrs['accounts']} {table.attrs['migration']}",
    )
