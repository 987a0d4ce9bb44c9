"""The keys of config/capital.yaml."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from spatialeq.capital.parameters import Parameters
from spatialeq.schema import Frozen
from spatialeq.sources.names import IRS_STATE_YEARS

Share = Annotated[float, Field(gt=0, lt=1)]


PAPERS_LAST_YEAR = 2015


class Sample(Frozen):
    """The years of the panel, and those whose migration is read from each source."""

    first_year: int = Field(ge=1965, le=2000)
    last_year: int = Field(ge=2015)
    irs_county_years: list[Annotated[int, Field(ge=1990)]]
    pattern_year: int | None = Field(ge=2008, le=2010)
    irs_state_years: list[Annotated[int, Field(ge=2008)]]
    acs_years: list[Annotated[int, Field(ge=2005)]]

    @model_validator(mode="after")
    def _one_source_a_year(self) -> Self:
        years = self.irs_county_years + self.irs_state_years + self.acs_years
        if not years or len(set(years)) < len(years):
            raise ValueError("give at least one year of migration, and each year to one source")
        if {1992, 2012, 2013} & set(self.irs_county_years):
            raise ValueError("the county files of 1992, 2012 and 2013 are missing or incomplete")
        return self


class Estimation(Frozen):
    """The spans of IRS flows on which the migration elasticity is estimated."""

    window: tuple[int, int] = (1990, 2010)
    other_windows: list[tuple[int, int]] = Field(default_factory=list)

    @property
    def windows(self) -> list[tuple[int, int]]:
        """The first is that of the verdicts: `window`, unless it passes the paper's years."""
        scored = self.window if self.window[1] < PAPERS_LAST_YEAR else Estimation().window
        return list(dict.fromkeys([scored, self.window, *self.other_windows]))

    @property
    def state_years(self) -> list[int]:
        """Those that have a state file. Earlier years come from the panel's county files."""
        years = {year for first, last in self.windows for year in range(first, last + 1)}
        return sorted(year for year in years if year >= IRS_STATE_YEARS[0])

    @model_validator(mode="after")
    def _long_enough(self) -> Self:
        if any(last < first + 2 for first, last in self.windows):
            raise ValueError("each window needs at least three years, the first before the last")
        return self


class Switches(Frozen):
    """The extensions that suit any economy. Each is off by default."""

    agglomeration_productivity: float = Field(default=0, ge=-1, le=1)
    agglomeration_amenity: float = Field(default=0, ge=-5, le=1)
    deficits: bool = False
    housing_share: float = Field(default=0, ge=0, lt=1)
    home_ownership_share: float = Field(default=1, ge=0, le=1)
    portfolio_elasticity: float = Field(default=4, gt=1)
    frechet_shape: float | None = Field(default=None, gt=0)
    variety_substitution: float | None = Field(default=None, gt=1)

    @model_validator(mode="after")
    def _one_reading(self) -> Self:
        if self.frechet_shape and self.variety_substitution:
            raise ValueError("give frechet_shape or variety_substitution, not both")
        return self


class Variation(Switches):
    """One row of the table of extensions."""

    name: str = Field(pattern=r"^[a-z][a-z0-9_]*$")
    label: str
    economy: Literal["states", "sectors", "input_output"] = "states"
    parameters: dict[str, float] = Field(default_factory=dict)
    figure: bool = False
    from_steady_state: bool = False
    trade_cost_change: float = Field(default=0, ge=-1, le=2)
    migration_cost_change: float = Field(default=0, ge=-5, le=10)
    measured_shares: bool = False
    participation: tuple[Share, Share] | None = None
    regional_capital: bool = False
    non_employment: bool = True
    surveyed_migration: bool = False
    linkages: bool = True
    sector_parameters: bool = False

    @model_validator(mode="after")
    def _suits_the_economy(self) -> Self:
        Parameters.checked(self.parameters, "parameters")
        needs = {
            "measured_shares": ["states"],
            "participation": ["states"],
            "regional_capital": ["sectors", "input_output"],
            "non_employment": ["sectors", "input_output"],
            "surveyed_migration": ["sectors", "input_output"],
            "linkages": ["input_output"],
            "sector_parameters": ["input_output"],
        }
        for key, economies in needs.items():
            is_set = getattr(self, key) != type(self).model_fields[key].default
            if is_set and self.economy not in economies:
                raise ValueError(f"{key} needs economy: {' or '.join(economies)}")
        return self


class Settings(Frozen):
    """Everything that the workflow reads under `capital:`."""

    parameters: Parameters
    sample: Sample
    estimation: Estimation = Estimation()
    reported_shocks: dict[Literal["productivity", "amenity"], Annotated[float, Field(gt=-1)]] = (
        Field(default_factory=dict)
    )
    trend_years: int = Field(ge=1, le=10)
    step_years: int = Field(ge=1, le=10)
    sweep_points: int = Field(ge=2, le=50)
    sweeps: dict[str, tuple[float, float]] = Field(min_length=1)
    steady_state_starts: int = Field(ge=0, le=1000)
    seed: int = Field(ge=0)
    variations: list[Variation] = Field(min_length=1)
    later_years_to: int = Field(default=2022, le=2100)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for name, ends in self.sweeps.items():
            for end in ends:
                Parameters.checked({name: end}, "sweeps")
        if "period_years" in self.sweeps:
            raise ValueError("period_years cannot be swept; give it to a variation")
        names, labels = ({getattr(v, key) for v in self.variations} for key in ("name", "label"))
        if min(len(names), len(labels)) < len(self.variations):
            raise ValueError("variations need distinct names and labels")
        return self
