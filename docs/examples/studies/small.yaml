model: capital
baseline: {trade: ../capital/trade.csv, migration: ../capital/migration.csv}
scenarios:
  park: park.csv
  both: [park.csv, ../capital/scenario.csv]
parameters:
  trade_elasticity: [4, 8]
hold: [nothing, migration]
