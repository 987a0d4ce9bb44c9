capital:
  sample:
    irs_county_years: [2000]
    pattern_year: null
    acs_years: [2010]
  estimation: { window: [2008, 2014], other_windows: [] }
  later_years_to: 2014
  step_years: 10
  sweep_points: 3
  steady_state_starts: 2
  variations:
    - { name: baseline, label: "Baseline: 49 states, one sector" }
    - { name: agglomeration, label: "Agglomeration of 0.05 in productivity (S.4.2)", agglomeration_productivity: 0.05 }
    - { name: deficits, label: "Observed trade deficits (S.4.6)", deficits: true }
    - { name: housing, label: "Housing, 25% of spending (S.4.7)", housing_share: 0.25 }
    - { name: portfolios, label: "Half of capital owned elsewhere (S.4.8)", home_ownership_share: 0.5 }
    - { name: sectors, label: "Sectors, capital fixed in each (S.4.4)", economy: sectors }
    - { name: input_output, label: "Input-output linkages (S.4.5)", economy: input_output, figure: true }
