"""The exhibits of Section 2, from any city-year panel."""

import numpy as np
import pandas as pd

from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.regressions import city_effects
from spatialeq.cities.exhibits import figures
from spatialeq.econometrics.linear import Fit
from spatialeq.report.sheet import Sheet


def show_migration(
    panel: pd.DataFrame, fit: Fit, sheet: Sheet, note: str = "", numbered: bool = True
) -> None:
    """Figures 1-3."""
    slope = float(fit.coefficients["net_rate"])
    cities = city_effects(panel, slope)
    counts, edges = np.histogram(cities["effect"], 20)
    histogram = pd.DataFrame({"from": edges[:-1], "to": edges[1:], "cities": counts})
    deciles = cities.groupby(_deciles(cities["population"])).mean()

    points = fit.within[["net_rate", "arrival_rate"]].copy()
    points["arrival_rate"] += regressions.with_rates(panel)["arrival_rate"][points.index].mean()
    for stage in fit.first_stages.values():
        points["net_rate"] -= stage.residuals
    points["decile"] = _deciles(points["net_rate"])
    scatter = figures.draw_slope(points, slope, bool(fit.first_stages))
    trimmed = "Net of city and year effects; the top and bottom 1% of net migration are not drawn."
    exhibits = [
        ("city_effects", figures.draw_effects(histogram), histogram, "Gross migration by city", ""),
        ("city_size", figures.draw_deciles(deciles), deciles, "Gross migration and city size", ""),
        ("slope", scatter, points, "Arrivals and net migration within cities", trimmed),
    ]
    for count, (name, figure, data, title, remark) in enumerate(exhibits, start=1):
        file, number = (f"figure_{count}", f"Figure {count}") if numbered else (name, "")
        sheet.figure(
            file, figure, data, number=number, title=title, note=f"{remark} {note}".strip()
        )


def _deciles(values: pd.Series) -> pd.Series:
    return ((values.rank(method="first") - 1) * 10 // len(values) + 1).astype(int).rename("decile")
