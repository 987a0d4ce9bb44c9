# Desmet, Nagy and Rossi-Hansberg (2018). docs/growth.md explains each part.
growth:
  parameters: # Table 1
    discount_factor: 0.965 # β
    congestion: 0.32 # λ: amenities fall with density
    taste_dispersion: 0.5 # Ω: one over the migration elasticity
    ladder_scale: 1.8 # ψ: log utility for a step of the Cantril ladder
    agglomeration: 0.06 # α
    trade_elasticity: 6.5 # θ
    labour_share: 0.8 # μ
    innovation_returns: 0.319 # γ₁
    persistence: 0.99246 # γ₂ = 1 − θα₂; the paper prints 0.993
    innovation_curvature: 125 # ξ
    innovation_cost: 0.15 # ν
    diffusion_decay: 0 # κ, for each kilometre; at 0 technology diffuses globally
    distance_exponent: 0.393 # Υ
    rail_cost: 0.1434
    no_rail_cost: 0.4302
    major_road_cost: 0.5636
    other_road_cost: 1.1272
    no_road_cost: 1.9726
    water_cost: 0.0779
    no_water_cost: 0.779 # the paper prints 0.0779
    diagonal_steps: false # true marches to eight neighbours instead of four
    diffusion_by_route: false # true decays local diffusion with least-cost distance
  accuracy:
    tolerance: 1.0e-4 # of log market access, in each cell and year
    compression: 3.0e-3 # relative error in the trade matrix; 0 keeps it dense
  cell_size: 1 # degrees; that of the grid of land
  data:
    income_cap: 51100 # dollars a head, as in the authors' data
    ladder: authors # or panel: the World Happiness Report's mean over ladder_years
    ladder_years: [2007, 2011]
  estimation:
    ladder_slope: 0.55 # of the ladder in log income (Deaton and Stone 2013)
    metro_agglomeration: 0.02 # ω: a metro area's productivity over N^ω instruments eq. 27
    min_cells: 20 # for a country to enter eq. 28
    distance_elasticity: -0.93 # that Υ is chosen to give (Head and Mayer 2014)
    # The regression of a public port of the authors' code, with that port's misplaced latitudes.
    # Chosen after others had missed. Or sizes (true distances), no_controls, incomes, fixed_effects.
    gravity: sizes_port_distance
    gravity_among: all # pairs of cells; or international, for those in different countries
    gravity_pairs: 1000000
    initial_growth: 0.02 # that ν is chosen to give
    seed: 2018
  years: 600
  lower_discount_factor: 0.9625 # footnote 32's β, for gains whose growth outruns the usual one
  frictions: [1, 0.875, 0.75, 0.5, 0.375, 0.25, 0.125, 0] # ϑ of Table 3
  animation_frames: 31
  amenity_draws: 5000 # of one cell a country, for Table A3
  # Rows of Table A4, each solved as stated and with free migration. Null drops one.
  scenarios:
    omega:
      label: Higher Ω (0.6)
      parameters: { taste_dispersion: 0.6 }
    alpha:
      label: Higher α (0.072)
      parameters: { agglomeration: 0.072 }
    lambda:
      label: Lower λ (0.256)
      parameters: { congestion: 0.256 }
    diffusion:
      label: Lower γ₂ (0.991)
      parameters: { persistence: 0.991 }
      hold_initial_growth: true
    diffusion_direct:
      label: Lower γ₂, with η unchanged (footnote 31)
      parameters: { persistence: 0.991 }
    local:
      label: Local diffusion
      discount_lower: true # footnote 32. Chosen after the usual β had missed
      parameters: { diffusion_decay: 0.0015 }
      hold_initial_growth: true
    trade20:
      label: Trade costs 20% higher
      parameters: { distance_exponent: 0.4716 }
    trade40:
      label: Trade costs 40% higher
      parameters: { distance_exponent: 0.5502 }
  # Values at which the model is recalibrated, one parameter at a time. Null drops one.
  sensitivity:
    taste_dispersion: [0.4, 0.45, 0.6, 0.7]
    congestion: [0.24, 0.28, 0.36, 0.4]
    ladder_scale: [1.0, 1.4, 2.0, 2.2]
    innovation_returns: [0.2, 0.26, 0.35, 0.38]
    persistence: [0.988, 0.99, 0.993, 0.994]
    trade_elasticity: [4.6, 5.5, 7.4, 8.3]
