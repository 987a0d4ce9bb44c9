# A baseline's record. Each paper that lists the baseline in its paper.toml has a rule for its part.

baseline_parts = lambda w: [
    plan.baseline(w.name, paper, w.year)
    for paper in settings["papers"]
    if w.name in DECLARED[paper].get("baselines", ())
]


use rule step as baseline with:
    input:
        parts=baseline_parts,
        behind=lambda wildcards: ancestors(baseline_parts(wildcards), workflow),
    output:
        record=plan.work("baselines/{name}/{year}/baseline.json"),
    wildcard_constraints:
        year=r"default|\d+",
    params:
        plan.step("workflow.baselines.join_parts", data=settings["data"]),
