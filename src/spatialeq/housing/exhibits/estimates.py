"""Tables A4 and S2-S4, and the regression on the Wharton index."""

import pandas as pd

from spatialeq.housing.estimate.calibration import Calibration, new_land
from spatialeq.housing.estimate.processes import fit_regulation
from spatialeq.housing.exhibits.drawing import (
    CALIBRATIONS,
    COLOURS,
    DOTS,
    SUBSTITUTES,
    label_points,
)
from spatialeq.housing.settings import Span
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
_INCOME = "Incomes are deflated by regional CPIs and BEA price parities."
_LAND = "Land shares are from the 2013 vintage of Davis and Heathcote's file, not the paper's."
_YIELD = "HUD's two-bedroom rents over mean home values replace the Census's medians."
_SUPPLY = f"Inferred from prices, rents and land shares. {_LAND} {_YIELD}"
TABLES = {
    "S2": (
        "Land shares and investment costs",
        {"land_share": "Land share", "investment_cost": "Investment cost"},
        f"{_LAND} {_YIELD}",
    ),
    "S3": (
        "Productivity processes",
        {"factor_loading": "Loading", "productivity_rho": "ρ", "productivity_sigma": "σ"},
        _INCOME,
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
    sheet.table("table_a4", table, number="Table A4", title=title, note=SUBSTITUTES)
    sheet.score("housing.factor_rho", ours.economy.parameters.factor_rho, _INCOME)
    sheet.score("housing.factor_sigma", ours.economy.parameters.factor_sigma, _INCOME)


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
            if name != "factor_loading":
                alike = f"Correlation with the paper's over states: {correlations[label]:.2f}."
                cause = _land_share_effect(name, ours, paper)
                sheet.score(f"housing.{name}", ours[name].mean(), f"{note} {alike}{cause}")
        if number == "S4":
            columns["New land, 1,000 acres a year"] = acres = new_land(fitted, urban_years)
            if len(shrank := acres.index[acres.isna()]):
                remarks.append(f"Urban land shrank too fast for eq. A.56 in {', '.join(shrank)}.")
        table = pd.DataFrame(columns)
        table.loc["Mean"], table.loc["Correlation"] = table.mean(), pd.Series(correlations)
        name, note = f"table_{number.lower()}", " ".join([note, *remarks])
        sheet.table(
            name, table.rename_axis("State"), number=f"Table {number}", title=title, note=note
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


def _land_share_effect(name: str, ours: pd.DataFrame, paper: pd.DataFrame) -> str:
    """How much of a gap in land supply's volatility the land shares account for (eq. 71)."""
    if name != "land_sigma":
        return ""
    rescaled = (ours[name] * ours["land_share"] / paper["land_share"]).mean()
    return (
        " Eq. 71 divides price changes by the land share; rescaled state by state to the paper's "
        f"land shares, our mean is {rescaled:.2f}."
    )


def show_regulation(paper: pd.DataFrame, ours: pd.DataFrame, sheet: Sheet) -> None:
    growth = {"published": paper["land_growth"], "estimated": ours["land_growth"]}
    data = pd.DataFrame({"wri": paper["wri"], **growth}).dropna()
    fits = {name: fit_regulation(data[name], data["wri"]) for name in growth}
    figure, ax = canvas()
    ends = data["wri"].agg(["min", "max"])
    for name, fit in fits.items():
        slope, constant = fit.coefficients[["wri", "constant"]]
        label = (
            f"{CALIBRATIONS[name]}: slope {slope:.3f} ({fit.errors['wri']:.3f}), R² {fit.r2:.2f}"
        )
        ax.plot(data["wri"], data[name], label=label.replace("-", "−"), **DOTS[name])
        ax.plot(ends, constant + slope * ends, color=COLOURS[name], linewidth=1)
    label_points(ax, {s: (row.wri, row.estimated) for s, row in data.iterrows()}, room=0.04)
    ax.set(xlabel="Wharton index of land-use regulation", ylabel="Yearly growth of new land")
    ax.legend()
    title = "The growth of land supply and land-use regulation"
    sheet.figure("regulation", figure, data, number="Eq. A.57", title=title, note=_SUPPLY)
    sheet.score("housing.wri_slope", fits["estimated"].coefficients["wri"], _SUPPLY)
    sheet.score("housing.wri_r2", fits["estimated"].r2, _SUPPLY)
