"""Exhibits, the scorecard and the HTML report."""
