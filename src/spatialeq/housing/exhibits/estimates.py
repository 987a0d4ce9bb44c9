"""Tables A4 and S2-S4, and the regression on the Wharton index."""

import pandas as pd

from spatialeq.housing.estimate.calibration import Calibration, new_land
from spatialeq.housing.estimate.processes import fit_regulation
from spatialeq.housing.exhibits.drawing import CALIBRATIONS, COLOURS, DOTS, SUBSTITUTES
from spatialeq.housing.experiments import scores
from spatialeq.housing.settings import Span
from spatialeq.report.labels import label_points
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import canvas

NATIONAL = {
    "housing_share": "η, housing's share (given)",
    "discount": "β, discount factor (given)",
    "depreciation": "δ, depreciation (given)",
    "labour_share": "Labour's share (given)",
    "agglomeration": "Agglomeration (given)",
    "migration_elasticity": "1/σ, migration elasticity",
    "cost_trend": "Trend in migration costs over σ",
    "population_growth": "Population growth",
    "productivity_growth": "Productivity growth",
    "factor_rho": "ρ of the national factor",
    "factor_sigma": "σ of the national factor",
}
_SUPPLY = "Land supply is inferred from prices, rents and land shares (eq. 71)."
TABLES = {
    "S2": (
        "Land shares and investment costs",
        {"land_share": "Land share", "investment_cost": "Investment cost"},
        "θ is eq. 68's, at the mean ratio of rent to price.",
    ),
    "S3": (
        "Productivity processes",
        {"factor_loading": "Loading", "productivity_rho": "ρ", "productivity_sigma": "σ"},
        "Productivity is inferred from incomes and population (eq. 69).",
    ),
    "S4": (
        "Land-supply processes",
        {"land_growth": "Growth", "land_rho": "ρ", "land_sigma": "σ"},
        _SUPPLY,
    ),
}


def show_national(paper: Calibration, ours: Calibration, sheet: Sheet) -> None:
    columns = {"Estimated here": ours.economy.parameters, "Paper": paper.economy.parameters}
    table = pd.DataFrame({name: p.model_dump() for name, p in columns.items()})
    table = table.rename(NATIONAL).rename_axis("Parameter")
    title = "The parameters that all states share"
    sheet.table("table_a4", table, number="Table A4", title=title)


def score_processes(paper: Calibration, ours: Calibration, sheet: Sheet) -> None:
    theirs, regions = paper.economy.regions, ours.economy.regions
    values = scores.processes(ours, theirs["wri"])
    notes = {
        name: f"Over states, it correlates {regions[name].corr(theirs[name]):.2f} with the paper's."
        for name in values
        if name in regions
    }
    notes["investment_cost"] = (
        "It follows the ratio of rent to price, and a two-bedroom rent is low against the mean "
        "home's value."
    )
    for name in "land_growth", "land_sigma", "wri_slope":
        notes[name] = "Eq. 71 infers land from rents and prices, and ours are substitutes."
    for name, value in values.items():
        sheet.score(f"housing.{name}", value, notes.get(name, ""))
    sheet.finding("housing.wri_slope", own_estimates=values["wri_slope"])
    sheet.caveat(SUBSTITUTES)


def show_states(paper: pd.DataFrame, fitted: Calibration, urban_years: Span, sheet: Sheet) -> None:
    ours = fitted.economy.regions
    for number, (title, labels, note) in TABLES.items():
        columns, correlations, remarks = {}, {}, []
        for name, label in labels.items():
            columns[label] = ours[name]
            if f"{name}_error" in ours:
                columns[f"{label}, s.e."] = ours[f"{name}_error"]
            columns[f"{label}, paper"] = paper[name]
            correlations[label] = ours[name].corr(paper[name])
            remarks += _remarks(name, ours[name], paper[name])
        if number == "S4":
            columns["New land, 1,000 acres a year"] = acres = new_land(fitted, urban_years)
            if len(shrank := acres.index[acres.isna()]):
                remarks.append(f"Urban land shrank too fast for eq. A.56 in {', '.join(shrank)}.")
        table = pd.DataFrame(columns)
        table.loc["Mean"], table.loc["Correlation"] = table.mean(), pd.Series(correlations)
        table, note = table.rename_axis("State"), " ".join([note, *remarks])
        sheet.table(
            f"table_{number.lower()}", table, number=f"Table {number}", title=title, note=note
        )


def _remarks(name: str, ours: pd.Series, paper: pd.Series) -> list[str]:
    """Sentences that name the states whose values the model's theory rules out."""
    remarks = []
    for whose, values in ("Our", ours), ("The paper's", paper):
        if name.endswith("_rho") and len(states := values.index[values.abs() >= 1]):
            remarks.append(f"{whose} process is explosive in {', '.join(states)}.")
        if name == "investment_cost" and len(states := values.index[values <= 0]):
            remarks.append(f"{whose} investment cost is not positive in {', '.join(states)}.")
    return remarks


def show_regulation(paper: pd.DataFrame, ours: pd.DataFrame, sheet: Sheet) -> None:
    growth = {"published": paper["land_growth"], "estimated": ours["land_growth"]}
    data = pd.DataFrame({"wri": paper["wri"], **growth}).dropna()
    fits = {name: fit_regulation(data[name], data["wri"]) for name in growth}
    figure, ax = canvas()
    ends = data["wri"].agg(["min", "max"])
    for name, fit in fits.items():
        slope, constant = fit.coefficients[["wri", "constant"]]
        error = fit.errors["wri"]
        label = f"{CALIBRATIONS[name]}: slope {slope:.3f} ({error:.3f}), R² {fit.r2:.2f}"
        ax.plot(data["wri"], data[name], label=label.replace("-", "−"), **DOTS[name])
        ax.plot(ends, constant + slope * ends, color=COLOURS[name], linewidth=1)
    label_points(ax, {s: (row.wri, row.estimated) for s, row in data.iterrows()}, room=0)
    ax.set(xlabel="Wharton index of land-use regulation", ylabel="Yearly growth of new land")
    ax.legend()
    title = "The growth of land supply and land-use regulation"
    sheet.figure("regulation", figure, data, number="Eq. A.57", title=title, note=_SUPPLY)
