"""The growth paper."""
