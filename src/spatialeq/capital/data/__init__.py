"""The panel of US states and the region-sector economies, from tidy tables."""
