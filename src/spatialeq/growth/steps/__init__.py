"""The workflow's steps: each loads, calls the model and saves."""
