"""What the paper does with the estimated model, as plain functions."""
