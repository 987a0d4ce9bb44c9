"""The checks of the calibrated model against other data."""

import pandas as pd

from spatialeq.growth.data.cells import BASE_YEAR
from spatialeq.growth.experiments import validation
from spatialeq.growth.model.inversion import Calibration
from spatialeq.growth.model.long_run import backcast
from spatialeq.report.sheet import Sheet


def show_backcast(
    calibration: Calibration, penn: pd.DataFrame, maddison: pd.DataFrame, sheet: Sheet
) -> None:
    past = backcast(calibration, BASE_YEAR - min(validation.MADDISON_YEARS))
    table = validation.backcast_table(calibration.world, past, penn, maddison)
    note = (
        "Maddison's release of 2020 stands in for that of 2001. The authors' countries are matched "
        "to ISO codes by G-Econ's population. Growth is the change in logs."
    )
    headings = {"level": "Log population", "growth": "Growth to 2000", "countries": "Countries"}
    headings["frozen"] = "Log population, frozen at 2000"
    title = "Correlation of the backcast with the populations of countries"
    shown = (
        table[["level", "frozen", "growth", "countries"]]
        .rename(columns=headings)
        .rename_axis("Year")
    )
    sheet.caveat(f"In Table 2, {note}")
    note += " The levels are weak evidence: a population that never moved does about as well."
    sheet.table("table_2", shown, number="Table 2", title=title, note=note)
    for year, row in table.dropna().iterrows():
        frozen = f"Population frozen at 2000 gives {row['frozen']:.3f}, with no model."
        sheet.score(f"growth.backcast_level_{year}", row["level"], frozen)
        sheet.score(
            f"growth.backcast_growth_{year}", row["growth"], f"{row['countries']:.0f} countries."
        )


def show_amenities(
    calibration: Calibration, master: pd.DataFrame | None, draws: int, seed: int, sheet: Sheet
) -> None:
    title = "Correlation of log amenities with measures of the quality of life"
    if master is None:
        reason = "Needs G-Econ's master table: set optional_downloads, or supply it."
        sheet.absent(number="Table A3", title=title, reason=reason)
        return
    table = validation.amenity_table(
        calibration.world, calibration.fundamentals, master, draws, seed
    )
    note = f"One cell a country is the mean of {draws:,} draws. The placebo has ψ = 0."
    sheet.table("table_a3", table.round(3), number="Table A3", title=title, note=note)
