"""The exhibits that need no solution of the model: Section 2, TFP, and Appendices E and F."""

import pandas as pd

from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.calibration import capital_share
from spatialeq.cities.estimate.interstate import Moments, estimate_costs, first_year_moments
from spatialeq.cities.estimate.recruiting import common_cost, fit_migration
from spatialeq.cities.exhibits import evidence
from spatialeq.cities.experiments.choices import variance_scores
from spatialeq.cities.experiments.decline import skewness
from spatialeq.cities.parameters import Parameters
from spatialeq.cities.settings import Targets
from spatialeq.report.sheet import Sheet


def show_slope(panel: pd.DataFrame, permit_lead: int, sheet: Sheet) -> None:
    sheet.caveat(f"{panel.attrs['accounts']} BEA's accounts are those of November 2019.")
    sheet.caveat(panel.attrs["migration"])
    fits = {lead: regressions.migration_slope(panel, lead) for lead in regressions.ESTIMATORS}
    table = regressions.slope_table(panel, fits)
    chosen = table.loc[regressions.ESTIMATORS[permit_lead]]
    evidence.show_migration(panel, fits[permit_lead], sheet)
    clustered = "City and year effects; errors and F are clustered by city."
    sheet.table("slope", table, number="Section 2", title="The migration slope", note=clustered)
    terms = regressions.decompose(panel, chosen["Slope"])
    shares = regressions.variance_shares(terms)
    unpredicted = chosen["Slope"] * fits[permit_lead].first_stages["net_rate"].residuals
    moved = terms.assign(
        net_term=chosen["Slope"] * fits[permit_lead].within["net_rate"] - unpredicted,
        residual=terms["residual"] + unpredicted,
    )
    both = {"Percent": shares, "With predicted net migration": regressions.variance_shares(moved)}
    variance = pd.DataFrame(both).rename_axis("Term")
    title = "What the variance of arrival rates is made of"
    note = (
        "The first column has eq. 1's own terms. The second takes only the part of net "
        "migration that permits predict within cities, and leaves the rest in the residual."
    )
    sheet.table("variance", variance, number="Footnote 8", title=title, note=note)
    predicted = variance_scores(both["With predicted net migration"])
    for target, value in variance_scores(shares).items():
        note = f"With only the net migration that permits predict, it is {predicted[target]:.1f}."
        sheet.score(target, value, note, literal=predicted[target])

    levels = regressions.arrival_levels(panel, chosen["Slope"])
    timing = (
        "It turns on the year of the permits, which the paper does not give, and on the window."
    )
    ols, next_year = table.iloc[0], table["Slope"].iloc[-1]
    sheet.score("cities.slope_ols", ols["Slope"], error=ols["S.e."])
    sheet.score("cities.slope_2sls", chosen["Slope"], timing)
    beside = f"With the next year's permits it is {next_year:.2f}, and by OLS {ols['Slope']:.2f}."
    sheet.finding("cities.slope_2sls", own_estimates=chosen["Slope"], beside=beside)
    sheet.score("cities.slope_se", chosen["S.e."])
    sheet.score("cities.first_stage_f", chosen["First-stage F"], timing)
    sheet.score("cities.within_r2", chosen["Within-city R²"], "Year effects count as explained.")
    sheet.score("cities.mean_arrival", levels["mean"])
    sheet.score("cities.effect_smallest", levels["smallest"])
    sheet.score("cities.effect_largest", levels["largest"])


def show_costs(panel: pd.DataFrame, published: Parameters, targets: Targets, sheet: Sheet) -> None:
    """Appendix F at the paper's slope, and the parameters that need no data."""
    note = (
        "H, ψ₂ and τ follow from one moment of our data at the paper's slope; no model is solved."
    )
    fitted = fit_migration(panel, targets.slope, published, targets.moving_cost_ratio)
    tau, per_city = common_cost(panel, targets.slope, fitted)
    sheet.score("cities.H", fitted.recruiting_cost, note)
    sheet.score("cities.psi2", fitted.attachment_spread, note)
    sheet.score(
        "cities.tau",
        per_city,
        f"Eq. 21 itself gives {tau:.2f}. That is far from the published value, and so we chose to "
        "divide it by the number of cities.",
        literal=tau,
    )
    cost = published.recruiting_cost
    one_type = published.with_migration(published.slope, cost, targets.arrival_rate)
    sheet.score("cities.psi1", one_type.attachment_shift, "By eq. 23.", needs_data=False)
    gamma = capital_share(published, targets.capital_output)
    sheet.score("cities.gamma", gamma, "From the paper's δ, β and K/Y.", needs_data=False)

    rows = {}
    for share in published.personal_moves, 0:
        base = published.replace(personal_moves=share)
        one = fit_migration(panel, targets.slope, base, targets.moving_cost_ratio)
        costs = common_cost(panel, targets.slope, one)
        rows[f"{share:g}"] = [one.recruiting_cost, one.attachment_spread, *costs]
    table = pd.DataFrame(rows, ["H", "ψ₂", "τ by eq. 21", "τ over the number of cities"]).T
    title = "The costs of migration at the paper's slope"
    sheet.table("costs", table.rename_axis("Λ/P"), number="Section 4.1", title=title, note=note)
    change = (table.iloc[-1] / table.iloc[0] - 1).abs().max()
    says = "At Λ/P = 0, H, ψ₂ and τ are virtually identical (footnote 23)."
    found = f"At Λ/P = 0 they move by at most {change:.1%}; we ask for less than 10%."
    sheet.check("Section 4.1", says, change < 0.1, found)


def show_productivity(panel: pd.DataFrame, tfp: regressions.Productivity, sheet: Sheet) -> None:
    growth_sd, nu = regressions.population_growth_sd(panel), regressions.work_curvature(panel, tfp)
    rows = {
        "Persistence of TFP growth": tfp.persistence,
        "Its standard error": tfp.fit.errors["lag"],
        "S.d. of its innovation": tfp.volatility,
        "S.d. of ten-year population growth": growth_sd,
        "Curvature of work disutility ν": nu,
    }
    for years in 1, 10:
        for name, value in skewness(panel, tfp, years).items():
            rows[f"Skewness of {years}-year growth: {name}"] = value
    table = pd.Series(rows, name="Estimate").rename_axis("Quantity").to_frame()
    title = "The growth of TFP and of population"
    sheet.table("growth", table, number="Sections 4.2 and 5.2", title=title)
    sheet.score("cities.tfp_rho", tfp.persistence, error=tfp.fit.errors["lag"])
    sheet.score("cities.tfp_sigma", tfp.volatility)
    sheet.score("cities.growth_sd", growth_sd)
    sheet.score("cities.nu", nu, "A ratio of two responses on impact, which falls over the sample.")


def show_moving_costs(panel: pd.DataFrame, targets: Targets, discount: float, sheet: Sheet) -> None:
    """Appendix E, in the first year that has migration."""
    gain = -targets.moving_cost_ratio
    cities, observed = first_year_moments(panel, gain)
    ours, theirs = (
        estimate_costs(cities["wage"] / 1000, cities["state"], moments, discount)
        for moments in (observed, Moments(targets.moves, targets.interstate_moves, gain))
    )
    year, known = cities["year"].iloc[0], cities.dropna(subset="interstate_departures")
    labels = ["Movers, %", "Interstate movers, %", "In-state cost c₁", "Out-of-state cost c₂"]
    labels += ["Scale of taste shocks α", "Mean wage", "Gain over wage, all movers"]
    labels += ["Gain over wage, interstate movers", "Bias, %"]
    columns = {
        name: [100 * e.moments.moves, 100 * e.moments.interstate_moves, *e.costs, e.mean_wage,
               e.moments.gain, e.interstate_gain, e.bias]
        for name, e in {"Our migration rates": ours, "The paper's rates": theirs}.items()
    }  # fmt: skip
    note = (
        f"Costs and wages in thousands of dollars. {len(cities)} metro areas in {year} (the paper: "
        f"365 in 1990), with migration rates from {len(known)} of them. Where the IRS lumps a "
        "county's unlisted moves together, their interstate part is estimated."
    )
    table = pd.DataFrame(columns, pd.Index(labels, name="Quantity"))
    title = "Moving costs within and across states"
    sheet.table("moving_costs", table, number="Appendix E", title=title, note=note)
    target = "cities.kennan_walker_bias"
    options = {"Ours": {target: ours.bias}, "The paper's": {target: theirs.bias}}
    why = "An estimate uses our data. The paper's rates show how much of the gap they cause."
    sheet.choice("The migration rates of Appendix E", options, default="Ours", why=why)
    sheet.score("cities.cost_in_state", ours.costs.in_state)
    sheet.score("cities.cost_out_of_state", ours.costs.out_of_state)
    sheet.score("cities.taste_scale", ours.costs.taste_scale)
    note = f"Exact, not simulated; at the paper's own migration rates it is {theirs.bias:.2f}."
    sheet.score(target, ours.bias, note)
