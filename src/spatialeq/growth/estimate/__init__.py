"""Estimators and calibration."""
