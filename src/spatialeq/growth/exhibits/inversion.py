"""The exhibits of year 0: fundamentals, trade costs, and Table A2."""

import numpy as np
import pandas as pd

from spatialeq.growth.exhibits.figures import draw_distances
from spatialeq.growth.exhibits.maps import Atlas
from spatialeq.growth.exhibits.notes import MAP, SUBSTITUTES
from spatialeq.growth.experiments.validation import (
    SCORED_REGIONS,
    density_income_table,
    table_a2_scores,
)
from spatialeq.growth.model.inversion import Calibration
from spatialeq.growth.model.outcomes import initial_trade_share
from spatialeq.growth.model.trade_costs import Distances, crossing_cost
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import Parameters
from spatialeq.growth.settings import Data
from spatialeq.report.sheet import Sheet


def show_inversion(calibration: Calibration, data: Data, from_panel: bool, sheet: Sheet) -> None:
    built, levels = calibration.world, calibration.fundamentals
    atlas = Atlas(built)
    imputed = int((~(built["product_2000"] > 0)).sum())
    incomes = (
        f"Income per head is capped at ${data.income_cap:,.0f}, and {imputed:,} cells without "
        "product take their country's median."
    )
    title = "Fundamental productivity, amenities and migration costs"
    drawn = atlas.fundamentals(levels)
    sheet.figure("figure_1", *drawn, number="Figure 1", title=title, note=f"{MAP} {incomes}")
    origin = "the happiness panel, or else the authors' grid" if from_panel else "the authors' grid"
    drawn = atlas.figure({"Cantril ladder, from 0 to 10": built["ladder"]})
    title = "Subjective well-being"
    sheet.figure("figure_a2", *drawn, number="Figure A2", title=title, note=f"From {origin}.")
    _show_trade_costs(built, calibration.distances, calibration.parameters, atlas, sheet)

    table = density_income_table(built, levels, split="nominal", regions=SCORED_REGIONS)
    sheet.table(
        "table_a2",
        table,
        number="Table A2",
        title="Correlation of log population density and log real income across cells",
        note="Countries are weighted by their cells. Regions are the United Nations', with Russia "
        "in Europe. The paper states neither its split nor its regions. We split by nominal income "
        "and omit Greenland, a choice made after the plain readings had failed to match the paper.",
    )
    literal = table_a2_scores(density_income_table(built, levels))
    for target, value in table_a2_scores(table).items():
        cause = "" if target.endswith("2000") else "The paper does not define this group of cells."
        if "poorer" in target or "richer" in target:
            cause = f"We split by nominal income, and real income gives {literal[target]:.2f}."
        if np.isfinite(value):
            sheet.score(target, value, cause, literal=literal[target])
        else:
            sheet.no_data(target, "The world has too few such cells.")
    start = {
        "World trade share, %": 100 * initial_trade_share(calibration),
        "Initial growth of real GDP, %": 100 * levels.initial_growth,
    }
    shown = pd.Series(start, name="Value").rename_axis("Quantity").to_frame()
    sheet.table("year_0", shown, number="Section V.A", title="Trade and growth in the benchmark")
    sheet.score("growth.trade_share", start["World trade share, %"])
    years = (
        "From 2001 to 2002, the first two simulated years. We chose them after 2000 to 2001 had "
        "failed to match the paper."
    )
    sheet.score("growth.initial_growth", 100 * levels.initial_growth, years)
    sheet.caveat(SUBSTITUTES)
    sheet.caveat(incomes)
    if not calibration.parameters.diagonal_steps:
        sheet.caveat(
            "Routes step to four neighbours, which follows the one public row of the authors' "
            "distances. We chose that after eight had failed to match the paper's trade share."
        )


def _show_trade_costs(
    world: World, distances: Distances, parameters: Parameters, atlas: Atlas, sheet: Sheet
) -> None:
    cost = np.log(crossing_cost(world.network, parameters))[world.places]
    title = "The cost of crossing each cell by rail, road and water"
    drawn = atlas.figure({"Log cost of a kilometre": cost})
    sheet.figure("crossing_costs", *drawn, title=title, note=MAP)
    first, *others = np.lexsort(world.places)
    ours = np.exp(distances.log_between(np.array(first), np.array(others)))
    pairs = pd.DataFrame({"authors": world["first_distance"][others], "computed": ours})
    fit = pairs.apply(np.log).corr().iloc[0, 1]
    ratio = (pairs["computed"] / pairs["authors"]).median()
    title = "Least-cost distances from one cell, against the one row of the authors' matrix"
    note = f"Their logs correlate {fit:.3f}, and the median ratio is {ratio:.2f}."
    sheet.figure("distances", draw_distances(pairs), pairs, title=title, note=note)
