# What happens before the first job, and after the last.

from spatialeq.workflow import guards, registry


onstart:
    guards.claim_folder()
    guards.refuse_unobtainable(workflow.dag, settings["download"], plan.data / "raw")


onerror:
    if missing := guards.wanted_downloads(workflow.dag):
        logger.error(registry.missing_message(missing, str(plan.data / "raw")))


onsuccess:
    if "report" in {job.rule.name for job in workflow.dag.jobs}:
        logger.info(f"The report is {Path(plan.result('report.html')).resolve()}")
