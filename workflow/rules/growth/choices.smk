# What the choices that the paper leaves open do to its numbers.

GROWTH_CHOSEN = {k: v for k, v in GROWTH["scenarios"].items() if k in ("local", "diffusion")}


use rule step as growth_estimate_choices with:
    input:
        calibrated=GROWTH_CALIBRATED,
        accounts=plan.tidy("dnrh/accounts"),
        happiness=plan.tidy("world/happiness"),
    output:
        **plan.sheet("growth/estimate_choices"),
    resources:
        **needs(memory_mb=1200, minutes=1),
    params:
        plan.step(
            "growth.steps.choices.vary_estimates",
            agglomeration=GROWTH["estimation"]["metro_agglomeration"],
        ),


use rule step as growth_choice with:
    input:
        calibrated=GROWTH_CALIBRATED,
        paths=[
            plan.work("growth/migration.nc"),
            *(plan.work(f"growth/variants/{group}.nc") for group in GROWTH_GROUPS),
        ],
    output:
        **plan.choices("growth", ["cap", *GROWTH_CHOSEN]),
    resources:
        **needs(memory_mb=2000, minutes=4),
    params:
        plan.step(
            "growth.steps.choices.vary_simulations",
            scenarios=GROWTH_CHOSEN,
            lower_discount_factor=GROWTH["lower_discount_factor"],
        ),


use rule step as growth_true_distances with:
    input:
        calibrated=GROWTH_CALIBRATED,
        paths=plan.work("growth/migration.nc"),
    output:
        **plan.sheet("growth/true_distances", tables=["true_distances"]),
    resources:
        **needs(memory_mb=2000, minutes=4),
    params:
        plan.step("growth.steps.choices.vary_gravity", settings=GROWTH["estimation"]),
