# A baseline's record. Each paper that lists the baseline in its paper.toml has a rule for its part.

papers_parts = lambda w: [
    plan.baseline(w.name, paper, w.year)
    for paper in settings["papers"]
    if w.name in DECLARED[paper].get("baselines", ())
]
climate_part = lambda w: [plan.baseline(w.name, "climate", w.year)] * (w.name in WITH_CLIMATE)
baseline_parts = lambda w: climate_part(w) + papers_parts(w)


use rule step as baseline with:
    input:
        parts=baseline_parts,
        behind=lambda wildcards: ancestors(baseline_parts(wildcards), workflow),
    output:
        record=plan.work("baselines/{name}/{year}/baseline.json"),
    wildcard_constraints:
        year=r"default|\d+(-\d+)?",
    params:
        plan.step("workflow.baselines.join_parts", data=settings["data"]),
