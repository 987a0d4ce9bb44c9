"""The step that builds the metro panel."""

from pathlib import Path

import pandas as pd

from spatialeq.cities.data.panel import metro_panel
from spatialeq.cities.settings import Sample
from spatialeq.report.sheet import Sheet
from spatialeq.sources.irs.breaks import SUPERSEDED_YEAR
from spatialeq.sources.reading import read_by_year
from spatialeq.storage import read_table, write_table


def joined(tables: list[Path], flows: dict[int, pd.DataFrame], sample: Sample) -> pd.DataFrame:
    """The sample's panel. `tables` are the delineation, the accounts and the permits."""
    delineation, accounts, permits = map(read_table, tables)
    years = range(sample.first_year, sample.last_year + 1)
    which = sample.model_dump(include={"excluded", "coverage"})
    return metro_panel(delineation, flows, accounts, permits, years, **which)


def write_panel(
    tables: list[Path], flows: list[Path], panel: Path, sample: Sample
) -> dict[str, int]:
    """Store the panel that `joined` gives. Returns the counts of city-years."""
    by_year = read_by_year(flows)
    table, moving = joined(tables, by_year, sample), list(by_year)
    first, last = sample.first_year, sample.last_year
    rows = table[table["year"].between(first, last)]
    filed, kept = rows["year"].isin(moving), rows["arrivals"].notna()
    counts = {
        "In the sample": len(rows),
        "Less those in years without IRS files": int((~filed).sum()),
        "Less those whose counties the IRS files lack": int((filed & ~kept).sum()),
        "With migration": int(kept.sum()),
        "With migration and permits": int((kept & (rows["permits"] > 0)).sum()),
        "With population, employment and wages": int(rows["wage"].notna().sum()),
    }
    cities = rows["city"].nunique()
    table.attrs["accounts"] = f"{cities} metro areas of {sample.delineation}, {first}-{last}."
    table.attrs["migration"] = (
        f"Migration in {len(moving)} years of {moving[0]}-{moving[-1]} (the paper: 1985-2013), "
        f"{kept.sum():,} city-years; the Census Bureau's county permits in place of HUD's."
    )
    if SUPERSEDED_YEAR in moving:
        table.attrs["migration"] += (
            " The registered workbooks of 2013-14 are a release that the IRS later replaced, for "
            "it counted some non-migrants as migrants."
        )
    write_table(table, panel)
    return counts


def build_panel(
    tables: list[Path], flows: list[Path], panel: Path, sample: Sample, sheet: Sheet
) -> None:
    counts = write_panel(tables, flows, panel, sample)
    table = pd.Series(counts, name="Count").rename_axis("City-years").to_frame()
    about = read_table(panel).attrs
    note = f"{about['accounts']} {about['migration']}"
    sheet.table("sample", table, number="Appendix A", title="The panel of metro areas", note=note)
