"""Appendix A's evidence from US ZIP codes."""

from collections.abc import Mapping

import pandas as pd

from spatialeq.econometrics.linear import regress
from spatialeq.growth.estimate import zip_codes
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import RED, canvas

TITLES = {
    "Table A1": "Correlation of log density and log income a head across ZIP codes",
    "Figure A1": "Payroll per employee and employee density",
    "Eq. A1": "Pay on the density of jobs, and on its product with the metro area's pay",
}
_TERMS = {"density": "a1", "interaction": "a2"}
_YEARS = 2000, 2010


def show_absent(sheet: Sheet) -> None:
    reason = "Needs the Census Bureau's files by ZIP code, which this run does not have."
    for number, title in TITLES.items():
        sheet.absent(number=number, title=title, reason=reason)
    for name in *zip_codes.GROUPS, *(f"{a}_{year}" for a in _TERMS.values() for year in _YEARS):
        sheet.no_data(f"growth.zip_{name}", reason)


def show_zip_codes(
    places: pd.DataFrame, patterns: Mapping[int, pd.DataFrame], sheet: Sheet
) -> None:
    """`patterns` are the ZIP Business Patterns, by year."""
    table = zip_codes.correlations_by_income(places)
    note = "The ACS of 2009-13 stands in for that of 2007-11, and groups are by income a head."
    for name, row in table.iterrows():
        sheet.score(f"growth.zip_{name}", row["correlation"], note, error=row["error"])
    labels = {name: f"{low:.0%} to {high:.0%}" for name, (low, high) in zip_codes.GROUPS.items()}
    shown = table.rename(labels).set_axis(["Correlation", "S.e.", "ZIP codes"], axis=1)
    number, shown = "Table A1", shown.rename_axis("Ranks")
    sheet.table("table_a1", shown, number=number, title=TITLES[number], note=note)
    reason = "Only one of its four rows: earnings and the census of 2000 are not at hand."
    sheet.lacks(number, reason)

    codes = {year: zip_codes.workplaces(places, table) for year, table in patterns.items()}
    note = "Land is that of 2010's tabulation areas, and metro areas are of a later delineation."
    rows = {}
    for year, sample in codes.items():
        fit = zip_codes.interaction_fit(sample)
        for term, name in _TERMS.items():
            value, error = rows[year, name] = fit.coefficients[term], fit.errors[term]
            sheet.score(f"growth.zip_{name}_{year}", value, note, error=error)
    shown = pd.DataFrame(rows, ["Estimate", "S.e."]).T.rename_axis(["Year", "Coefficient"])
    note += " Errors are clustered by metro area."
    sheet.table("equation_a1", shown, number="Eq. A1", title=TITLES["Eq. A1"], note=note)
    _show_slopes(zip_codes.slopes_by_area(codes[max(codes)]), max(codes), sheet)


def _show_slopes(areas: pd.DataFrame, year: int, sheet: Sheet) -> None:
    fit = regress(areas, "slope", ["pay"], robust=True)
    rise, error = fit.coefficients["pay"], fit.errors["pay"]
    figure, ax = canvas(height=3.6)
    ax.scatter(areas["pay"], areas["slope"], 8, alpha=0.5, linewidths=0)
    ends = areas["pay"].agg(["min", "max"])
    ax.plot(ends, fit.coefficients["constant"] + rise * ends, color=RED)
    ax.set(xlabel="The area's log payroll per employee, less the mean", ylabel="Slope on density")
    note = (
        f"{len(areas)} core-based statistical areas with {zip_codes.FEWEST_CODES} or more ZIP "
        f"codes in {year}; the paper has 653."
    )
    number = "Figure A1"
    sheet.figure("figure_a1", figure, areas, number=number, title=TITLES[number], note=note)
    says = "The effect of density on pay rises with the area's income."
    found = f"The line's slope is {rise:.3f} (s.e. {error:.3f})."
    sheet.check(number, says, rise > 2 * error, found)
