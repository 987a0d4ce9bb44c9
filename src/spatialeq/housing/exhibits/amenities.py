"""Table A1: the amenities, their sources, and how they spread over states."""

import pandas as pd

from spatialeq.housing.estimate import routes
from spatialeq.housing.estimate.calibration import Calibration
from spatialeq.report.sheet import Sheet

_SOURCES = {
    "NOAA's degree days": ("cooling", "heating"),
    "USDA's natural amenities": ("january_sun", "july_humidity", "water"),
    "A list of coastal states": ("coastal",),
    "USDA's major land uses": ("log_land", "forest", "farmland", "urban"),
    "IRS population, USDA's land": ("urban_density", "density"),
}


def show_amenities(fitted: Calibration, sheet: Sheet) -> None:
    panel = fitted.panel
    spans = fitted.choices.window, (panel.last_training_year + 1, int(panel["year"][-1]))
    training, evaluation = (routes.amenities(panel, s)[list(routes.AMENITIES)] for s in spans)
    early, late = (f"{first}-{last}" for first, last in spans)
    columns = {
        "Source": {name: source for source, names in _SOURCES.items() for name in names},
        f"Mean, {early}": training.mean(),
        "S.d.": training.std(),
        "Lowest": training.min(),
        "Highest": training.max(),
        f"Mean, {late}": evaluation.mean(),
    }
    table = pd.DataFrame(columns, list(routes.AMENITIES)).rename(routes.AMENITIES)
    reason = f"It has {len(table)} of the paper's 26 amenities; the rest are not at hand."
    sheet.lacks("Table A1", reason)
    title = "The amenities and their sources"
    note = (
        "Statistics are over states; only the densities change with time. The paper also has "
        "rain, snow, wind, clear days, wilderness, public spending, schools, crime and pollution."
    )
    sheet.table("table_a1", table.rename_axis("Amenity"), number="Table A1", title=title, note=note)
