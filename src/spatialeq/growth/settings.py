"""The keys of config/growth.yaml."""

from spatialeq.schema import Frozen


class Settings(Frozen):
    """Everything that the workflow reads under `growth:`."""
