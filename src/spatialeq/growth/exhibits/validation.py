"""The checks of the calibrated model against other data."""

import pandas as pd

from spatialeq.growth.data.cells import BASE_YEAR
from spatialeq.growth.experiments import validation
from spatialeq.growth.model.inversion import Calibration
from spatialeq.growth.model.long_run import backcast
from spatialeq.report.sheet import Sheet

_TABLE_A3 = "all", "us", "countries", "placebo_all", "placebo_countries"


def show_backcast(
    calibration: Calibration, penn: pd.DataFrame, maddison: pd.DataFrame, sheet: Sheet
) -> None:
    past = backcast(calibration, BASE_YEAR - min(validation.MADDISON_YEARS))
    table = validation.backcast_table(calibration.world, past, penn, maddison)
    note = (
        "Maddison's release of 2020 stands in for that of 2001. The authors' countries are matched "
        "to ISO codes by G-Econ's population. Growth is the change in logs."
    )
    headings = {"level": "Log population", "frozen": "Log population, frozen at 2000"}
    headings |= {"growth": "Growth to 2000", "countries": "Countries"}
    title = "Correlation of the backcast with the populations of countries"
    shown = table[list(headings)].rename(columns=headings).rename_axis("Year")
    sheet.caveat(f"In Table 2, {note}")
    note += " The levels are weak evidence: a population that never moved does about as well."
    sheet.table("table_2", shown, number="Table 2", title=title, note=note)
    as_good = (table["frozen"] > table["level"] - 0.002).sum()
    sheet.benchmark(
        "Table 2",
        f"Population frozen at 2000 correlates as well with the levels in {as_good} of "
        f"{len(table)} years.",
    )
    for year, row in table.dropna().iterrows():
        frozen = f"Population frozen at 2000 gives {row['frozen']:.3f}, with no model."
        sheet.score(f"growth.backcast_level_{year}", row["level"], frozen)
        sample = f"{row['countries']:.0f} countries."
        sheet.score(f"growth.backcast_growth_{year}", row["growth"], sample)


def show_amenities(
    calibration: Calibration,
    master: pd.DataFrame | None,
    climate: pd.DataFrame | None,
    draws: int,
    seed: int,
    sheet: Sheet,
) -> None:
    """Table A3: whole from G-Econ's `master` table, or else one row from a model's `climate`."""
    title = "Correlation of log amenities with measures of the quality of life"
    world, fundamentals = calibration.world, calibration.fundamentals
    targets = [f"growth.temperature_{name}" for name in _TABLE_A3]
    needs = "G-Econ's master table: set optional_downloads, or supply it."
    note = f"One cell a country is the mean of {draws:,} draws. The placebo has ψ = 0."
    substitute = ""
    if master is not None:
        table = validation.amenity_table(world, fundamentals, master, draws, seed)
    elif climate is not None:
        measures = validation.cell_temperatures(world, climate)
        table = validation.amenity_correlations(world, fundamentals, measures, draws, seed)
        substitute = "The pre-industrial temperatures of the model NorESM2 stand in for G-Econ's."
        sheet.lacks("Table A3", f"Only its row for average temperature; the others need {needs}")
    else:
        sheet.absent(number="Table A3", title=title, reason=f"Needs {needs}")
        for target in targets:
            sheet.no_data(target, "No temperatures are at hand.")
        return
    note = f"{note} {substitute}".strip()
    sheet.table("table_a3", table, number="Table A3", title=title, note=note)
    for target, value in zip(targets, table.loc[validation.TEMPERATURE], strict=True):
        if pd.isna(value):
            sheet.no_data(target, "The world has too few such cells.")
        else:
            sheet.score(target, value, substitute)
