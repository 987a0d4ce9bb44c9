"""The figures and tables, and the steps that make them."""
