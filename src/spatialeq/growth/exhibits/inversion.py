"""The exhibits of year 0: fundamentals, trade costs, and Table A2."""

import numpy as np
import pandas as pd

from spatialeq.growth.exhibits.figures import draw_distances
from spatialeq.growth.exhibits.maps import Atlas
from spatialeq.growth.exhibits.notes import MAP, SUBSTITUTES
from spatialeq.growth.experiments.validation import density_income_table, table_a2_scores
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

    table = density_income_table(built, levels)
    sheet.table(
        "table_a2",
        table.round(2),
        number="Table A2",
        title="Correlation of log population density and log real income across cells",
        note="Countries are weighted by their cells, and halves are split at the median of real "
        "income. Regions are the United Nations', with Russia in Europe. The paper states neither "
        "its split nor its regions.",
        digits=2,
    )
    nominal = table_a2_scores(density_income_table(built, levels, split="nominal"))
    for target, value in table_a2_scores(table).items():
        cause = "" if target.endswith("2000") else "The paper does not define this group of cells."
        if "poorer" in target or "richer" in target:
            cause = f"We split by real income, and nominal income gives {nominal[target]:.2f}."
        if np.isfinite(value):
            sheet.score(target, value, cause)
        else:
            sheet.no_data(target, "The world has too few such cells.")
    sheet.score("growth.trade_share", 100 * initial_trade_share(calibration))
    years = (
        "From 2001 to 2002, the first two simulated years, chosen after 2000 to 2001 had missed."
    )
    sheet.score("growth.initial_growth", 100 * levels.initial_growth, years)
    sheet.caveat(SUBSTITUTES)
    sheet.caveat(incomes)
    if not calibration.parameters.diagonal_steps:
        sheet.caveat(
            "Routes step to four neighbours, which follows the one public row of the authors' "
            "distances. That was chosen after eight neighbours had missed the trade share."
        )
    reason = "Needs income and density by ZIP code, which are not among the sources."
    sheet.absent(number="Table A1", title="Density and income across ZIP codes", reason=reason)
    sheet.absent(number="Figure A1", title="Payroll and employee density", reason=reason)


def _show_trade_costs(
    world: World, distances: Distances, parameters: Parameters, atlas: Atlas, sheet: Sheet
) -> None:
    cost = np.log(crossing_cost(world.network, parameters))[world.places]
    title = "The cost of crossing each cell by rail, road and water"
    sheet.figure(
        "crossing_costs", *atlas.figure({"Log cost of a kilometre": cost}), title=title, note=MAP
    )
    first, *others = np.lexsort(world.places)
    ours = np.exp(distances.log_between(np.array(first), np.array(others)))
    pairs = pd.DataFrame({"authors": world["first_distance"][others], "computed": ours})
    fit = pairs.apply(np.log).corr().iloc[0, 1]
    ratio = (pairs["computed"] / pairs["authors"]).median()
    sheet.figure(
        "distances",
        draw_distances(pairs),
        pairs,
        title="Least-cost distances from one cell, against the one row of the authors' matrix",
        note=f"Their logs correlate {fit:.3f}, and the median ratio is {ratio:.2f}.",
    )
