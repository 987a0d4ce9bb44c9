use rule step as zipf_slope with:
    input:
        accounts=plan.tidy("bea/SAINC1"),
    output:
        **plan.sheet("zipf/slope", tables=["sizes"]),
    params:
        plan.step("zipf.steps.show_slope", year=settings["zipf"]["year"]),
