"""Prices, rents, land and amenities of the United States."""
