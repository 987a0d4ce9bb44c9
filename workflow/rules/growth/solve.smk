# The simulations and their exhibits.


rule growth_migration:
    input:
        **GROWTH_CALIBRATION,
    output:
        paths=plan.work("growth/migration.nc"),
        maps=plan.work("growth/maps.nc"),
        balanced=plan.work("growth/balanced.nc"),
    log:
        plan.log("growth_migration"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=2000, minutes=3),
    params:
        plan.step(
            "growth.steps.solve.migration",
            frictions=GROWTH["frictions"],
            years=GROWTH["years"],
            frames=GROWTH["animation_frames"],
        ),
    script:
        STEP


rule growth_estimated:
    input:
        **GROWTH_CALIBRATION,
        estimates=plan.work("growth/estimates.json"),
    output:
        paths=plan.work("growth/estimated.nc"),
    log:
        plan.log("growth_estimated"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=1600, minutes=3),
    params:
        plan.step(
            "growth.steps.solve.estimated", frictions=GROWTH["frictions"], years=GROWTH["years"]
        ),
    script:
        STEP


# Scenarios with the same trade costs share a job, which is named after the first of them.
rule growth_variants:
    input:
        **GROWTH_CALIBRATION,
    output:
        paths=plan.work("growth/variants/{group}.nc"),
    log:
        plan.log("growth_variants/{group}"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=2500, minutes=10),
    params:
        plan.step("growth.steps.solve.variants", years=GROWTH["years"]),
        scenarios=lambda wildcards: GROWTH_GROUPS[wildcards.group],
    script:
        STEP


rule growth_sensitivity:
    input:
        **GROWTH_CALIBRATION,
    output:
        paths=plan.work("growth/sensitivity/{parameter}.nc"),
    log:
        plan.log("growth_sensitivity/{parameter}"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=1600, minutes=3),
    params:
        plan.step("growth.steps.solve.sensitivity", years=GROWTH["years"]),
        values=lambda wildcards: GROWTH["sensitivity"][wildcards.parameter],
    script:
        STEP


rule growth_show_maps:
    input:
        world=GROWTH_CALIBRATION["world"],
        maps=plan.work("growth/maps.nc"),
    output:
        **plan.sheet(
            "growth/maps", figures=[f"figure_{n}" for n in (2, 3, 6, 7)], animations=["density"]
        ),
    log:
        plan.log("growth_show_maps"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=600, minutes=2),
    params:
        plan.step("growth.steps.exhibits.show_maps"),
    script:
        STEP


rule growth_show_migration:
    input:
        paths=plan.work("growth/migration.nc"),
        balanced=plan.work("growth/balanced.nc"),
        estimated=plan.work("growth/estimated.nc"),
    output:
        **plan.sheet(
            "growth/migration",
            figures=["figure_4", "figure_5", "figure_8"],
            tables=["table_3", "table_3_estimated", "balanced_path"],
        ),
    log:
        plan.log("growth_show_migration"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=500, minutes=1),
    params:
        plan.step("growth.steps.exhibits.show_migration", frictions=GROWTH["frictions"]),
    script:
        STEP


rule growth_show_robustness:
    input:
        paths=plan.work("growth/migration.nc"),
        variants=[plan.work(f"growth/variants/{group}.nc") for group in GROWTH_GROUPS],
        sweeps=[plan.work(f"growth/sensitivity/{name}.nc") for name in GROWTH["sensitivity"]],
    output:
        **plan.sheet(
            "growth/robustness",
            figures=[
                *(
                    f"figure_{number.lower()}"
                    for name, number in growth_settings.FIGURES.items()
                    if name in GROWTH["scenarios"]
                ),
                *["sensitivity"] * bool(GROWTH["sensitivity"]),
            ],
            tables=["table_a4"],
        ),
    log:
        plan.log("growth_show_robustness"),
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=500, minutes=1),
    params:
        plan.step(
            "growth.steps.robustness.show_robustness",
            labels={name: entry["label"] or name for name, entry in GROWTH["scenarios"].items()},
            parameters=GROWTH["parameters"],
        ),
    script:
        STEP
