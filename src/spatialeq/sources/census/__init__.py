"""The Census Bureau's and the OMB's files."""
