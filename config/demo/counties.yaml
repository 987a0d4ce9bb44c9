counties:
  county: "26001"
  hidden_under: 2500
