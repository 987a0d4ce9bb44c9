cities:
  sample:
    irs_years: [2008, 2009, 2010, 2011]
  other_years: {irs_years: [2014]}
  states: {irs_years: [2008, 2009, 2010], acs_years: []}
  grid:
    {gaps: 32, levels: 12, growths: 5, shocks: 12, lattice_step: 1.25, tail: 1.0e-3, tolerance: 1.0e-5}
  search_grid:
    {gaps: 14, levels: 8, growths: 3, shocks: 12, lattice_step: 1.3, tail: 1.0e-2, tolerance: 1.0e-4}
  city_types: {nodes: 3, checks: 2}
  bootstrap: {batches: 1, draws: 5}
