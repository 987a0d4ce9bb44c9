"""The years in which the IRS's migration series is not comparable with the year before."""

from collections.abc import Iterable

BREAKS = {
    2011: "late filers are counted",
    2013: "county pairs are listed from 20 returns",
    2014: "moves drop",
    2016: "moves spike",
    2020: "filers fall",
}
"""By the first year of a file. The first two are changes of method, and the rest show in totals."""
SUPERSEDED_YEAR = 2013
"""Its registered county workbooks are a first release, which the IRS has replaced."""


def breaks_in(years: Iterable[int]) -> str:
    """A sentence that names the breaks among these years' files. Empty if there are none."""
    found = [f"{y}-{(y + 1) % 100:02d} ({BREAKS[y]})" for y in sorted(set(years) & set(BREAKS))]
    return f"The IRS's series breaks in {', '.join(found)}." if found else ""
