"""A user's own city-year panel."""

from os import PathLike

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.user.locations import restore_zeros
from spatialeq.sources.user.tables import read_user_table

_REQUIRED = ["population", "arrivals", "departures"]
_OPTIONAL = ["start_population", "permits", "employment", "wage"]
_POSITIVE = ["population", "start_population", "employment", "wage"]
FEWEST_CITIES, FEWEST_YEARS, MOST_CELLS = 3, 3, 1_000_000


def read_panel(path: str | PathLike[str]) -> pd.DataFrame:
    """`city, year, population, arrivals, departures`, and any of `permits, employment, wage`.

    Flows are persons. Their rates are over `start_population` if that column is given, and
    otherwise over `population`. A blank cell is a missing value.
    """
    panel = read_user_table(
        path,
        text=["city"],
        numbers=["year", *_REQUIRED],
        optional=_OPTIONAL,
        key=["city", "year"],
        may_be_blank=_REQUIRED + _OPTIONAL,
    )
    panel = panel.drop(columns=[c for c in _OPTIONAL if c in panel and panel[c].isna().all()])
    if "start_population" not in panel:
        panel["start_population"] = panel["population"]

    def refuse(bad: pd.Series, problem: str, remedy: str) -> None:
        if bad.any():
            raise InputError(path, problem, remedy, f"row {bad.idxmax()}")

    refuse(panel["year"] % 1 != 0, "the year is not a whole number", "Give one row a city and year")
    for name in panel.columns.drop(["city", "year"]):
        bad = panel[name] <= 0 if name in _POSITIVE else panel[name] < 0
        sign = "not positive" if name in _POSITIVE else "negative"
        refuse(bad, f"{name} is {sign}", "Correct it, or leave the cell blank")
    refuse(
        panel["departures"] > panel["start_population"],
        "more people leave than live in the city",
        "Give population and flows in the same unit",
    )
    panel = panel.astype({"year": int}).assign(city=restore_zeros(panel["city"]))
    refuse(panel.duplicated(["city", "year"]), "this city and year are listed before", "Keep one")
    _check_shape(panel, path)
    return panel.sort_values(["city", "year"], ignore_index=True)


def _check_shape(panel: pd.DataFrame, path: str | PathLike[str]) -> None:
    if ("wage" in panel) != ("employment" in panel):
        raise InputError(path, "TFP needs both wage and employment", "Add the other, or drop both")
    cities, years = panel.dropna(subset=["start_population", *_REQUIRED[1:]])[
        ["city", "year"]
    ].nunique()
    if cities < FEWEST_CITIES or years < FEWEST_YEARS:
        problem = f"it has migration for {cities} cities and {years} years"
        raise InputError(
            path, problem, f"Give {FEWEST_CITIES} cities and {FEWEST_YEARS} years or more"
        )
    if panel["city"].nunique() * panel["year"].nunique() > MOST_CELLS:
        problem = f"its cities times its years pass the limit of {MOST_CELLS:,}"
        raise InputError(path, problem, "Use fewer, larger places")
