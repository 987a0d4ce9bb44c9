"""Our estimate of the migration elasticity, and the paper's findings on both calibrations."""

from collections.abc import Mapping

import pandas as pd
import xarray as xr

from spatialeq.capital.estimate.migration import Elasticity
from spatialeq.capital.experiments import scores
from spatialeq.capital.parameters import Parameters
from spatialeq.report.sheet import Sheet

FINDINGS = ("half_life_mean", "rust_belt_gap_1975", "predicted_slope_1975", "predicted_r2_1975")


def show_findings(
    panel: xr.Dataset,
    parameters: Parameters,
    window: int,
    estimates: Mapping[str, Elasticity],
    sheet: Sheet,
) -> None:
    """`estimates` are by their years of flows. The first is our calibration."""
    elasticities = {span: fit.for_period(parameters) for span, fit in estimates.items()}
    published = scores.headline(panel, parameters, window)
    solved = {
        span: scores.headline(panel, parameters.replace(migration_elasticity=value), window)
        for span, value in elasticities.items()
        if value > 0
    }
    ours = next(iter(estimates))
    own = solved.get(ours, {})
    naive = scores.naive_r2(panel, parameters, 1975, window)
    beside = {"predicted_r2_1975": f"Past growth alone, with no model, has an R² of {naive:.2f}."}
    for name in FINDINGS:
        values = {"paper_parameters": published[name], "own_estimates": own.get(name)}
        sheet.finding(f"capital.{name}", **values, beside=beside.get(name, ""))
    estimate = f"{elasticities[ours]:.2f} a period on the IRS's flows of {ours}"
    sheet.caveat(
        "The paper estimates no parameter. Our own calibration changes only the migration "
        f"elasticity, from {parameters.migration_elasticity:.2f} to {estimate}."
        if ours in solved
        else f"We estimate a migration elasticity of {estimate}. The model needs a positive one, "
        "so it is solved at the paper's parameters alone."
    )
    options = {f"The paper's, {parameters.migration_elasticity:.2f}": published}
    options |= {f"Estimated on {span}, {elasticities[span]:.2f}": solved[span] for span in solved}
    why = "Section 5.2 sets β/ρ from the literature. The IRS changed its method in 2011."
    sheet.choice_in("capital", "The migration elasticity", options, why)

    rows = {
        span: {
            "β/ρ, a year": fit.estimate,
            "S.e.": fit.error,
            "Route-years": fit.observations,
            "β/ρ, a period": elasticities[span],
            "Mean half-life": solved.get(span, {}).get("half_life_mean"),
            "Longest half-life": solved.get(span, {}).get("half_life_max"),
        }
        for span, fit in estimates.items()
    }
    sheet.table(
        "migration_elasticity",
        pd.DataFrame.from_dict(rows, orient="index").rename_axis("Years of flows"),
        title="The migration elasticity, estimated from the workers' Bellman equation",
        note="Two-stage least squares with route and year effects; errors are clustered by origin "
        "and destination. Personal income a head, in national prices, stands for the real wage. "
        "The first row is our calibration.",
    )
