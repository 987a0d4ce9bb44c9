# A synthetic world of about 400 cells.
growth:
  cell_size: 6
  estimation:
    min_cells: 5
    gravity_pairs: 20000
  years: 200
  animation_frames: 5
  amenity_draws: 100
  sensitivity:
    taste_dispersion: [0.45, 0.6]
    congestion: null
    ladder_scale: null
    innovation_returns: null
    persistence: null
    trade_elasticity: null
