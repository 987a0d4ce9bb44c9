"""The capital paper."""
