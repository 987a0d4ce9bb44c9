# The exhibits of the one-sector model.


rule capital_evidence:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/evidence", figures=["coverage", "figure_1", "figure_2", "figure_s6_1"]
        ),
    log:
        plan.log("capital_evidence"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step("capital.exhibits.evidence.show_evidence"),
    script:
        STEP


rule capital_gravity:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet("capital/gravity", figures=["figure_s6_3", "figure_s6_4"], tables=["gravity"]),
    log:
        plan.log("capital_gravity"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step("capital.exhibits.evidence.show_gravity"),
    script:
        STEP


rule capital_convergence:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/convergence",
            figures=["figure_3", "figure_4", "figure_s6_6", "figure_s6_7"],
            tables=["table_s6_1"],
        ),
    log:
        plan.log("capital_convergence"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step(
            "capital.exhibits.convergence.show_convergence",
            parameters=capital["parameters"],
            trend_years=capital["trend_years"],
            step_years=capital["step_years"],
        ),
    script:
        STEP


rule capital_spectrum:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/spectrum",
            figures=["figure_5", "figure_7", "figure_s6_8", "figure_s6_10", "half_lives_by_year"],
        ),
        matrices=plan.result("capital/matrices.nc"),
    log:
        plan.log("capital_spectrum"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step(
            "capital.exhibits.spectral.show_spectrum",
            parameters=capital["parameters"],
            step_years=capital["step_years"],
        ),
    script:
        STEP


rule capital_sweeps:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet("capital/sweeps", figures=["figure_6", "half_life_ranges"]),
    log:
        plan.log("capital_sweeps"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step(
            "capital.exhibits.spectral.show_sweeps",
            parameters=capital["parameters"],
            ranges=capital["sweeps"],
            points=capital["sweep_points"],
        ),
    script:
        STEP


rule capital_shocks:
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
            ],
        ),
        local_shock=plan.work("capital/local_shock.parquet"),
    log:
        plan.log("capital_shocks"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step("capital.exhibits.shocks.show_shocks", parameters=capital["parameters"]),
    script:
        STEP


rule capital_fundamentals:
    input:
        panel=CAPITAL_PANEL,
    output:
        **plan.sheet(
            "capital/fundamentals",
            figures=["figure_10", "figure_11", "figure_s6_5", "figure_s6_16", "figure_s6_17"],
        ),
    log:
        plan.log("capital_fundamentals"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=400, minutes=2),
    params:
        plan.step(
            "capital.exhibits.fundamentals.show_fundamentals",
            parameters=capital["parameters"],
            step_years=capital["step_years"],
        ),
    script:
        STEP
