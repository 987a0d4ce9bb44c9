"""The steps that show the model's results."""

from pathlib import Path

from spatialeq.cities.exhibits import results
from spatialeq.cities.parameters import Grid
from spatialeq.cities.settings import TypeTable
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_table


def show_results(
    projections: Path,
    summaries: list[Path],
    responses: list[Path],
    declines: list[Path],
    sheet: Sheet,
) -> None:
    results.show_results(
        read_table(projections),
        [read_table(path) for path in summaries],
        [read_table(path) for path in responses],
        [read_table(path) for path in declines],
        sheet,
    )


def show_types(
    panel: Path, summaries: list[Path], table: TypeTable, search_grid: Grid, sheet: Sheet
) -> None:
    results.show_types(
        read_table(panel), [read_table(path) for path in summaries], table, search_grid, sheet
    )


def show_uncertainty(
    draws: list[Path], summary: Path, responses: Path, projections: Path, sheet: Sheet
) -> None:
    results.show_uncertainty(
        [read_table(path) for path in draws],
        read_table(summary),
        read_table(responses),
        read_table(projections),
        sheet,
    )
