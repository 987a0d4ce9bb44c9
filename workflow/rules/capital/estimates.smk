# Our own estimate, the findings on both calibrations, and the choices that the paper leaves open.

CAPITAL_CHOICES = ["growth_window", "weights", "gap_timing", "migration_matrix", "tradable_share"]
CAPITAL_CHOICES += ["shock_dates", "resting_point"]


use rule step as capital_findings with:
    input:
        panel=CAPITAL_PANEL,
        state_flows=[irs_state(y) for y in CapitalEstimation(**capital["estimation"]).state_years],
        later_flows=list(map(irs_state, irs_state_years(2015, capital["later_years_to"]))),
    output:
        **plan.sheet("capital/findings", tables=["migration_elasticity"], findings=True),
    params:
        plan.step(
            "capital.steps.estimates.show_findings",
            parameters=capital["parameters"],
            estimation=capital["estimation"],
            trend_years=capital["trend_years"],
        ),


use rule step as capital_choice with:
    input:
        panel=CAPITAL_PANEL,
        census=plan.tidy("census/five_year_flows"),
    output:
        **plan.choices("capital", CAPITAL_CHOICES),
    params:
        plan.step(
            "capital.steps.estimates.show_choice",
            parameters=capital["parameters"],
            trend_years=capital["trend_years"],
        ),
