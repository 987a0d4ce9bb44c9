"""Grids and panels of the world."""
