# Every sample extended to the newest years at hand: spatialeq run --data public --config latest
# The exhibits follow these samples. Scored rows and verdicts keep to the papers' own years.
cities:
  sample:
    last_year: 2018 # BEA's counties; the IRS's have 2014-15 and 2017-18 after the paper's years
    irs_years: null # all at hand, in the demo too
capital:
  sample:
    last_year: 2021 # BEA's state accounts
  estimation:
    window: [1990, 2022] # the IRS's state flows of 2022-23
    other_windows: [[2008, 2022]]
housing:
  sample:
    last_training_year: 2012
    last_year: 2022 # the IRS's state flows of 2022-23, and HUD's rents
    irs_county_years: null
    irs_state_years: null
  calibration:
    window: [1990, 2012]
  other_windows: [[1990, 1999], [1995, 2010], [2008, 2014], [2015, 2022], [1990, 2022]]
