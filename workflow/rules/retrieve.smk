# A raw file that is neither the user's nor in the mirror is downloaded, on the submitting host.

from spatialeq.workflow import registry


rule download:
    output:
        target=plan.fetched("{file}"),
    log:
        plan.log("download/{file}"),
    localrule: True
    conda:
        ENV
    threads: 1
    resources:
        **needs(memory_mb=700, minutes=10),
    params:
        plan.step("workflow.download.download"),
        # It takes `output` so that a changed address does not count as a reason to run again.
        addresses=lambda wildcards, output: registry.source(wildcards.file).addresses(
            settings["download"]
        ),
    script:
        STEP
