"""The keys of config/cities.yaml."""

from spatialeq.schema import Frozen


class Settings(Frozen):
    """Everything that the workflow reads under `cities:`."""
