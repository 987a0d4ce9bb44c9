# In force in every run: Snakemake finds it as profiles/default, and `spatialeq run` names it.
rerun-incomplete: true # Resume after a kill.
scheduler: greedy # Starting a solver for each choice costs more than most jobs do.
