model: capital
baseline: {name: us-states, year: 2010}
scenarios:
  subsidy: subsidy.csv
parameters:
  migration_elasticity: [0.2, 0.35, 0.5]
hold: [nothing, migration]
