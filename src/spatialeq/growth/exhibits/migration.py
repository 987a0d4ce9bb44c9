"""The exhibits of the simulations."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.growth.data.cells import BASE_YEAR
from spatialeq.growth.exhibits.figures import (
    CORRELATIONS,
    Style,
    draw_paths,
    growth_panels,
    level_panels,
)
from spatialeq.growth.exhibits.maps import Atlas
from spatialeq.growth.exhibits.notes import MAP
from spatialeq.growth.experiments.scenarios import (
    BENCHMARK,
    FREE,
    frictions_name,
    main_results,
    migration_table,
)
from spatialeq.growth.model.world import World
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLUE, GREEN, RED

TABLE_3 = (1, 0.875, 0.75, 0.5, 0.375, 0.25, 0.125, 0)
"""The values of ϑ in the paper's table."""
COLUMNS = {
    "real_income": ("Real income", "income"),
    "utility": ("Welfare", "welfare"),
    "expected_utility": ("Expected welfare", "expected_welfare"),
    "movers": ("Movers", "movers"),
}
"""Each column's heading, and its name in the scorecard."""
OURS = ", at the parameters estimated here"
REGIMES = {BENCHMARK: "frictions unchanged", BENCHMARK + FREE: "free migration"}


def show_maps(world: World, states: xr.Dataset, estimated: xr.Dataset, sheet: Sheet) -> None:
    atlas = Atlas(world)
    for (scenario, regime), numbers in zip(REGIMES.items(), [(2, 3), (6, 7)], strict=True):
        for number, year in zip(numbers, states.map_year.to_numpy()[[0, -1]], strict=True):
            sheet.figure(
                f"figure_{number}",
                *atlas.equilibrium(states.sel(scenario=scenario, map_year=year)),
                number=f"Figure {number}",
                title=f"The equilibrium in {BASE_YEAR + year}, with {regime}",
                note=MAP,
            )
        sheet.figure(
            f"figure_{number}_estimated",
            *atlas.equilibrium(estimated.sel(scenario=scenario, map_year=year)),
            number=f"Figure {number}",
            title=f"The equilibrium in {BASE_YEAR + year}, with {regime}{OURS}",
            note=MAP,
        )
    densities = {regime: states.log_density.sel(scenario=name) for name, regime in REGIMES.items()}
    frames = atlas.animation(densities, BASE_YEAR)
    sheet.animation("density", frames, title="Where people live, over the years")


def show_migration(
    paths: xr.Dataset,
    balanced: xr.Dataset,
    estimated: xr.Dataset,
    frictions: list[float],
    sheet: Sheet,
) -> None:
    table = migration_table(paths, frictions)
    _show_table_3(table, migration_table(estimated, frictions), sheet)
    _show_long_run(paths, balanced, table, sheet)
    _show_paths(paths, frictions, "", "", sheet)
    _show_paths(estimated, frictions, "_estimated", OURS, sheet)
    ours = main_results(estimated)
    if np.isinf(list(ours.values())).any():
        sheet.caveat(
            "At our estimates, growth under free migration outruns discounting, so its gains in "
            "present value are infinite. The paper's own parameters lie close to that edge."
        )
    for target, value in main_results(paths).items():
        sheet.finding(target, paper_parameters=value, own_estimates=ours[target])


def _show_paths(
    paths: xr.Dataset, frictions: list[float], suffix: str, whose: str, sheet: Sheet
) -> None:
    partial = min(frictions, key=lambda power: abs(power - 0.375))
    lines: dict[str, Style] = {
        frictions_name(power): (f"ϑ = {power:g}{meaning}", colour, dashes)
        for power, meaning, colour, dashes in (
            (1, ": frictions unchanged", BLUE, "-"),
            (partial, "", GREEN, "-."),
            (0, ": free migration", RED, "--"),
        )
    }
    output, welfare = ("productivity", "real_income", "utility"), ("utility", "expected_utility")
    figures = {
        4: ("Correlations of logs across cells", {t: paths[x] for x, t in CORRELATIONS.items()}),
        5: (
            "Growth and levels of the world's averages",
            growth_panels(paths, *output) | level_panels(paths, *output),
        ),
        8: (
            "Two measures of welfare",
            growth_panels(paths, *welfare) | level_panels(paths, *welfare),
        ),
    }
    for number, (title, panels) in figures.items():
        unit = "Correlation of logs" if number == 4 else ""
        drawn = draw_paths(panels, lines, 2 if len(panels) == 4 else 3, BASE_YEAR, unit)
        sheet.figure(
            f"figure_{number}{suffix}", *drawn, number=f"Figure {number}", title=title + whose
        )


def _show_table_3(table: pd.DataFrame, estimated: pd.DataFrame, sheet: Sheet) -> None:
    headings = {column: heading for column, (heading, _) in COLUMNS.items()}
    note = (
        "Entry costs are raised to the power ϑ. Gains are in present value; a blank one is not "
        "finite. Movers change country on impact."
    )
    for name, values, title in (
        ("table_3", table, "The gains from easing migration, per cent"),
        ("table_3_estimated", estimated, "The same gains, at the parameters estimated here"),
    ):
        shown = values[list(headings)].rename(columns=headings).rename("{:g}".format)
        sheet.table(name, shown.rename_axis("ϑ"), number="Table 3", title=title, note=note)
    for power in set(TABLE_3).intersection(table.index):
        for column in COLUMNS if power < 1 else ["movers"]:
            if np.isfinite(value := table.loc[power, column]):
                sheet.score(f"growth.{COLUMNS[column][1]}_{power:g}", value)


def _show_long_run(
    paths: xr.Dataset, balanced: xr.Dataset, table: pd.DataFrame, sheet: Sheet
) -> None:
    year, final = BASE_YEAR + int(paths.year[-1]), paths.isel(year=-1)
    columns = {
        f"Growth in {year}, %": table["final_growth"].to_numpy(),
        "Balanced growth, %": 100 * balanced.growth.to_numpy(),
        f"Correlation in {year}": final.density_income.to_numpy(),
        "Balanced correlation": balanced.density_income.to_numpy(),
        f"Trade share in {year}, %": 100 * paths.trade_share.sel(when="end").to_numpy(),
    }
    sheet.table(
        "balanced_path",
        pd.DataFrame(columns, table.index).rename("{:g}".format).rename_axis("ϑ"),
        title="The last simulated year, and the balanced-growth path solved directly",
        note="Growth is that of real income, and the correlation is of log density and log real "
        f"income. No year's residual exceeds {float(paths.residual.max()):.1e}.",
    )
    limit, last = balanced.sel(scenario=BENCHMARK), final.sel(scenario=BENCHMARK)
    note = f"Solved directly; {table.loc[1, 'final_growth']:.2f} in {year}."
    sheet.score("growth.balanced_growth", 100 * float(limit.growth), note)
    note = f"In {year}; {float(limit.density_income):.2f} on the path solved directly."
    sheet.score("growth.density_income_2600", float(last.density_income), note)
    sheet.score("growth.trade_share_2600", 100 * float(last.trade_share.sel(when="end")))
