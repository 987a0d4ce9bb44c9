"""What governments do: the equilibrium with tariffs and deficits, and transfers."""
