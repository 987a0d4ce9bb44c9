"""Beyond the paper's panel: states (footnote 5), TFP from 1970 (footnote 31), and later years."""

from collections.abc import Mapping

import pandas as pd

from spatialeq.cities.estimate import regressions
from spatialeq.cities.estimate.states import state_linearity
from spatialeq.cities.experiments.decline import skewness
from spatialeq.cities.experiments.later import between, continued_decline
from spatialeq.cities.model.equilibrium import SteadyState
from spatialeq.cities.model.responses import average_response
from spatialeq.cities.parameters import Parameters
from spatialeq.cities.settings import Decline
from spatialeq.report.sheet import Sheet
from spatialeq.sources.irs.breaks import breaks_in

Span = tuple[int, int]
TOO_FEW = "Too few data"
FEWEST_YEARS = 4
"""Of migration, for a verdict on the slope."""
HORIZON = 2
"""The years after an innovation at which the later response of population is measured."""


def show_states(sources: Mapping[str, Mapping[int, pd.DataFrame]], sheet: Sheet) -> None:
    """`sources` has each source's matrices of moves between states, by year."""
    rows = {
        f"{name}, {min(matrices)}-{max(matrices)}": state_linearity(matrices)
        for name, matrices in sources.items()
        if len(matrices) > 2
    }
    table = pd.DataFrame.from_dict(rows, orient="index").rename_axis("Source")
    note = "OLS with state and year effects; errors are clustered by state."
    title = "Arrivals and net migration within states"
    sheet.table("states", table, number="Footnote 5", title=title, note=note)
    for source, row in table.iterrows():
        slope, gain = row["Slope"], row["With a square"] - row["Within R²"]
        says = f"Linearity also holds across states ({source})."
        found = f"The slope is {slope:.2f}, and a square adds {gain:.3f} to the R²"
        holds = gain < 0.05 and 0 < slope < 1
        sheet.check("Footnote 5", says, holds, f"{found}; we ask for less than 0.05.")
    reason = "The paper's third source, the Current Population Survey, is not at hand."
    sheet.lacks("Footnote 5", reason)


def show_long_tfp(panel: pd.DataFrame, paper_years: Span, p: Parameters, sheet: Sheet) -> None:
    rows, last = {}, paper_years[1]
    for first in paper_years[0], int(panel["year"][panel["wage"].notna()].min()):
        part = between(panel, first, last)
        tfp = regressions.measure_productivity(part, p)
        rows[f"{first}-{last}"] = [tfp.persistence, tfp.volatility, skewness(part, tfp, 1)["TFP"]]
    table = pd.DataFrame(rows, ["Persistence", "S.d. of the innovation", "Skewness of growth"]).T
    title = "The process of TFP, on the paper's years and on all earlier ones"
    sheet.table("tfp_from_1970", table.rename_axis("Years"), number="Footnote 31", title=title)
    short, long = table.iloc[0, :2], table.iloc[-1, :2]
    sheet.check(
        "Footnote 31",
        "Data from 1970 do not change the process of TFP.",
        ((long / short - 1).abs() < 0.1).all(),
        f"Persistence goes from {short.iloc[0]:.3f} to {long.iloc[0]:.3f}, and the innovation's "
        f"s.d. from {short.iloc[1]:.4f} to {long.iloc[1]:.4f}; we ask for changes under a tenth.",
    )


def show_later(
    panel: pd.DataFrame,
    state: SteadyState,
    paper_years: Span,
    permit_lead: int,
    declining: Decline,
    sheet: Sheet,
) -> None:
    """`state` is the steady state at the paper's parameters."""
    last, end = paper_years[1], int(panel["year"][panel["wage"].notna()].max())
    years = f"{last + 1}-{end}"
    _test_slope(panel, permit_lead, sheet)

    # An innovation of the first later year takes the growth of the year before as given.
    recent = between(panel, last - 1, end)
    tfp = regressions.measure_productivity(recent, state.parameters)
    seen = regressions.data_responses(recent, tfp, HORIZON, ("population",)).iloc[-1]
    model = average_response(state.distribution, HORIZON + 1).iloc[-1]
    scale = tfp.volatility / state.parameters.tfp_volatility
    sheet.since(
        "cities.half_life",
        years,
        f"Population {HORIZON} years after a one-s.d. innovation, in %",
        seen["response"],
        error=seen["error"],
        implied=scale * model["population"],
        bound="below",
        naive=("Adjustment at once", scale * state.parameters.elasticity * model["tfp"]),
        note="These years are too few to show a half-life, so we test whether population is at "
        "least as slow as the model at the paper's parameters.",
    )
    change = continued_decline(panel, state.policy, paper_years, declining)
    sheet.since(
        "cities.decline_model",
        years,
        f"The further log change in the same {len(change)} cities' relative population",
        change["data"].mean(),
        error=change["data"].sem(),
        implied=change["model"].mean(),
        naive=("The trend of the years before", change["trend"].mean()),
        note="The model is at the paper's parameters, and is fed measured TFP.",
    )


def _test_slope(panel: pd.DataFrame, permit_lead: int, sheet: Sheet) -> None:
    moving = sorted(panel["year"][panel["arrivals"].notna()].unique())
    years, measure = ", ".join(map(str, moving)), "The 2SLS slope"
    note = f"The IRS's county files at hand give {len(moving)} of these years. {breaks_in(moving)}"
    if len(moving) < 2:
        sheet.since("cities.slope_2sls", years, measure, withheld=TOO_FEW, note=note)
        return
    fit = regressions.migration_slope(panel, permit_lead)
    strength = fit.first_stage_f["net_rate"]
    sheet.since(
        "cities.slope_2sls",
        years,
        measure,
        fit.coefficients["net_rate"],
        error=fit.errors["net_rate"],
        naive=("Arrivals and departures share equally", 0.5),
        withheld=TOO_FEW if len(moving) < FEWEST_YEARS or strength < 10 else "",
        note=f"{note} The first stage's F is {strength:.1f}.",
    )
