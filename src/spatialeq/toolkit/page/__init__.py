"""A result as one HTML page, which needs no network and can be read without scripts."""
