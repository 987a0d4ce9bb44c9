trade:
  exporter: Northland
