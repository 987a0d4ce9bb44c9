# Trade policy: an optional target, which the default run leaves out. See docs/trade.md.
trade:
  exporter: China # whose productivity rises until US imports from it meet their targets
  build_up_years: 7 # over which it rises
  tariff: 0.25 # the rate that the US puts on Canadian goods, and Canada in return
