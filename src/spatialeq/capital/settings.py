"""The keys of config/capital.yaml."""

from spatialeq.schema import Frozen


class Settings(Frozen):
    """Everything that the workflow reads under `capital:`."""
