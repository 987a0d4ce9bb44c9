# The simulations and their exhibits.


use rule step as growth_migration with:
    input:
        calibrated=GROWTH_CALIBRATED,
    output:
        paths=plan.work("growth/migration.nc"),
        maps=plan.work("growth/maps.nc"),
        balanced=plan.work("growth/balanced.nc"),
    resources:
        **needs(memory_mb=2000, minutes=3),
    params:
        plan.step(
            "growth.steps.solve.migration",
            frictions=GROWTH["frictions"],
            years=GROWTH["years"],
            frames=GROWTH["animation_frames"],
        ),


use rule step as growth_estimated with:
    input:
        calibrated=GROWTH_CALIBRATED,
        estimates=plan.work("growth/estimates.json"),
    output:
        paths=plan.work("growth/estimated.nc"),
        maps=plan.work("growth/estimated_maps.nc"),
    resources:
        **needs(memory_mb=1600, minutes=3),
    params:
        plan.step(
            "growth.steps.solve.estimated", frictions=GROWTH["frictions"], years=GROWTH["years"]
        ),


# Scenarios with the same trade costs share a job, which is named after the first of them.
use rule step as growth_variants with:
    input:
        calibrated=GROWTH_CALIBRATED,
    output:
        paths=plan.work("growth/variants/{group}.nc"),
    resources:
        **needs(memory_mb=2500, minutes=10),
    params:
        plan.step("growth.steps.solve.variants", years=GROWTH["years"]),
        scenarios=lambda wildcards: GROWTH_GROUPS[wildcards.group],


use rule step as growth_sensitivity with:
    input:
        calibrated=GROWTH_CALIBRATED,
    output:
        paths=plan.work("growth/sensitivity/{parameter}.nc"),
    resources:
        **needs(memory_mb=1600, minutes=3),
    params:
        plan.step("growth.steps.solve.sensitivity", years=GROWTH["years"]),
        values=lambda wildcards: GROWTH["sensitivity"][wildcards.parameter],


use rule step as growth_show_maps with:
    input:
        world=GROWTH_CALIBRATION["world"],
        maps=plan.work("growth/maps.nc"),
        estimated=plan.work("growth/estimated_maps.nc"),
    output:
        **plan.sheet(
            "growth/maps",
            figures=[f"figure_{n}" for n in (2, 3, "3_estimated", "5a", 6, 7, "7_estimated")],
            tables=["movers"],
            animations=["density"],
        ),
    params:
        plan.step(
            "growth.steps.exhibits.show_maps",
            trade_elasticity=GROWTH["parameters"]["trade_elasticity"],
        ),


use rule step as growth_show_migration with:
    input:
        paths=plan.work("growth/migration.nc"),
        balanced=plan.work("growth/balanced.nc"),
        estimated=plan.work("growth/estimated.nc"),
    output:
        **plan.sheet(
            "growth/migration",
            figures=[f"figure_{n}{whose}" for n in (4, 5, 8) for whose in ("", "_estimated")],
            tables=["table_3", "table_3_estimated", "table_3_lower_discount", "balanced_path"],
            findings=True,
        ),
    params:
        plan.step(
            "growth.steps.exhibits.show_migration",
            frictions=GROWTH["frictions"],
            lower_discount_factor=GROWTH["lower_discount_factor"],
        ),


use rule step as growth_show_robustness with:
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
    params:
        plan.step(
            "growth.steps.exhibits.show_robustness",
            labels={name: entry["label"] or name for name, entry in GROWTH["scenarios"].items()},
            parameters=GROWTH["parameters"],
            discounts={
                name: GROWTH["lower_discount_factor"]
                for name, entry in GROWTH["scenarios"].items()
                if entry["discount_lower"]
            },
        ),
