"""The model's equations and solvers."""
