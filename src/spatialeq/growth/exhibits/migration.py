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
    discounted_at,
    finite_results,
    frictions_name,
    main_results,
    migration_table,
)
from spatialeq.growth.experiments.validation import movers_across_cells, productivity_growth
from spatialeq.growth.model.world import World
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLUE, GREEN, RED, canvas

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
    first, last = states.map_year.to_numpy()[[0, -1]]
    for (scenario, regime), (early, late) in zip(REGIMES.items(), [(2, 3), (6, 7)], strict=True):
        for number, year, solved, suffix, whose in (
            (early, first, states, "", ""),
            (late, last, states, "", ""),
            (late, last, estimated, "_estimated", OURS),
        ):
            name = f"figure_{number}{suffix}"
            drawn = atlas.equilibrium(solved.sel(scenario=scenario, map_year=year))
            title = f"The equilibrium in {BASE_YEAR + year}, with {regime}{whose}"
            sheet.figure(name, *drawn, number=f"Figure {number}", title=title, note=MAP)
    densities = {regime: states.log_density.sel(scenario=name) for name, regime in REGIMES.items()}
    frames = atlas.animation(densities, BASE_YEAR)
    sheet.animation("density", frames, title="Where people live, over the years")


def show_cells(world: World, states: xr.Dataset, trade_elasticity: float, sheet: Sheet) -> None:
    """The movers across cells, and Figure 5A by two formulas."""
    first = states["log_density"].isel(map_year=0)
    moving = {name: movers_across_cells(world, first.sel(scenario=name)) for name in REGIMES}
    table = pd.Series(moving, name="Movers, %").rename(REGIMES).rename_axis("Regime").to_frame()
    sheet.table("movers", table, number="Section I", title="Movers across cells on impact")
    for power, value in zip((1, 0), moving.values(), strict=True):
        sheet.score(f"growth.cell_movers_{power}", value)

    growth = productivity_growth(world, states.sel(scenario=BENCHMARK), trade_elasticity)
    figure, ax = canvas(height=3.2)
    labels = {"footnote_22": "Footnote 22", "port": "A public port of the authors' code"}
    for name, label in labels.items():
        ax.plot(BASE_YEAR + growth.index, growth[name], "o-", ms=2.5, label=label)
    ax.set(xlabel="Year", ylabel="Productivity growth, % a year")
    ax.legend()
    sheet.figure(
        "figure_5a",
        figure,
        growth.set_axis(BASE_YEAR + growth.index).rename_axis("year"),
        number="Figure 5",
        title="Panel A by two formulas, with frictions unchanged",
        note="Each point is the mean since the one before. Footnote 22 weighs cells by their "
        "population, and the port by its power 1/θ.",
    )
    early = growth.iloc[[0, abs(growth.index - 200).argmin()]]
    ours, port = (f"from {early[n].iloc[0]:.2f}% to {early[n].iloc[1]:.2f}%" for n in labels)
    says = "Productivity growth declines for the first 200 years."
    found = f"By footnote 22 it goes {ours}, and by the port's formula {port}."
    sheet.check("Figure 5", says, early["footnote_22"].is_monotonic_decreasing, found)


def show_migration(
    paths: xr.Dataset,
    balanced: xr.Dataset,
    estimated: xr.Dataset,
    frictions: list[float],
    lower: float,
    sheet: Sheet,
) -> None:
    """`lower` is the β of footnote 32."""
    table, (ours, is_lower) = migration_table(paths, frictions), finite_results(estimated, lower)
    finite = discounted_at(estimated, lower) if is_lower else estimated
    _show_table_3(table, migration_table(finite, frictions), lower if is_lower else None, sheet)
    both = {"The paper's parameters": paths, "Our estimates": estimated}
    at_lower = {k: migration_table(discounted_at(x, lower), frictions) for k, x in both.items()}
    shown = pd.concat(at_lower, names=["Calibration", "ϑ"])[list(COLUMNS)[:3]]
    shown = shown.rename(columns=lambda name: COLUMNS[name][0]).rename("{:g}".format, level="ϑ")
    title = f"The gains on both calibrations at footnote 32's β of {lower:g}, per cent"
    sheet.table("table_3_lower_discount", shown, number="Table 3", title=title)
    _show_long_run(paths, balanced, table, sheet)
    _show_paths(paths, frictions, "", "", sheet)
    _show_paths(estimated, frictions, "_estimated", OURS, sheet)
    like = main_results(discounted_at(paths, lower))
    for target, value in main_results(paths).items():
        beside = ""
        if is_lower and like[target] != value:
            beside = (
                f"On our estimates growth outruns the usual β, so ours is at footnote 32's "
                f"{lower:g}, where the paper's parameters give {like[target]:.0f}."
            )
        sheet.finding(target, paper_parameters=value, own_estimates=ours[target], beside=beside)


def _show_paths(
    paths: xr.Dataset, frictions: list[float], suffix: str, whose: str, sheet: Sheet
) -> None:
    partial = min(frictions, key=lambda power: abs(power - 0.375))
    lines: dict[str, Style] = {
        frictions_name(1): ("ϑ = 1: frictions unchanged", BLUE, "-"),
        frictions_name(partial): (f"ϑ = {partial:g}", GREEN, "-."),
        frictions_name(0): ("ϑ = 0: free migration", RED, "--"),
    }
    output, welfare = (
        growth_panels(paths, *measures) | level_panels(paths, *measures)
        for measures in [
            ("productivity", "real_income", "utility"),
            ("utility", "expected_utility"),
        ]
    )
    figures = {
        4: ("Correlations of logs across cells", {t: paths[x] for x, t in CORRELATIONS.items()}),
        5: ("Growth and levels of the world's averages", output),
        8: ("Two measures of welfare", welfare),
    }
    for number, (title, panels) in figures.items():
        name, unit = f"figure_{number}{suffix}", "Correlation of logs" if number == 4 else ""
        drawn = draw_paths(panels, lines, 2 if len(panels) == 4 else 3, BASE_YEAR, unit)
        sheet.figure(name, *drawn, number=f"Figure {number}", title=title + whose)


def _show_table_3(
    table: pd.DataFrame, estimated: pd.DataFrame, lower: float | None, sheet: Sheet
) -> None:
    headings = {column: heading for column, (heading, _) in COLUMNS.items()}
    note = (
        "Entry costs are raised to the power ϑ. Gains are in present value; a blank one is not "
        "finite. Movers change country on impact."
    )
    discount = f" and β = {lower:g}" if lower else ""
    for name, values, title in (
        ("table_3", table, "The gains from easing migration, per cent"),
        ("table_3_estimated", estimated, f"The same gains{OURS}{discount}"),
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
        number="Section V.A",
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
