# Four papers in dynamic spatial economics, from raw files to one report.
#
#   snakemake --cores all                                    the synthetic demo
#   snakemake --cores all --config data=public mirror=DIR    the real data
#   snakemake --cores all cities                             one paper's exhibits

from functools import partial
from pathlib import Path

from spatialeq import DECLARED
from spatialeq.storage import sha256
from spatialeq.study.file import Study
from spatialeq.workflow.config import changed_settings, load_config, without_places
from spatialeq.workflow.plan import Plan, needs, step_script
from spatialeq.project import CONFIG, PROJECT
from spatialeq.workflow.private_api import ancestors, deployment_methods, finish_rules

settings = load_config(config)
plan = Plan(settings, conda="conda" in deployment_methods(workflow))
needs = partial(needs, overhead_mb=settings["job_overhead_mb"])
study = settings["study"] and Study(**settings["study"])


rule all:
    input:
        plan.work(f"{study.folder}/report") if study else plan.result("report.html"),


include: "workflow/rules/step.smk"
include: "workflow/rules/hooks.smk"
include: "workflow/rules/sources.smk"
include: "workflow/rules/ingest.smk"


if plan.synthetic:

    include: "workflow/rules/demo.smk"


for paper in settings["papers"]:

    include: f"workflow/rules/{paper}.smk"

    rule:
        name:
            paper
        input:
            plan.products(paper),


include: "workflow/rules/report.smk"
include: "workflow/rules/climate.smk"
include: "workflow/rules/baselines.smk"


if study:

    include: "workflow/rules/study.smk"


finish_rules(workflow, plan.log, first=plan.result("findings.html"))
