"""What every reader returns: a tidy table, and a note on its quality."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path

import pandas as pd

from spatialeq.errors import InputError
from spatialeq.storage import read_table


@dataclass(frozen=True)
class Reading:
    """A tidy table and what the reader saw on the way to it."""

    table: pd.DataFrame
    rows_read: int
    dropped: int = 0
    suppressed: int = 0
    totals: str = "The file has no totals to check."
    """Whether the file's own totals add up, in one computed sentence."""
    remarks: list[str] = field(default_factory=list)

    def quality(self) -> dict[str, object]:
        return {
            "rows_read": self.rows_read,
            "rows_kept": len(self.table),
            "dropped": self.dropped,
            "suppressed": self.suppressed,
            "totals": self.totals,
            "remarks": self.remarks,
        }


def refuse_rows(source: str | PathLike[str], bad: pd.Series, problem: str, remedy: str) -> None:
    """Raise an `InputError` that names the first row for which `bad` is true, if any is."""
    if bad.any():
        raise InputError(source, problem, remedy, f"row {bad.idxmax()}")


def read_by_year(paths: Iterable[Path]) -> dict[int, pd.DataFrame]:
    """Stored tidy tables that each hold one `year`, by that year."""
    return {int(table["year"].iloc[0]): table for table in map(read_table, paths)}


def compare_totals(parts: pd.Series, totals: pd.Series, what: str, tolerance: float = 1e-3) -> str:
    """Say how often sums of parts meet the published totals with the same index."""
    parts, totals = parts.dropna().align(totals.dropna(), join="inner")
    if totals.empty:
        return f"No {what} to check."
    gap = (parts - totals).abs() / totals.abs().clip(lower=1)
    within = int((gap <= tolerance).sum())
    if within == len(gap):
        return f"All {len(gap):,} {what} add up."
    return f"{within:,} of {len(gap):,} {what} add up; the largest gap is {gap.max():.1%}."
