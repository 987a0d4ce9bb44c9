"""The keys of config/cities.yaml."""

from typing import Literal, Self

from pydantic import ConfigDict, Field, model_validator

from spatialeq.cities.parameters import Grid, Parameters
from spatialeq.schema import Frozen
from spatialeq.sources.names import IRS_COUNTY_YEARS


class Sample(Frozen):
    """Which cities and years make the panel."""

    model_config = ConfigDict(coerce_numbers_to_str=True)

    delineation: Literal[2009, 2013]
    first_year: int = Field(ge=1969)
    last_year: int = Field(le=2100)
    irs_years: list[int] | None
    excluded: list[str]
    coverage: float = Field(gt=0, le=1)

    @model_validator(mode="after")
    def _is_long_enough(self) -> Self:
        if self.last_year < self.first_year + 12:
            raise ValueError("last_year must be 12 or more years after first_year")
        listed = set(self.irs_years or IRS_COUNTY_YEARS)
        if sum(self.first_year <= year <= self.last_year for year in listed) < 3:
            raise ValueError("first_year to last_year must hold 3 or more of the irs_years")
        return self


class OtherYears(Frozen):
    """The longest panel, which reaches before and after the paper's."""

    span: tuple[int, int] = (1970, 2018)
    irs_years: list[int] | None = None


class States(Frozen):
    """The years of each source of moves between states."""

    irs_years: list[int] = Field(default_factory=lambda: list(range(2008, 2014)), min_length=3)
    acs_years: list[int] = Field(default_factory=list)


class Decline(Frozen):
    cities: int = Field(ge=1)
    since: int


class Targets(Frozen):
    """The numbers that the paper calibrates to."""

    moving_cost_ratio: float = Field(lt=0)
    slope: float = Field(gt=0, lt=1)
    slope_error: float = Field(ge=0)
    arrival_rate: float = Field(gt=0, lt=1)
    capital_output: float = Field(gt=0)
    growth_sd: float = Field(gt=0)
    moves: float = Field(gt=0, lt=1)
    interstate_moves: float = Field(gt=0, lt=1)


class TypeTable(Frozen):
    nodes: int = Field(ge=2, le=12)
    checks: int = Field(ge=1)


class Bootstrap(Frozen):
    batches: int = Field(ge=1)
    draws: int = Field(ge=2)
    seed: int = Field(ge=0)


class Settings(Frozen):
    """Everything that the workflow reads under `cities:`."""

    sample: Sample
    permit_lead: Literal[-1, 0, 1]
    horizon: int = Field(ge=1, le=30)
    decline: Decline
    published: Parameters
    targets: Targets
    grid: Grid
    search_grid: Grid
    city_types: TypeTable
    bootstrap: Bootstrap
    paper_years: tuple[int, int] = (1985, 2013)
    other_years: OtherYears = OtherYears()
    states: States = States()

    @model_validator(mode="after")
    def _fits_the_sample(self) -> Self:
        if not self.sample.first_year <= self.decline.since < self.sample.last_year:
            raise ValueError("decline.since must lie between sample.first_year and last_year")
        (first, last), (earliest, latest) = self.paper_years, self.other_years.span
        if not first <= self.decline.since < last:
            raise ValueError("decline.since must lie within paper_years")
        if earliest > first or latest < last + 5:
            raise ValueError("other_years.span must hold paper_years, and the five years after")
        if self.horizon > self.sample.last_year - self.sample.first_year - 2:
            raise ValueError("horizon must be 2 or more years shorter than the sample")
        return self
