"""The variations in the config: their spectra, Figure 9, and one table of all."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from spatialeq.capital.exhibits.drawing import draw_spectrum
from spatialeq.capital.experiments.variations import half_life_summary
from spatialeq.capital.model.economy import Economy
from spatialeq.capital.settings import Variation
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import BLUE, GREY, RED, canvas

SOURCES = {
    "sectors": "Trade, workers and moves between sectors in 2000 are from Rodríguez-Clare, Ulate "
    "and Vásquez, in place of the paper's 48 states, 43 countries and 23 sectors.",
    "input_output": "With linkages, trade and technology in 2000 are from Caliendo, Dvorkin and "
    "Parro, with services pooled.",
}


def show_variations(spectra: list[pd.DataFrame], variations: list[Variation], sheet: Sheet) -> None:
    roots = pd.concat(table.reset_index("component") for table in spectra)
    facts = {name: fact for table in spectra for name, fact in table.attrs["facts"].items()}
    rows = {}
    for variation in variations:
        table, fact = roots.loc[[variation.name]].set_index("component"), facts[variation.name]
        years = table["half_life_years"]
        rows[variation.label] = {
            "Roots": len(years),
            "Mean": years.mean(),
            "Median": years.median(),
            "Longest": years.max(),
            "California, %": fact["california"],
            "Its half-life": fact["california_years"],
        }
        if variation.name == "sectors" and variation.economy != "states":
            _figure_9(table, fact, sheet)
            _sector_choice(roots, variation, variations, sheet)
        if variation.figure:
            title = f"Half-lives: {variation.label[0].lower()}{variation.label[1:]}"
            name = f"half_lives_{variation.name}"
            sheet.figure(name, draw_spectrum(table), table, title=title, note=fact["note"])
    summary = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Variation")
    note = (
        "Half-lives in years. The last two columns are the long-run change in California's "
        "population after a permanent 1% gain in its productivity, and the years to half of it. "
        "The supplement gives no values for its extensions: those here are illustrative. "
        + " ".join(SOURCES.values())
    )
    sheet.table("extensions", summary, title="How each extension moves the half-lives", note=note)
    title = "The half-lives under each extension"
    sheet.figure("extensions", _draw_ranges(summary), summary, title=title)
    checks = {
        v.label: facts[v.name]["uniqueness"] for v in variations if facts[v.name].get("uniqueness")
    }
    sheet.table(
        "uniqueness",
        pd.DataFrame.from_dict(checks, orient="index").rename_axis("Variation"),
        title="Is the steady state unique?",
        note="A spectral radius of at most 1 suffices (S.4.2.3); a larger one leaves the question "
        "open. The last column counts the distinct steady states found from random starts.",
    )


def _figure_9(roots: pd.DataFrame, facts: dict[str, Any], sheet: Sheet) -> None:
    number = "Figure 9 and Figure S.6.18"
    title = "Half-lives of convergence with many sectors, 2000"
    figure = draw_spectrum(roots)
    sheet.figure("figure_9", figure, roots, number=number, title=title, note=facts["note"])
    sheet.caveat(SOURCES["sectors"])
    notes = {
        "mean": "",
        "max": f"Our migration matrix alone has a half-life of {facts['migration_years']:.0f} "
        "years. Periods of one year, mobile capital and the survey's moves do not close the gap.",
    }
    for name, years in half_life_summary(roots).items():
        sheet.score(f"capital.sectors_half_life_{name}", years, notes[name])


def _sector_choice(
    roots: pd.DataFrame, default: Variation, variations: list[Variation], sheet: Sheet
) -> None:
    options = {
        v.label: {
            f"sectors_half_life_{name}": years
            for name, years in half_life_summary(roots.loc[[v.name]]).items()
        }
        for v in (default, *variations)
        if v.economy == default.economy
    }
    why = (
        "The default follows S.4.4 and S.7.2, with the IRS's moves between states in place of the "
        "ACS's. It was adopted after the survey's own matrix gave a far longer half-life."
    )
    sheet.choice_in("capital", "The economy with many sectors", options, why, after_miss=True)


def _draw_ranges(summary: pd.DataFrame) -> Figure:
    figure, ax = canvas(height=1.0 + 0.22 * len(summary))
    rows = np.arange(len(summary))
    ax.hlines(rows, summary["Mean"], summary["Longest"], color=GREY, linewidth=0.8)
    ax.plot(summary["Mean"], rows, "o", color=BLUE, label="Mean")
    ax.plot(summary["Longest"], rows, "D", color=RED, label="Longest")
    ax.set(yticks=rows, yticklabels=summary.index, xlabel="Half-life, years", xscale="log")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    ax.grid(axis="x", linewidth=0.3)
    ax.invert_yaxis()
    figure.legend(loc="outside upper right", ncols=2)
    return figure


def describe_economy(economy: Economy) -> str:
    (sectors, regions), period = economy.shape, economy.parameters.period_years
    region = economy.markets % regions
    moving = (economy.migration * (region[:, None] != region)).sum(axis=1)
    people = pd.DataFrame({"moving": moving, "all": economy.migration.sum(axis=1)})
    by_region = people.groupby(np.array(economy.regions)[region]).sum()
    leaving = by_region["moving"] / by_region["all"]
    return (
        f"Ours has {regions} regions, {sectors} sectors and {len(economy.markets)} labour markets "
        f"open to migration, in {period}-year periods; the paper states no length. In these data "
        f"as few as {leaving.min():.1%} leave a state ({leaving.idxmin()}) in a period."
    )
