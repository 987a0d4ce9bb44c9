"""The model at thousands of locations, where forming P would take many minutes."""
