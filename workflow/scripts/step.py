"""The script of every rule: it runs the function that the rule's params name."""

from spatialeq.workflow.runner import run_job

if __name__ == "__main__":
    run_job(snakemake)  # noqa: F821 - Snakemake defines it
