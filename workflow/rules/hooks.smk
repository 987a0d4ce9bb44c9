# What happens before the first job, and after the last. Downloads happen before it, on this host.

from spatialeq.workflow import hooks

hooks.follow_records(workflow)


onstart:
    hooks.before_jobs(workflow, plan, settings)


onerror:
    hooks.after_failure(workflow, plan, settings)


onsuccess:
    hooks.after_success(workflow, plan)
