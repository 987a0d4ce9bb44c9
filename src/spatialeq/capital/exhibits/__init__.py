"""The steps that draw the exhibits and score the published numbers."""
