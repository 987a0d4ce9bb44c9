# Every US county: an optional target, which the default run leaves out. See docs/counties.md.
counties:
  year: 2010 # of the result, and of a baseline without --year; migration is from it to the next
  county: "26163" # Wayne, Michigan. One shock hits its state, and one its commuting zone
  productivity: -0.1 # the shocks' lasting log change
  periods: 40 # of five years
  hidden_under: 25 # returns: the listed pairs that the test of the imputation hides
