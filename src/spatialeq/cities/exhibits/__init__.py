"""Figures, tables and scores. They draw and report what the other rooms compute."""
