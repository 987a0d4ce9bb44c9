"""The equilibrium, its balanced path and its responses to shocks."""
