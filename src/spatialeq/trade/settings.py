"""The keys of config/trade.yaml."""

from pydantic import Field

from spatialeq.schema import Frozen


class Settings(Frozen):
    exporter: str
    build_up_years: int = Field(ge=1, le=50)
    tariff: float = Field(gt=0, lt=2)
