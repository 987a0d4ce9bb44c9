# The exhibits of the one-sector model.

CAPITAL_REPORTED = {"productivity": ["s6_11"], "amenity": ["s6_12", "s6_13"]}


use rule step as capital_evidence with:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/evidence", figures=["coverage", "figure_1", "figure_2", "figure_s6_1"]
        ),
    params:
        plan.step("capital.steps.exhibits.show_evidence"),


use rule step as capital_gravity with:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet("capital/gravity", figures=["figure_s6_3", "figure_s6_4"], tables=["gravity"]),
    params:
        plan.step("capital.steps.exhibits.show_gravity"),


use rule step as capital_convergence with:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/convergence",
            figures=["figure_3", "figure_4", "figure_s6_6", "figure_s6_7"],
            tables=["table_s6_1"],
        ),
    params:
        plan.step(
            "capital.steps.exhibits.show_convergence",
            parameters=capital["parameters"],
            trend_years=capital["trend_years"],
            step_years=capital["step_years"],
        ),


use rule step as capital_spectrum with:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/spectrum",
            figures=["figure_5", "figure_7", "figure_s6_8", "figure_s6_10", "half_lives_by_year"],
        ),
        matrices=plan.result("capital/matrices.nc"),
    params:
        plan.step(
            "capital.steps.exhibits.show_spectrum",
            parameters=capital["parameters"],
            step_years=capital["step_years"],
        ),


use rule step as capital_sweeps with:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet("capital/sweeps", figures=["figure_6", "half_life_ranges"]),
    params:
        plan.step(
            "capital.steps.exhibits.show_sweeps",
            parameters=capital["parameters"],
            ranges=capital["sweeps"],
            points=capital["sweep_points"],
        ),


use rule step as capital_shocks with:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/shocks",
            figures=[
                "figure_8",
                "michigan_population",
                "figure_s6_11",
                "figure_s6_12",
                "figure_s6_13",
                *(
                    f"figure_{number}_reported"
                    for kind in capital["reported_shocks"]
                    for number in CAPITAL_REPORTED[kind]
                ),
            ],
            tables=["welfare_split"],
        ),
        local_shock=plan.work("capital/local_shock.parquet"),
    params:
        plan.step(
            "capital.steps.exhibits.show_shocks",
            parameters=capital["parameters"],
            reported=capital["reported_shocks"],
        ),


use rule step as capital_fundamentals with:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/fundamentals",
            figures=["figure_10", "figure_11", "figure_s6_5", "figure_s6_16", "figure_s6_17"],
        ),
    params:
        plan.step(
            "capital.steps.exhibits.show_fundamentals",
            parameters=capital["parameters"],
            step_years=capital["step_years"],
        ),
