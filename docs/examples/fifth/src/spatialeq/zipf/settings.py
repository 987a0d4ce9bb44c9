"""The keys of config/zipf.yaml."""

from spatialeq.schema import Frozen


class Settings(Frozen):
    year: int
