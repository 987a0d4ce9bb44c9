"""The keys of config/housing.yaml."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from spatialeq.housing.parameters import Parameters
from spatialeq.schema import Frozen
from spatialeq.sources.names import IRS_COUNTY_YEARS, IRS_STATE_YEARS

_LAST_COUNTY_YEAR = 2010  # Three years overlap the state files: one pattern and two checks.
_STATES = (
    "AL AR AZ CA CO CT DC DE FL GA IA ID IL IN KS KY LA MA MD ME MI MN MO MS MT NC ND NE NH NJ NM "
    "NV NY OH OK OR PA RI SC SD TN TX UT VA VT WA WI WV WY"
)


def _is_a_state(code: str) -> str:
    if code not in _STATES.split():
        raise ValueError("must be the postal code of a contiguous state or DC")
    return code


State = Annotated[str, AfterValidator(_is_a_state)]
Span = tuple[int, int]


class Sample(Frozen):
    first_year: int = Field(ge=1975)
    last_training_year: int
    last_year: int = Field(le=2100)
    irs_county_years: list[int] | None
    irs_state_years: list[int] | None

    @property
    def county_years(self) -> list[int]:
        at_hand = [year for year in IRS_COUNTY_YEARS if year <= _LAST_COUNTY_YEAR]
        return self._inside(self.irs_county_years or at_hand)

    @property
    def state_years(self) -> list[int]:
        at_hand = list(range(IRS_STATE_YEARS[0], self.last_year + 1))
        return self._inside(self.irs_state_years or at_hand)

    @property
    def flow_years(self) -> set[int]:
        return {*self.county_years, *self.state_years}

    def _inside(self, years: list[int]) -> list[int]:
        return sorted({year for year in years if self.first_year <= year <= self.last_year})

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if not self.first_year + 10 <= self.last_training_year < self.last_year:
            raise ValueError("last_training_year must be from first_year + 10 to last_year - 1")
        if len(set(self.county_years) & set(self.state_years)) < 2:
            raise ValueError("two years up to last_year need both IRS county and state files")
        if self.last_year not in self.flow_years:
            raise ValueError("last_year must be one of the IRS years")
        return self


class CalibrationSettings(Frozen):
    """What turns the panel into the two economies."""

    window: Span
    construction_floor: float | None = Field(gt=0, lt=0.1)
    published: Parameters
    income_lead: Literal[-1, 0, 1] = 0


class PaperYears(Frozen):
    """The years on which every scored row rests."""

    first_year: int = 1976
    last_training_year: int = 1999
    last_year: int = 2014
    window: Span = (1990, 1999)


class Simulation(Frozen):
    """The shocks, and the years over which they are followed."""

    states: list[State] = Field(min_length=1)
    productivity_shock: float = Field(gt=0, le=1)
    land_shock: float = Field(gt=0, le=2)
    years: int = Field(ge=10, le=1000)
    seed: int = Field(ge=0)

    @model_validator(mode="after")
    def _lists_each_once(self) -> Self:
        if len(set(self.states)) < len(self.states):
            raise ValueError("states must list each state once")
        return self


class Sensitivity(Frozen):
    elasticities: list[Annotated[float, Field(gt=0, le=20)]] = Field(min_length=1, max_length=5)
    depreciations: list[Annotated[float, Field(gt=0, lt=1)]] = Field(min_length=1, max_length=5)
    replications: int = Field(ge=2)


class Bootstrap(Frozen):
    batches: int = Field(ge=1)
    draws: int = Field(ge=2)


class Settings(Frozen):
    """Everything that the workflow reads under `housing:`."""

    sample: Sample
    calibration: CalibrationSettings
    other_windows: list[Span]
    urban_years: Span
    counterfactual_land: float = Field(gt=-1, le=10)
    simulation: Simulation
    replications: int = Field(ge=2)
    long_years: int = Field(ge=150, le=2000)
    sensitivity: Sensitivity
    bootstrap: Bootstrap
    reported: dict[str, tuple[float, float]]
    paper_years: PaperYears = PaperYears()
    later_years_to: int = Field(default=2022, le=2100)
    land_vintage: Literal[2013, 2016] = 2016

    @property
    def scored_sample(self) -> Sample:
        """The sample in the paper's years. Its lists of IRS files hold if they cover those."""
        years = self.paper_years.model_dump(exclude={"window"})
        first, last = self.paper_years.window
        counties, states = self.sample.irs_county_years, self.sample.irs_state_years
        if counties and sum(first <= year <= last for year in counties) < 2:
            years["irs_county_years"] = None
        if states and years["last_year"] not in {*states, *(counties or ())}:
            years["irs_state_years"] = None
        return self.sample.replace(**years)

    @model_validator(mode="after")
    def _fits_the_sample(self) -> Self:
        sample, windows = self.sample, {"calibration.window": [self.calibration.window]}
        for key, spans in (windows | {"other_windows": self.other_windows}).items():
            for first, last in spans:
                if sum(first <= year <= last for year in sample.flow_years) < 2:
                    problem = f"{first}-{last} must hold two of the sample's IRS years"
                    raise ValueError(f"{key}: {problem}")
        if self.calibration.window[1] > sample.last_training_year:
            raise ValueError("calibration.window must end by sample.last_training_year")
        first, last = self.urban_years
        if not sample.first_year <= first < last <= sample.last_training_year:
            raise ValueError("urban_years must be two training years, in order")
        return self
