"""Slips in the IRS's printed tables that the tables themselves give away. Each mend is reported."""

import numpy as np

from spatialeq.sources.irs.layouts import Page

_TOTAL, _TOTAL_US, _OTHER_FOREIGN = 96_000, 97_000, 57_009


def mend(page: Page) -> tuple[Page, list[str]]:
    """The page without its slips, and a remark on each kind that it had."""
    area, returns, persons = page.area.copy(), page.returns.copy(), page.persons.copy()
    partner, keep = page.partner, np.ones(len(area), dtype=bool)
    remarks = []

    def note(rows: np.ndarray, what: str) -> None:
        if len(rows):
            name = page.label.rpartition("/")[2].rpartition(": ")[2]  # Whatever archive held it.
            remarks.append(f"{name}, row {', '.join(map(str, page.row[rows][:6]))}: {what}.")

    # A state's own file with a few stray state codes: Wyoming 1993-94, Ohio 2001-02.
    states = area // 1000
    own = np.bincount(states).argmax()
    if not page.is_text and (states == own).mean() > 0.95:
        strays = np.flatnonzero((states != own) & (states != 0))  # 00 is the national total.
        area[strays] = 1000 * own + area[strays] % 1000
        note(strays, f"read the state code as {own:02d}, like the rest of the file")

    # A total under the code of an area that has its own: Illinois 2003-04.
    totals = np.flatnonzero((partner[:-1] == _TOTAL) & (partner[1:] == _TOTAL_US))
    astray = [i for i in totals if area[i] != area[i + 1] and (area[totals] == area[i]).sum() > 1]
    area[astray] = area[np.array(astray, dtype=int) + 1]
    note(np.array(astray, dtype=int), "gave a total to the area whose rows it heads")

    # Two different rows of other foreign flows for one county: King County 2011-13.
    foreign = np.flatnonzero((partner == _OTHER_FOREIGN) & ~np.isnan(returns))
    twice = (area[foreign[1:]] == area[foreign[:-1]]) & (np.diff(persons[foreign]) != 0)
    first, second = foreign[:-1][twice], foreign[1:][twice]
    returns[first] += returns[second]
    persons[first] += persons[second]
    keep[second] = False
    note(second, "added a second row of other foreign flows to the first")

    mended = Page(
        page.label,
        page.view,
        page.is_text,
        page.row[keep],
        area[keep],
        partner[keep],
        returns[keep],
        persons[keep],
    )
    return mended, remarks
