"""Which raw files exist, what each must hold, and how to get it."""
