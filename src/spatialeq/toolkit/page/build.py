"""What the page's template needs: the answer in words, tables, maps and the data behind them."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from spatialeq import PAPERS
from spatialeq.report.html_kit import drawn, fill, number
from spatialeq.report.tables import display_grid
from spatialeq.toolkit.drawing import title_of
from spatialeq.toolkit.page import svg
from spatialeq.toolkit.totals import years_shown

MOST_VALUES = 650_000
"""In the page's paths, which take 3.5 MB. A larger result shows only some of its years."""
NOISE = 1e-7
"""A change below this is the solver's rounding, and is shown as 0."""
_HERE = Path(__file__).parent


def page(
    result: Any, record: Mapping[str, Any] | None, exhibits: Sequence[Mapping[str, Any]], paths: Any
) -> str:
    """The whole page of a `Result` if there is a `record`; else its top, for a notebook.

    `paths` is the figure of its paths, if it has any.
    """
    shapes = svg.shapes_of(result.places, result.boundaries) if result.can_map else None
    ranked = {"place": result.extremes()}
    for group in result.places.groups[:1]:
        count, size = result.places.table[group].nunique(), len(result.places)
        if size > 100 or (group == "country" and 1 < count < size):
            ranked[group] = result.by(group, outlined=False).extremes()
    views = {"": result} | {sector: result.in_sector(sector) for sector in result.sectors}
    return fill(
        _HERE / "result.html",
        result=result,
        citation=PAPERS.get(result.model),
        totals=display_grid(result.shown_totals()),
        ranked={kind: display_grid(table) for kind, table in ranked.items() if len(table.columns)},
        views={
            name: _view(view, shapes) for name, view in views.items() if len(view.table().columns)
        },
        shapes=shapes,
        svg=svg,
        paths=paths and drawn(paths),
        data=_data(result) if record else None,
        script=(_HERE / "result.js").read_text(encoding="utf-8"),
        exhibits=exhibits,
        record=record,
    )


def _view(result: Any, shapes: svg.Shapes | None) -> dict[str, Any]:
    """The table of every place, and the map of its first column."""
    table = result.table()
    first = table.iloc[:, 0].to_numpy(float)
    edges = svg.class_edges(first)
    return {
        "heads": list(map(result.heading, table)),
        "rows": list(
            zip(
                result.places.names,
                result.places.locations,
                table.map(_cell).to_numpy(),
                strict=True,
            )
        ),
        "edges": edges,
        "fills": svg.colours(first, edges) if shapes else [],
    }


def _cell(value: float) -> str:
    return number(0.0 if abs(value) < NOISE else value, 3)


def _data(result: Any) -> dict[str, Any]:
    """For the script: each variable by year and place, as 32-bit floats in base 64."""
    arrays, names = result.arrays, list(result.table())
    years = years_shown(arrays).to_numpy() if "year" in arrays.dims else np.zeros(0)
    timed = sum("year" in arrays[name].dims for name in names)
    count = max(2, MOST_VALUES // (len(result.places) * max(timed, 1)))
    kept = np.unique(np.linspace(0, len(years) - 1, min(count, len(years))).round().astype(int))
    variables = {}
    for name in names:
        array = arrays[name].transpose(..., "location")
        values = (array.isel(year=kept) if "year" in array.dims else array).to_numpy()
        variables[name] = {
            "title": title_of(array),
            "edges": svg.class_edges(values),
            "timed": "year" in array.dims,
            "values": base64.b64encode(values.astype("<f4").tobytes()).decode(),
        }
    return {
        "years": years[kept].tolist(),
        "order": names,
        "variables": variables,
        "colours": svg.COLOURS,
        "none": svg.NO_VALUE,
    }
