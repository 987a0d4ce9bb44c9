# In force in every run: Snakemake finds it as profiles/default, and `spatialeq run` names it.
max-checksum-file-size: 100GB # A file that was only touched is unchanged, whatever its size.
rerun-incomplete: true # Resume after a kill.
scheduler: greedy # Starting a solver for each choice costs more than most jobs do.
