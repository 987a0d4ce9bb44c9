# spatialeq run --profile slurm [-- --default-resources slurm_partition=NAME slurm_account=NAME]
executor: slurm
jobs: 20
cores: 2 # The most that one job or group asks for. Raise it on larger nodes.
local-cores: 2 # Downloads, on the submitting host.
retries: 2 # The n-th attempt gets n times the memory and the time.
latency-wait: 60
config:
  - job_overhead_mb=500 # The plugin runs two Snakemake processes, of 420 MB in all, beside each job.
group-components: # Small jobs that go to the queue as one, though none waits for another.
  - demo_0=20
  - ingest_0=50
  - cities_0=20
  - cities_1=20
  - capital_0=20
  - capital_1=20
  - growth_0=20
  - growth_1=20
  - housing_0=20
  - housing_1=20
