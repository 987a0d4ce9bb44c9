# Every sample extended to the newest years at hand: spatialeq run --data public --config latest
# The scorecard still compares with the papers, whose samples end earlier.
cities:
  sample:
    last_year: 2018 # BEA's counties; the IRS's end in 2014-15, just after a break in the series
    irs_years: null # all at hand, in the demo too
capital:
  sample:
    last_year: 2021 # BEA's state accounts
  estimation:
    window: [1990, 2020] # the IRS's state flows of 2020-21
    other_windows: [[2008, 2020]]
housing:
  sample:
    last_training_year: 2012 # Davis and Heathcote's land shares
    last_year: 2020 # the IRS's state flows of 2020-21
    irs_county_years: null
    irs_state_years: null
  calibration:
    window: [1990, 2012]
  other_windows: [[1990, 1999], [1995, 2010], [2008, 2014], [2015, 2020], [1990, 2020]]
