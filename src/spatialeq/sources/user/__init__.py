"""The tables that users bring, in whatever way they were saved."""
