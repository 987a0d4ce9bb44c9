"""Density and income across US ZIP codes (Appendix A): Table A1, Figure A1 and eq. A1."""

import numpy as np
import pandas as pd

from spatialeq.econometrics.linear import Fit, regress

GROUPS = {
    "q1": (0, 0.25),
    "q2": (0.25, 0.5),
    "q3": (0.5, 0.75),
    "q4": (0.75, 1),
    "poorer": (0, 0.5),
    "richer": (0.5, 1),
}
"""Table A1's columns, as ranges of ranks in income."""
FEWEST_CODES = 3
"""For a metro area to have a slope of its own."""


def correlations_by_income(places: pd.DataFrame) -> pd.DataFrame:
    """The correlation of log density and log income a head, with its error, in each group."""
    places = places[(places[["population", "land_km2", "income"]] > 0).all(axis=1)]
    density, income = np.log(places["population"] / places["land_km2"]), np.log(places["income"])
    rank, rows = income.rank(pct=True), {}
    for name, ends in GROUPS.items():
        inside = rank.between(*ends, inclusive="right")
        r, count = density[inside].corr(income[inside]), int(inside.sum())
        rows[name] = {"correlation": r, "error": (1 - r**2) / np.sqrt(count - 2), "codes": count}
    return pd.DataFrame.from_dict(rows, orient="index")


def workplaces(places: pd.DataFrame, patterns: pd.DataFrame) -> pd.DataFrame:
    """Each code's log `pay` a job and log `density` of jobs, and its `cbsa`'s log `area_pay`."""
    codes = patterns.merge(places, on="zip").dropna(subset="cbsa")
    codes = codes[(codes[["employees", "payroll", "land_km2"]] > 0).all(axis=1)]
    totals = codes.groupby("cbsa")[["payroll", "employees"]].transform("sum")
    return codes[["cbsa"]].assign(
        pay=np.log(codes["payroll"] / codes["employees"]),
        density=np.log(codes["employees"] / codes["land_km2"]),
        area_pay=np.log(totals["payroll"] / totals["employees"]),
    )


def interaction_fit(codes: pd.DataFrame) -> Fit:
    """Eq. A1, whose a₁ is the coefficient `density` and a₂ `interaction`. Pay is in $1,000."""
    data = codes.assign(interaction=codes["density"] * codes["area_pay"])
    return regress(data, "pay", ["density", "interaction"], cluster="cbsa")


def slopes_by_area(codes: pd.DataFrame) -> pd.DataFrame:
    """Figure A1: each area's `slope` of pay on density, and its log `pay` over the mean area's."""
    rows = {
        cbsa: (area["pay"].cov(area["density"]) / area["density"].var(), area["area_pay"].iloc[0])
        for cbsa, area in codes.groupby("cbsa")
        if len(area) >= FEWEST_CODES
    }
    table = pd.DataFrame.from_dict(rows, orient="index", columns=["slope", "pay"])
    return table.assign(pay=table["pay"] - table["pay"].mean()).rename_axis("cbsa")
