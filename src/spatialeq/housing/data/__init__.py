"""The panel of states, from the tidy tables."""
