"""The tables and figures of `spatialeq run trade`. Only these see the published numbers."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from spatialeq.report.sheet import Sheet
from spatialeq.report.style import GREY, canvas
from spatialeq.toolkit import Baseline, Result
from spatialeq.toolkit.boundaries import read_boundaries
from spatialeq.toolkit.drawing import draw_maps

_NAFTA = {
    "welfare": "Welfare, their measure",
    "imports": "Imports from the other two",
    "real_wage": "Real wage",
    "real_income": "Real income, exact",
}


def show_nafta(effects: pd.DataFrame, published: pd.DataFrame, sheet: Sheet) -> None:
    rows = effects.rename_axis(columns="quantity").stack().rename("ours").reset_index()
    rows = rows.merge(published[:0] if sheet.synthetic else published, "left")
    same = abs(rows["ours"] - rows["published"]) <= 0.5 * 10.0 ** -rows["decimals"]
    table = {
        "Country": rows["country"],
        "Quantity": rows["quantity"].map(_NAFTA),
        "Ours, %": rows["ours"],
        "Published, %": rows["published"],
        "Status": np.where(rows["published"].isna(), "", np.where(same, "match", "differs")),
    }
    sheet.table(
        "nafta",
        pd.DataFrame(table),
        title="NAFTA's tariff cuts, beside Caliendo and Parro (2015)",
        note=(
            "From the equilibrium of 1993 without deficits. A number matches if it rounds to the "
            "printed one. Their welfare is a first-order measure, and differs from exact real "
            "income."
        ),
        digits=4,
    )


def show_china(
    cases: Mapping[str, Mapping[str, pd.DataFrame]],
    baseline: Baseline,
    published: float,
    sheet: Sheet,
) -> None:
    note = (
        "This is the kind of model of Caliendo, Dvorkin and Parro (2019), and no replication of "
        "theirs: their quarterly mobility and their baseline of 2000-07 are not at hand. "
        "Jobs are counted in the first period after the shock has built up. The last case was "
        "added to explain the gap: how many jobs go turns on how readily workers change sector."
    )
    rows = {}
    for case, tables in cases.items():
        states = tables["state"]
        welfare = np.average(states["welfare"], weights=states["people"])
        rows[case] = {
            "Manufacturing jobs, millions": states["manufacturing_jobs"].sum() / 1e6,
            "The same in the long run": states["long_run_jobs"].sum() / 1e6,
            "US workers' welfare, log points": welfare,
        }
    if not sheet.synthetic:
        rows["Caliendo, Dvorkin and Parro"] = {"Manufacturing jobs, millions": published}
    sheet.table(
        "china", pd.DataFrame(rows).T.rename_axis("Model"), title="The China shock", note=note
    )
    units = {
        "jobs": "Jobs",
        "manufacturing_jobs": "Manufacturing jobs",
        "long_run_jobs": "Manufacturing jobs in the long run",
        "welfare": "Welfare, log points",
        "productivity": "The exporter's productivity, log points",
    }
    for kind in "state", "sector":
        parts = (
            t[kind]
            .drop(columns="people", errors="ignore")
            .rename(columns=units)
            .add_suffix(f", {case.lower()}")
            for case, t in cases.items()
        )
        sheet.table(
            f"china_by_{kind}",
            pd.concat(parts, axis=1),
            title=f"The China shock, by {kind}",
            note=note,
        )
    welfare = pd.DataFrame(
        {f"Welfare, log points: {case.lower()}": t["state"]["welfare"] for case, t in cases.items()}
    )
    places = baseline.places(welfare.index)
    outlines = read_boundaries(baseline.files["map"], places)
    sheet.figure(
        "china",
        draw_maps(dict(welfare.items()), places, outlines, shared=True),
        welfare,
        title="Workers' welfare after the China shock",
        note=note,
    )


def show_canada(cases: Mapping[str, Result], rate: float, sheet: Sheet) -> None:
    first = next(iter(cases.values()))
    provinces = first.places.locations[first.places.members("country:Canada")]
    note = " ".join(first.baseline.notes("capital"))
    title = f"A US tariff of {rate:.0%} on Canadian goods"
    figure, axes = canvas(2, 2, sharex=True, sharey="row")
    columns, paths = {}, {}
    for column, (case, result) in zip(axes.T, cases.items(), strict=True):
        arrays = result.arrays.sel(location=[*provinces, "United States"])
        columns[f"Welfare, {case.lower()}"] = arrays["welfare"].to_series()
        columns[f"Real wage at once, {case.lower()}"] = arrays["mean_real_wage"][0].to_series()
        for ax, name in zip(column, ("mean_real_wage", "population"), strict=True):
            path = paths[case, name] = arrays[name].sel(location=provinces).to_pandas()
            for k, province in enumerate(provinces):
                ax.plot(path[province], linestyle="-" if k < 8 else "--", label=province)
            ax.axhline(0, color=GREY, linewidth=0.5)
            ax.set(title=f"{arrays[name].long_name}, log points: {case.lower()}")
        column[-1].set(xlabel="Years from now")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    sheet.figure(
        "canada",
        figure,
        pd.concat(paths, names=["case", "variable"]),
        title=f"{title}, over time",
        note=note,
    )
    sheet.table(
        "canada",
        pd.DataFrame(columns).rename_axis("Place"),
        title=f"{title}, in log points",
        note=note,
    )
