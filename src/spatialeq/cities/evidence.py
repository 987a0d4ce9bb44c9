"""The exhibits of Section 2, from any city-year panel."""

import numpy as np
import pandas as pd

from spatialeq.cities import estimate, figures
from spatialeq.econometrics.linear import Fit
from spatialeq.report.sheet import Sheet

ESTIMATORS = {
    None: "OLS",
    -1: "2SLS, permits of the year before",
    0: "2SLS, permits of the same year",
    1: "2SLS, permits of the next year",
}


def slope_table(panel: pd.DataFrame, fits: dict[int | None, Fit]) -> pd.DataFrame:
    """A row for each estimate of eq. 1."""
    rows = {}
    for lead, fit in fits.items():
        stage = fit.first_stages.get("net_rate")
        rows[ESTIMATORS[lead]] = {
            "Slope": fit.coefficients["net_rate"],
            "S.e.": fit.errors["net_rate"],
            "First stage": stage.coefficients["log_permits"] if stage else np.nan,
            "First-stage F": fit.first_stage_f.get("net_rate", np.nan),
            "Within-city R²": estimate.within_city_r2(panel, fit),
            "City-years": fit.observations,
        }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("Estimator")


def city_effects(panel: pd.DataFrame, slope: float) -> pd.DataFrame:
    """Each city's `effect` in eq. 1 and mean `population`, smallest first."""
    effect = estimate.decompose(panel, slope).groupby("city")["city_effect"].first()
    size = panel.groupby("city")["population" if "population" in panel else "start_population"]
    cities = pd.DataFrame({"effect": effect, "population": size.mean()})
    return cities.dropna().sort_values("population", kind="stable")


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
    points["arrival_rate"] += estimate.with_rates(panel)["arrival_rate"][points.index].mean()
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
    for number, (name, figure, data, title, remark) in enumerate(exhibits, start=1):
        sheet.figure(
            f"figure_{number}" if numbered else name,
            figure,
            data,
            number=f"Figure {number}" if numbered else "",
            title=title,
            note=f"{remark} {note}".strip(),
        )


def _deciles(values: pd.Series) -> pd.Series:
    return ((values.rank(method="first") - 1) * 10 // len(values) + 1).astype(int).rename("decile")
