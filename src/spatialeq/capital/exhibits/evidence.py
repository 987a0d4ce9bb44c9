"""The facts before the model: Figures 1, 2 and S.6.1 to S.6.4, and the gravity equations."""

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.capital.data.flows import between
from spatialeq.capital.data.groups import (
    RUST_BELT,
    SUN_BELT,
    as_shares,
    frame,
    group_of,
    group_sums,
)
from spatialeq.capital.data.panel import REFERENCE_YEAR, in_sample
from spatialeq.capital.estimate.regressions import gravity_table, partial_logs
from spatialeq.capital.exhibits import common
from spatialeq.capital.exhibits.common import long, marked
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLACK, BLUE, RED, SKY, canvas

CAPITAL = (
    "Capital is GDP less compensation, deflated by industry with the KLEMS price of capital "
    "income; that price follows the GDP deflator after KLEMS ends."
)


def show_evidence(panel: xr.Dataset, sheet: Sheet) -> None:
    data = in_sample(panel)
    sheet.caveat(common.caveat(panel))
    _coverage(data, sheet)
    _group_shares(data, sheet)
    _in_migrants(data, sheet)
    _capital_intensity(data, sheet)


def show_gravity(panel: xr.Dataset, sheet: Sheet) -> None:
    sheet.table(
        "gravity",
        gravity_table(panel),
        title="Distance elasticities of trade and migration between states",
        note="With origin and destination effects, without own flows; robust standard errors. "
        "Withheld shipments are left out, and OLS drops zeros. The 2002 and 2012 shipments are "
        "sums of the published commodity cells, so they omit every withheld one. Migration is "
        "annual; flows rebuilt from the IRS county files are in part imputed.",
    )
    moved = int(panel.migration_year.sel(migration_year=REFERENCE_YEAR, method="nearest"))
    source = panel.migration_source.sel(migration_year=moved).item()
    for name, number, kind, year, note in (
        ("figure_s6_3", "Figure S.6.3", "trade", int(panel.trade_year[-1]), ""),
        ("figure_s6_4", "Figure S.6.4", "migration", moved, f" Annual flows from the {source}."),
    ):
        flows = panel[f"reported_{kind}"].sel({f"{kind}_year": year})
        points = partial_logs(flows.copy(data=between(flows.to_numpy())), panel.distance)
        figure, ax = canvas(height=3.4)
        common.scatter_with_fit(ax, points["log_distance"], points["log_flow"])
        ax.set(xlabel="Residual log distance", ylabel=f"Residual log {kind}")
        title = f"Gravity in {kind} between states, {year}"
        note = "Both variables are net of origin and destination effects." + note
        sheet.figure(name, figure, points, number=number, title=title, note=note)


def _coverage(panel: xr.Dataset, sheet: Sheet) -> None:
    figure, ax = canvas(height=1.5)
    colours = {
        "observed": BLUE,
        "adjusted": SKY,
        "interpolated": "#A9D3EC",
        "extrapolated": "#E4E4E4",
    }
    for row, mark in enumerate(common.MARKS):
        for status, first, last in common.spans(panel, mark):
            ax.barh(row, last - first + 1, 0.7, first - 0.5, color=colours[status])
    for status, colour in colours.items():
        ax.barh(0, np.nan, color=colour, label=status.capitalize())
    ax.set(yticks=[0, 1], yticklabels=["Trade", "Migration"], xlabel="Year")
    figure.legend(loc="outside right center")
    sheet.figure(
        "coverage",
        figure,
        panel[list(common.MARKS)].to_dataframe(),
        title="Which years' matrices are observed",
        note="Gravity fills withheld shipments. DC's shipments in 2002 and 2012, and every state's "
        "own shipments in 2017, follow the nearest survey that has them. Every year's migration is "
        "scaled to that year's populations.",
    )


def _group_shares(panel: xr.Dataset, sheet: Sheet) -> None:
    lines = {
        "population": ("Population", BLACK, "-"),
        "real_gdp": ("Real GDP", BLUE, "--"),
        "capital": ("Capital", RED, ":"),
    }
    shares = {name: group_sums(as_shares(frame(panel[name]))) for name in lines}
    figure, axes = common.group_panels("Share of the total")
    for group, ax in axes.items():
        for name, (label, colour, style) in lines.items():
            ax.plot(shares[name][group], style, color=colour, label=label)
    axes[SUN_BELT].legend(loc="upper left")
    title = "Shares of population, GDP and capital"
    note = f"The four groups sum to 1; the paper's population shares sum to 0.67. {CAPITAL}"
    sheet.figure("figure_1", figure, long(**shares), number="Figure 1", title=title, note=note)


def _in_migrants(panel: xr.Dataset, sheet: Sheet) -> None:
    members = pd.get_dummies(group_of(panel.location.values), dtype=float)
    moves = panel.migration.to_numpy() * (1 - np.eye(len(members))) / 1000
    levels = {"year": panel.year.values, "origin": members.columns, "destination": members.columns}
    index = pd.MultiIndex.from_product(list(levels.values()), names=list(levels))
    flows = pd.Series((members.values.T @ moves @ members.values).ravel(), index)
    figure, axes = common.group_panels("In-migrants over one period, thousands", panel)
    for destination, ax in axes.items():
        ax.set_title(f"Into the {destination}")
        for origin, colour in common.COLOURS.items():
            ax.plot(flows[:, origin, destination], color=colour, label=f"From the {origin}")
        ax.set_ylim(0, 1.05 * flows.max())
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    table = marked(flows.reset_index(name="thousands"), panel)
    number = "Figure 2 and Figure S.6.2"
    title = "Migrants from other states, by origin and destination"
    note = (
        "Compounding annual flows overstates moves over five years, as it ignores that movers "
        f"often move again. {common.substitutes(panel)}"
    )
    sheet.figure("figure_2", figure, table, number=number, title=title, note=note)


def _capital_intensity(panel: xr.Dataset, sheet: Sheet) -> None:
    intensity = 1000 * frame(panel.capital / panel.population)
    figure, axes = common.group_panels("Capital income per head, thousands of 2012 dollars")
    common.draw_states(axes, intensity, frame(panel.population))
    axes[RUST_BELT].legend(loc="upper left")
    table, title = long(capital_per_head=intensity), "Capital–labour ratios of the states"
    sheet.figure("figure_s6_1", figure, table, number="Figure S.6.1", title=title, note=CAPITAL)
