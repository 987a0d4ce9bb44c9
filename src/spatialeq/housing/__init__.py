"""The housing paper."""
