# Cun and Pesaran (2022). docs/housing.md explains each choice.
housing:
  sample:
    first_year: 1976
    last_training_year: 1999
    last_year: 2014 # of the out-of-sample simulation
    irs_county_years: null # null for those at hand up to 2010
    irs_state_years: null # null for 2008 to last_year; a state file wins over a county file
  # Scored rows and verdicts always use these years, whatever the sample and the window are.
  paper_years: {first_year: 1976, last_training_year: 1999, last_year: 2014, window: [1990, 1999]}
  later_years_to: 2022 # the findings are tested again after the paper's years, up to this one
  land_vintage: 2016 # of Davis and Heathcote's land shares; or 2013. Chosen after 2013 had missed
  calibration:
    window: [1990, 1999] # the years of flows in eq. 63
    income_lead: 0 # the IRS's file t/t+1 is paired with the incomes and rents of t + this: -1, 0 or 1
    # Construction over the stock where the data imply a negative supply of land; null stops there.
    construction_floor: 0.001
    published: # Tables A2 and A4; those of each state are in housing-states.csv
      housing_share: 0.24 # eta. These five are also given to the estimated calibration
      discount: 0.98 # beta
      depreciation: 0.02 # delta
      labour_share: 0.67 # v_l
      agglomeration: 0.06 # v_phi
      migration_elasticity: 0.812 # 1/sigma
      cost_trend: 0.004 # g_alpha/sigma
      population_growth: 0.01 # g_l
      productivity_growth: 0.02 # g_a
      factor_rho: 0.92
      factor_sigma: 0.03
  other_windows: [[1990, 1994], [1995, 1999], [1995, 2010], [2000, 2010], [2008, 2014], [2011, 2014], [1990, 2010], [1990, 2014]]
  urban_years: [1978, 1992] # the censuses of urban land that put land supplies in acres
  counterfactual_land: 0.1 # California's extra new land each year, as a share. Scored rows keep the paper's 0.1

  simulation:
    states: [CA, TX, FL] # to shock; the first also gets response times, sensitivity and bands
    productivity_shock: 0.01 # log points
    land_shock: 0.1
    years: 100
    seed: 2022
  replications: 1000
  long_years: 1000 # of the simulations without random shocks: response times, a permanent gain
  sensitivity:
    elasticities: [0.6, 1.8, 2]
    depreciations: [0.01]
    replications: 100
  bootstrap:
    batches: 2 # jobs
    draws: 100 # in each

  reported: # The paper's estimate and standard error, shown beside ours in Tables A2 and A3.
    migration_elasticity: [0.812, 0.0511]
    cost_trend: [0.004, 0.0004]
    sigma: [1.2315, 0.0776]
    cost_growth: [0.005, 0.0006]
    distance: [2.746, 0.135]
    distance_squared: [-0.7737, 0.0502]
    adjacent: [-1.4886, 0.0716]
    both_coastal: [-0.3191, 0.0408]
    unlike_cover: [0.5003, 0.0787]
    unlike_water: [1.3282, 0.1129]
    unlike_temperature: [-0.4636, 0.0224]
    cooling: [0.0811, 0.0722]
    heating: [0.041, 0.0343]
    coastal: [-0.0421, 0.0499]
    log_land: [0.6228, 0.0297]
    forest: [0.3021, 0.5371]
    farmland: [-0.0196, 0.4115]
    urban: [-0.2879, 0.4471]
    water: [0.1051, 0.2735]
    urban_density: [-0.1256, 0.0753]
    density: [0.5776, 0.0565]
