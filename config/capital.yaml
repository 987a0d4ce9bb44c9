# Kleinman, Liu and Redding (2021). docs/capital.md explains the model and the data.
capital:
  parameters: # Section 5.2
    period_years: 5
    annual_discount_factor: 0.95 # β = 0.95⁵
    annual_depreciation: 0.05 # δ = 1 − 0.95⁵
    trade_elasticity: 5 # θ
    migration_elasticity: 0.3333333333333333 # β/ρ, as ρ = 3β
    intertemporal_elasticity: 1 # ψ
    labour_share: 0.65 # μ
    tradable_share: 0.36 # γ, not in the paper: goods in US consumption in 2000 (NIPA table 2.3.5)

  sample:
    first_year: 1965 # of the exhibits by year
    last_year: 2015 # of the exhibits, up to 2021. Scored rows and verdicts always end in 2015
    # Each year's migration comes from one source; the other years are filled in.
    irs_county_years:
      [1990, 1991, 1993, 1994, 1995, 1996, 1997, 1998, 1999, 2000, 2001, 2002, 2003, 2004, 2005, 2006, 2007]
    pattern_year: 2008 # its state file shows where the moves go that county files omit; or null
    irs_state_years: []
    acs_years: [2008, 2009, 2010, 2011, 2012, 2013, 2014, 2015, 2016, 2017, 2018, 2019]

  estimation: # the years of IRS flows behind our migration elasticity
    window: [1990, 2010] # up to the IRS's change of method
    other_windows: [[1990, 1999], [2000, 2010], [1990, 2014]]

  later_years_to: 2022 # the last year of IRS flows on which the elasticity is estimated again

  # Michigan's and Arizona's shocks in S.6.6.4. Figures S.6.11-13 are drawn at these and at ours.
  reported_shocks: { productivity: -0.15, amenity: 0.34 }

  trend_years: 5 # the years of growth from which eq. 25 predicts: one period. S.6.5.2 says 1
  step_years: 1 # between the years for which the model is solved or inverted

  sweep_points: 10
  sweeps: # Figure 6: each parameter's range
    intertemporal_elasticity: [0.2, 2]
    migration_elasticity: [0.1, 1]
    annual_discount_factor: [0.89, 0.98]
    labour_share: [0.45, 0.9]
    trade_elasticity: [1, 10]
    tradable_share: [0.1, 1]

  steady_state_starts: 20 # random starts in the search for a second steady state
  seed: 2021

  # The rows of the table of extensions. docs/capital-extensions.md lists the keys, which combine.
  # The supplement gives no values for its extensions: these are illustrative.
  variations:
    - { name: baseline, label: "Baseline: 49 states, one sector" }
    - { name: measured, label: "μ and γ measured from the state accounts", measured_shares: true }
    - { name: ricardian, label: "Ricardian, Fréchet shape 8.28 (S.3.1)", frechet_shape: 8.28 }
    - { name: monopolistic, label: "Monopolistic competition, σ = 6 (S.3.2)", variety_substitution: 6 }
    - { name: at_rest, label: "Baseline, moved to its steady state", from_steady_state: true }
    - { name: trade_costs, label: "The same, trade costs 0.1 lower in logs (S.4.1)", trade_cost_change: -0.1 }
    - { name: moving_costs, label: "The same, migration costs 1 lower in logs (S.4.1)", migration_cost_change: -1 }
    - { name: agglomeration, label: "Agglomeration of 0.05 in productivity (S.4.2)", agglomeration_productivity: 0.05 }
    - { name: congestion, label: "Congestion of 0.2 in amenities (S.4.2)", agglomeration_amenity: -0.2 }
    - { name: deficits, label: "Observed trade deficits (S.4.6)", deficits: true }
    - { name: housing, label: "Housing, 25% of spending (S.4.7)", housing_share: 0.25 }
    - { name: portfolios, label: "Half of capital owned elsewhere (S.4.8)", home_ownership_share: 0.5 }
    - { name: participation, label: "Non-employment: exit 0.1, entry 0.35 (S.4.9)", participation: [0.1, 0.35] }
    - { name: sectors, label: "Sectors, capital fixed in each (S.4.4)", economy: sectors }
    - { name: regional, label: "Sectors, capital free within regions (S.4.3)", economy: sectors, regional_capital: true }
    - { name: employed, label: "Sectors, without non-employment", economy: sectors, non_employment: false }
    - { name: surveyed, label: "Sectors, the survey's moves between states", economy: sectors, surveyed_migration: true }
    - { name: annual, label: "Sectors, periods of one year", economy: sectors, parameters: { period_years: 1, migration_elasticity: 0.074 } } # the same β/ρ over 1 − β
    - { name: input_output, label: "Input-output linkages (S.4.5)", economy: input_output, figure: true }
    - { name: unlinked, label: "Input-output data, linkages off", economy: input_output, linkages: false }
    - { name: by_sector, label: "Linkages, θ by sector and μ by region", economy: input_output, sector_parameters: true }
