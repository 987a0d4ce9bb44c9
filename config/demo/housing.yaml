housing:
  sample:
    last_training_year: 2009
    last_year: 2011
    irs_county_years: [2000, 2008, 2009, 2010, 2011]
    irs_state_years: [2008, 2009]
  paper_years: {last_training_year: 2009, last_year: 2011, window: [2000, 2009]}
  later_years_to: 2014
  calibration:
    window: [2000, 2009]
  other_windows: [[2008, 2011]]
  simulation: {states: [CA], years: 40}
  replications: 20
  long_years: 300
  sensitivity: {elasticities: [2], replications: 4}
  bootstrap: {batches: 1, draws: 8}
