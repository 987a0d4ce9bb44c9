# A user's study: a check of its scenarios, its runs in batches, and one report.

import re
from types import SimpleNamespace

from spatialeq.workflow.fingerprint import code_hash

# The study is a wildcard, so that each one in a work folder has its own records and logs.
STUDY = "studies/{study_name}"
study_inputs = {"files": study.files()}
if "name" in study.baseline:
    study_inputs["built"] = plan.work(study.built)
    study_inputs["parts"] = baseline_parts(
        SimpleNamespace(name=study.baseline["name"], year=study.years)
    )
study_tables = lambda runs: sorted({x for run in runs for x in study.scenarios[run.scenario]})
study_batches = study.batches()


wildcard_constraints:
    study_name=re.escape(Path(study.folder).name),


use rule step as study_check with:
    input:
        **study_inputs,
        scenarios=study_tables(study.runs()),
    output:
        checked=plan.work(f"{STUDY}/checked.json"),
    resources:
        **needs(memory_mb=3000, minutes=5),
    params:
        plan.step("study.steps.check_scenarios", study=settings["study"]),


use rule step as study_batch with:
    input:
        **study_inputs,
        checked=plan.work(f"{STUDY}/checked.json"),
        scenarios=lambda wildcards: study_tables(study_batches[int(wildcards.batch)]),
    output:
        manifest=plan.work(STUDY + "/batches/{batch}.json"),
    resources:
        **needs(memory_mb=3000, minutes=60),
    params:
        plan.step(
            "study.steps.run_batch",
            study=settings["study"],
            model_code=code_hash("toolkit.run.solve")
            + (
                sha256(Path(study.model))
                if study.model.endswith(".py")
                else code_hash(f"{study.model}.spec.SPEC")
            ),
        ),


use rule step as study_report with:
    input:
        **study_inputs,
        manifests=[plan.work(f"{STUDY}/batches/{k}.json") for k in range(len(study_batches))],
    output:
        folder=directory(plan.work(f"{STUDY}/report")),
    resources:
        **needs(memory_mb=1500, minutes=5),
    params:
        plan.step("study.steps.report", study=settings["study"]),
