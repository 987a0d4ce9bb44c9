"""What the rules call: each step loads, calls a function, and saves."""
