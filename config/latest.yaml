# Every sample extended to the newest years at hand: spatialeq run --data public --config latest
# The scorecard still compares with the papers, whose samples end earlier.
cities:
  sample:
    last_year: 2018 # BEA's counties; the IRS's end in 2014-15, just after a break in the series
capital:
  sample:
    last_year: 2021 # BEA's state accounts
