"""Estimators that the papers share."""
