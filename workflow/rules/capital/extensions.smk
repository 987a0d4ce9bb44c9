# The variations in the config. Those with sectors are large, and get a job each.

capital_by_state = [v for v in capital["variations"] if v["economy"] == "states"]
capital_by_sector = {v["name"]: v for v in capital["variations"] if v["economy"] != "states"}
CAPITAL_ECONOMIES = {
    "sectors": ["ruv_migration", "ruv_workers", "ruv_trade"],
    "input_output": ["ruv_migration", "ruv_workers", "cdp_trade", "cdp_technology"],
}
capital_sector_tables = {
    name: [plan.tidy(f"trade/{table}") for table in CAPITAL_ECONOMIES[variation["economy"]]]
    for name, variation in capital_by_sector.items()
}
capital_spectra = [plan.work("capital/state_variations.parquet")] if capital_by_state else []
capital_spectra += [plan.work(f"capital/sector_variations/{n}.parquet") for n in capital_by_sector]
capital_figures = ["extensions", "figure_9"] if "sectors" in capital_by_sector else ["extensions"]
capital_figures += [f"half_lives_{v['name']}" for v in capital["variations"] if v["figure"]]


use rule step as capital_state_variations with:
    input:
        panel=CAPITAL_PANEL,
    output:
        spectra=plan.work("capital/state_variations.parquet"),
    params:
        plan.step(
            "capital.steps.variations.solve_state_variations",
            parameters=capital["parameters"],
            variations=capital_by_state,
            starts=capital["steady_state_starts"],
            seed=capital["seed"],
        ),


use rule step as capital_sector_variation with:
    input:
        tables=lambda wildcards: capital_sector_tables[wildcards.name],
        panel=CAPITAL_PANEL,
    output:
        spectra=plan.work("capital/sector_variations/{name}.parquet"),
    resources:
        **needs(memory_mb=1500, minutes=3),
    params:
        plan.step(
            "capital.steps.variations.solve_sector_variation", parameters=capital["parameters"]
        ),
        variation=lambda wildcards: capital_by_sector[wildcards.name],


use rule step as capital_variations with:
    input:
        spectra=capital_spectra,
    output:
        **plan.sheet(
            "capital/variations", figures=capital_figures, tables=["extensions", "uniqueness"]
        ),
    params:
        plan.step("capital.steps.variations.show_variations", variations=capital["variations"]),
