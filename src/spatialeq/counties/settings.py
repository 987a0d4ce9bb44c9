"""The keys of config/counties.yaml."""

from pydantic import Field

from spatialeq.schema import Frozen


class Settings(Frozen):
    year: int = Field(ge=1990)
    county: str = Field(pattern=r"^\d{5}$")
    productivity: float = Field(ge=-1, le=1)
    periods: int = Field(ge=4, le=200)
    hidden_under: int = Field(gt=10)
