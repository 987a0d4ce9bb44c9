# Four papers in dynamic spatial economics, from raw files to one report.
#
#   snakemake --cores all                                    the synthetic demo
#   snakemake --cores all --config data=public mirror=DIR    the real data
#   snakemake --cores all cities                             one paper's exhibits


from spatialeq.workflow.config import load_config
from spatialeq.workflow.plan import Plan, needs
from spatialeq.workflow.project import PROJECT

settings = load_config(config)
plan = Plan(settings)
ENV = str(PROJECT / "environment.yml")
STEP = str(PROJECT / "workflow" / "scripts" / "step.py")


include: "workflow/rules/sources.smk"
include: "workflow/rules/demo.smk" if plan.synthetic else "workflow/rules/retrieve.smk"
include: "workflow/rules/ingest.smk"


for paper in settings["papers"]:

    include: f"workflow/rules/{paper}.smk"

    rule:
        name:
            paper
        input:
            plan.sheets.get(paper, []),
