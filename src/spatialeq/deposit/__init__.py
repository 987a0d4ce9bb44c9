"""The replication package that a journal asks for."""
