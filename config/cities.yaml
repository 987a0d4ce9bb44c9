# Davis, Fisher and Veracierto (2020). docs/cities.md explains each choice.
cities:
  sample:
    delineation: 2013 # OMB's metro areas of 2013 (381, Section 2) or 2009 (366, Appendix A)
    first_year: 1985
    last_year: 2013
    irs_years: null # the years of migration to use; null for all in the sample that are at hand
    excluded: ["35380"] # CBSA codes: New Orleans
    coverage: 0.99 # the share of a city's people whose counties a year's IRS files must have
  paper_years: [1985, 2013] # scored rows and verdicts always use these, whatever the sample is
  other_years:
    span: [1970, 2018] # of BEA's accounts: TFP from 1970, and the findings after the paper's years
    irs_years: null # of migration after the paper's years; null for all at hand
  states: # footnote 5: the years in which linearity is tested across states
    irs_years: [2008, 2009, 2010, 2011, 2012, 2013]
    acs_years: [2010, 2011, 2012, 2013]
  permit_lead: 0 # IRS year t/t+1 is instrumented by the permits of year t + this: -1, 0 or 1
  horizon: 9 # years of impulse responses
  decline:
    cities: 20
    since: 1998

  published:
    recruiting_cost: 13.5 # H
    attachment_spread: 48.5 # psi_2
    attachment_shift: 6.615 # psi_1
    personal_moves: 0.003 # Lambda/P; gives tau
    labour_share: 0.64 # alpha
    capital_share: 0.175 # gamma
    depreciation: 0.19 # delta
    discount: 0.96 # beta
    work_curvature: 3.7 # nu
    employment_rate: 0.62 # N/P; gives B
    tfp_persistence: 0.272 # as eq. 27 measures them; they give the rho and sigma of eq. 28
    tfp_volatility: 0.0129
    tfp_drift: -0.0017 # g
  targets: # the paper's inputs to its calibration
    moving_cost_ratio: -1.9 # Kennan and Walker (2011): mean cost of a move over the mean wage
    slope: 0.782
    slope_error: 0.046
    arrival_rate: 0.054
    capital_output: 0.755
    growth_sd: 0.1 # of ten-year population growth
    moves: 0.0447 # Appendix E: the share who leave their city,
    interstate_moves: 0.03 # and their state

  # The solver's nodes in population, ln s, its growth and its shock; the distribution's step, in
  # s.d. of the shock; and the share of people that it may leave above its top level.
  grid: # for the benchmark steady states
    {gaps: 128, levels: 16, growths: 7, shocks: 16, lattice_step: 1, tail: 1.0e-5, tolerance: 1.0e-6}
  search_grid: # for calibration, the other cases, city types and the bootstrap
    {gaps: 24, levels: 10, growths: 4, shocks: 12, lattice_step: 1.25, tail: 1.0e-3, tolerance: 1.0e-5}
  city_types:
    nodes: 5 # of the table of types, in the city effect
    checks: 5 # cities that are then solved outright
  bootstrap:
    batches: 4 # jobs
    draws: 25 # in each
    seed: 1985
