"""The exhibits of the variants (Appendix A.D) and of the sweeps over parameters."""

import warnings

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.growth.data.cells import BASE_YEAR
from spatialeq.growth.exhibits.figures import draw_paths, draw_sensitivity, growth_panels
from spatialeq.growth.exhibits.migration import COLUMNS
from spatialeq.growth.experiments.scenarios import (
    A4_COLUMNS,
    BENCHMARK,
    FREE,
    discounted_at,
    robustness_table,
    sensitivity_table,
)
from spatialeq.growth.model.outcomes import MEASURES
from spatialeq.growth.parameters import Parameters
from spatialeq.growth.settings import FIGURES
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLUE, RED

TABLE_A4 = ("omega", "alpha", "lambda", "diffusion", "local", "trade20", "trade40")
"""The scenarios that stand for the paper's rows."""
_DECAY = "It turns on the distance over which technology decays; we use kilometres."
CAUSES = {
    ("diffusion", "level"): "It turns on how closely η is matched to the initial growth.",
    **{("local", score): _DECAY for score in A4_COLUMNS},
}


def show_robustness(
    solved: xr.Dataset,
    sweeps: xr.Dataset | None,
    labels: dict[str, str],
    parameters: Parameters,
    discounts: dict[str, float],
    sheet: Sheet,
) -> None:
    """`discounts` has the β of each row that takes another than the usual one."""
    table = robustness_table(solved).loc[[BENCHMARK, *labels]]
    for name, beta in discounts.items():
        table.loc[name] = robustness_table(discounted_at(solved, beta)).loc[name]
    marked = labels | {name: f"{labels[name]}, at β = {beta:g}" for name, beta in discounts.items()}
    _show_table_a4(table, {BENCHMARK: "Benchmark", **marked}, sheet)
    if "diffusion_direct" in labels:
        for measure in MEASURES:
            if np.isfinite(value := table.loc["diffusion_direct", (measure, "gain")]):
                sheet.score(f"growth.direct_{COLUMNS[measure][1]}", value)
    if "trade40" in labels:
        share = 100 * solved.trade_share.sel(scenario="trade40", when="start")
        sheet.score("growth.costly_trade_share", float(share))
    for name in filter(labels.__contains__, FIGURES):
        _show_growth(solved, name, labels[name], sheet)
    if sweeps is not None:
        with warnings.catch_warnings():  # The figure marks these points.
            warnings.filterwarnings("ignore", "Growth outruns discounting")
            points = sensitivity_table(sweeps, parameters)
        sheet.figure(
            "sensitivity",
            draw_sensitivity(points, parameters),
            points,
            title="The gains from free migration, over a range of the main parameters",
            note="Each point inverts the data anew, with the same initial growth; θ moves at a "
            "fixed θΥ. The dotted line marks the calibration. At ∞, growth under free migration "
            "outruns discounting.",
        )


def _show_table_a4(table: pd.DataFrame, labels: dict[str, str], sheet: Sheet) -> None:
    kinds = {"level": "As stated", "free": "Free migration", "gain": "Gain from freeing"}
    rows = {
        (label, words): {COLUMNS[each][0]: table.loc[name, (each, kind)] for each in MEASURES}
        for name, label in labels.items()
        for kind, words in kinds.items()
        if name != BENCHMARK or kind == "gain"
    }
    sheet.table(
        "table_a4",
        pd.DataFrame(rows).T.rename_axis(["Scenario", "Migration"]),
        number="Table A4",
        title="Present values under other parameters, per cent",
        note="The first two lines of a scenario are against the benchmark, and the third is the "
        "gain from one to the other. A blank value is not finite. Across values of Ω, the level of "
        "expected welfare depends on the unit of area, here the cell.",
    )
    for name in filter(labels.__contains__, TABLE_A4):
        for score, column in A4_COLUMNS.items():
            if np.isfinite(value := table.loc[name, column]):
                sheet.score(f"growth.robust_{name}_{score}", value, CAUSES.get((name, score), ""))


def _show_growth(paths: xr.Dataset, name: str, label: str, sheet: Sheet) -> None:
    lines = {
        BENCHMARK: ("Benchmark", BLUE, "-"),
        BENCHMARK + FREE: ("Benchmark, free migration", BLUE, "--"),
        name: (label, RED, "-"),
        name + FREE: (f"{label}, free migration", RED, "--"),
    }
    drawn = draw_paths(growth_panels(paths, *MEASURES), lines, 3, BASE_YEAR)
    number, title = FIGURES[name], f"Growth rates. {label}"
    sheet.figure(f"figure_{number.lower()}", *drawn, number=f"Figure {number}", title=title)
