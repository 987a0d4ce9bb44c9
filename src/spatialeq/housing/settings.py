"""The keys of config/housing.yaml."""

from spatialeq.schema import Frozen


class Settings(Frozen):
    """Everything that the workflow reads under `housing:`."""
