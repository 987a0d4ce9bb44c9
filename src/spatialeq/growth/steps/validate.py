"""The checks of the calibrated model against other data."""

from pathlib import Path

from spatialeq.growth import validation
from spatialeq.growth.data import BASE_YEAR
from spatialeq.growth.long_run import backcast
from spatialeq.growth.steps.files import load_calibration
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table


def validate(
    world: Path,
    inversion: Path,
    distances: Path,
    penn: Path,
    maddison: Path,
    draws: int,
    seed: int,
    sheet: Sheet,
    master: Path | None = None,
) -> None:
    calibration = load_calibration(world, inversion, distances)
    past = backcast(calibration, BASE_YEAR - min(validation.MADDISON_YEARS))
    table = validation.backcast_table(
        calibration.world, past, read_table(penn), read_table(maddison)
    )
    note = (
        "Maddison's release of 2020 stands in for that of 2001. The authors' countries are matched "
        "to ISO codes by G-Econ's population. Growth is the change in logs."
    )
    headings = {"level": "Log population", "growth": "Growth to 2000", "countries": "Countries"}
    title = "Correlation of the backcast with the populations of countries"
    shown = table.rename(columns=headings).rename_axis("Year")
    sheet.table("table_2", shown, number="Table 2", title=title, note=note)
    for year, row in table.dropna().iterrows():
        for kind in "level", "growth":
            sheet.score(
                f"growth.backcast_{kind}_{year}",
                row[kind],
                f"{row['countries']:.0f} countries. {note}",
            )

    title = "Correlation of log amenities with measures of the quality of life"
    if master is None:
        reason = "Needs G-Econ's master table: supply gecon/Gecon40_post_final.xls."
        sheet.absent(number="Table A3", title=title, reason=reason)
        return
    table = validation.amenity_table(
        calibration.world, calibration.fundamentals, read_table(master), draws, seed
    )
    note = f"One cell a country is the mean of {draws:,} draws. The placebo has ψ = 0."
    sheet.table("table_a3", table.round(3), number="Table A3", title=title, note=note)
