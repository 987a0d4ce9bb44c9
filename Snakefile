# Four papers in dynamic spatial economics, from raw files to one report.
#
#   snakemake --cores all                                    the synthetic demo
#   snakemake --cores all --config data=public mirror=DIR    the real data
#   snakemake --cores all cities                             one paper's exhibits

from spatialeq import DECLARED
from spatialeq.storage import sha256
from spatialeq.workflow.config import load_config, without_places
from spatialeq.workflow.plan import Plan, needs, step_script
from spatialeq.project import CONFIG, PROJECT
from spatialeq.workflow.insides import ancestors, finish_rules, with_ancestors

settings = load_config(config)
plan = Plan(settings)


rule all:
    input:
        with_ancestors([plan.result("report.html")], workflow),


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
            with_ancestors(plan.products(paper), workflow),


include: "workflow/rules/report.smk"
include: "workflow/rules/baselines.smk"


finish_rules(workflow, plan.log)
