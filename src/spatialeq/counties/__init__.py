"""Every county of the 48 states and DC: their baselines, and what aggregating them does."""
