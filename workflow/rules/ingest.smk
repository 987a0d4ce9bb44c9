# One job for each tidy table. A paper's rule file declares the tables that it alone reads.


use rule step as ingest with:
    input:
        plan.raw_files,
    output:
        tidy=plan.work("tidy/{table}.parquet"),
        note=plan.work("tidy/{table}.quality.json"),
    resources:
        **needs(memory_mb=1200, minutes=1),
    params:
        plan.step("workflow.ingest.ingest"),
        recipe=plan.recipe,
        shelves=lambda wildcards: vars(plan.shelves),
