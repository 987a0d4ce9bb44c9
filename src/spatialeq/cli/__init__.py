"""The `spatialeq` command."""
