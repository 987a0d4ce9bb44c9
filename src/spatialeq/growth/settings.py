"""The keys of config/growth.yaml."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from spatialeq.growth.parameters import MAX_YEARS, Accuracy, Parameters, Scenario
from spatialeq.schema import Frozen

Name = Annotated[str, Field(pattern=r"^[A-Za-z][A-Za-z0-9_]*$")]
TERRAIN = (
    "rail_cost",
    "no_rail_cost",
    "major_road_cost",
    "other_road_cost",
    "no_road_cost",
    "water_cost",
    "no_water_cost",
    "diagonal_steps",
)
"""The parameters that least-cost distances depend on."""
FIGURES = {"omega": "A3", "diffusion": "A4", "local": "A5"}
"""The scenarios that have a figure in the paper."""


class Data(Frozen):
    income_cap: float = Field(gt=0)
    ladder: Literal["authors", "panel"]
    ladder_years: tuple[int, int]


class Estimation(Frozen):
    ladder_slope: float = Field(gt=0)
    metro_agglomeration: float = Field(0.02, ge=0, lt=0.2)
    min_cells: int = Field(ge=2)
    distance_elasticity: float = Field(lt=0)
    gravity: Literal["no_controls", "incomes", "fixed_effects", "sizes", "sizes_port_distance"]
    gravity_among: Literal["all", "international"] = "all"
    gravity_pairs: int = Field(ge=1000, le=20_000_000)
    initial_growth: float = Field(gt=-0.1, lt=0.1)
    seed: int = Field(ge=0)


class Variant(Scenario):
    """A row of Table A4: a scenario that is solved as stated, and again with free migration."""

    label: str = ""
    discount_lower: bool = False
    """Whether the row, and the benchmark that it is compared with, take `lower_discount_factor`."""


class Settings(Frozen):
    """Everything that the workflow reads under `growth:`."""

    parameters: Parameters
    accuracy: Accuracy
    cell_size: float = Field(gt=0, le=30)
    data: Data
    estimation: Estimation
    years: int = Field(ge=10, le=MAX_YEARS)
    frictions: list[Annotated[float, Field(ge=0, le=2)]]
    animation_frames: int = Field(ge=2, le=200)
    amenity_draws: int = Field(ge=1, le=100_000)
    scenarios: dict[Name, Variant]
    sensitivity: dict[str, Annotated[list[float], Field(min_length=1)]]
    lower_discount_factor: float = Field(default=0.9625, gt=0, lt=1)

    @field_validator("scenarios", "sensitivity", mode="before")
    @classmethod
    def _without_nulls(cls, entries: Any) -> Any:
        """A default entry is dropped by setting it to null."""
        if not isinstance(entries, Mapping):
            return {} if entries is None else entries
        return {name: entry for name, entry in entries.items() if entry is not None}

    @field_validator("frictions")
    @classmethod
    def _with_both_ends(cls, frictions: list[float]) -> list[float]:
        if not {0, 1} <= set(frictions):
            raise ValueError("must include 1, today's frictions, and 0, free migration")
        return sorted(set(frictions), reverse=True)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if "benchmark" in self.scenarios:
            raise ValueError("scenarios.benchmark: that name is taken; choose another")
        for name, values in self.sensitivity.items():
            for value in values:
                Parameters.checked({name: value}, "sensitivity")
        return self


def scenario_groups(scenarios: Mapping[str, Mapping[str, Any]]) -> dict[str, dict[str, Any]]:
    """Scenarios that share their trade costs, and so one job, under the name of the first."""
    groups: dict[str, dict[str, Any]] = {}
    for name, scenario in scenarios.items():
        given = scenario["parameters"]
        trade = [given.get(key) for key in (*TERRAIN, "trade_elasticity", "distance_exponent")]
        groups.setdefault(repr((trade, scenario["changes"])), {})[name] = scenario
    return {next(iter(group)): group for group in groups.values()}
