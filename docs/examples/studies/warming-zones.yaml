model: capital
baseline: us-zones
scenarios:
  2 °C: warming-2.csv
  3 °C: warming-3.csv
  4 °C: warming-4.csv
hold: [nothing, migration]
