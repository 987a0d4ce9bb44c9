# What every rule inherits. A rule then shows only its inputs, its outputs and its step, and its
# threads or resources where it needs more. Its log is logs/<data>/<rule>[/<wildcards>].log.


rule step:
    conda:
        str(PROJECT / "environment.yml")
    threads: 1
    resources:
        **needs(memory_mb=600, minutes=2),
    script:
        step_script()
