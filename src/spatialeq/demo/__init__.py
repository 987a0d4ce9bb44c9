"""A small, seeded, synthetic world, written in the agencies' raw layouts."""
