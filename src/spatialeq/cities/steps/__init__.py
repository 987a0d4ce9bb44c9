"""What the rules run: each step loads, calls the model, and saves or shows."""
