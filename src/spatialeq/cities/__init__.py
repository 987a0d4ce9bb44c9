"""The cities paper."""
