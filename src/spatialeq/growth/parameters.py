"""The model's parameters (Table 1), the solver's, and the scenarios that a user can state."""

import warnings
from typing import Self

from pydantic import Field, model_validator

from spatialeq.schema import Frozen

NETWORK = ("rail", "major_road", "other_road", "water")
MAX_YEARS = 2000


class UniquenessWarning(UserWarning):
    """Agglomeration outweighs dispersion, so a solution need not be the only one."""


class Parameters(Frozen):
    """Table 1, with its misprints corrected.

    The elasticity of substitution scales all prices alike, and so has no entry.

    Parameters
    ----------
    discount_factor : float, default 0.965
        β, a year.
    congestion : float, default 0.32
        λ, the elasticity of amenities to density, with its sign turned.
    taste_dispersion : float, default 0.5
        Ω, the inverse of the migration elasticity.
    ladder_scale : float, default 1.8
        ψ, log utility for each step of the Cantril ladder.
    agglomeration : float, default 0.06
        α.
    trade_elasticity : float, default 6.5
        θ.
    labour_share : float, default 0.8
        μ.
    innovation_returns : float, default 0.319
        γ₁.
    persistence : float, default 0.99246
        γ₂, of local technology.
    innovation_curvature : float, default 125
        ξ.
    innovation_cost : float, default 0.15
        ν.
    diffusion_decay : float, default 0
        κ, for each kilometre. At 0 technology diffuses evenly.
    distance_exponent : float, default 0.393
        Υ, the elasticity of trade costs to least-cost distance.
    rail_cost, no_rail_cost, major_road_cost, other_road_cost, no_road_cost : float
        Factors in the cost of crossing a cell, with Table 1's values as defaults.
    water_cost, no_water_cost : float
        Likewise.
    diagonal_steps : bool, default False
        Whether fast marching steps to eight neighbours instead of four.
    diffusion_by_route : bool, default False
        Whether diffusion decays with least-cost distance instead of great-circle distance.
    """

    discount_factor: float = Field(default=0.965, gt=0, lt=1, description="β")
    congestion: float = Field(default=0.32, ge=0, description="λ")
    taste_dispersion: float = Field(default=0.5, gt=0, lt=1, description="Ω")
    ladder_scale: float = Field(default=1.8, ge=0, le=10, description="ψ")
    agglomeration: float = Field(default=0.06, ge=0, description="α")
    trade_elasticity: float = Field(default=6.5, gt=0, le=20, description="θ")
    labour_share: float = Field(default=0.8, gt=0, le=1, description="μ")
    innovation_returns: float = Field(default=0.319, gt=0, description="γ₁")
    persistence: float = Field(default=0.99246, gt=0, lt=1, description="γ₂")
    innovation_curvature: float = Field(default=125, gt=0, description="ξ")
    innovation_cost: float = Field(default=0.15, gt=0, description="ν")
    diffusion_decay: float = Field(default=0, ge=0, le=0.003, description="κ")
    distance_exponent: float = Field(default=0.393, gt=0, le=1, description="Υ")
    rail_cost: float = Field(default=0.1434, gt=0)
    no_rail_cost: float = Field(default=0.4302, gt=0)
    major_road_cost: float = Field(default=0.5636, gt=0)
    other_road_cost: float = Field(default=1.1272, gt=0)
    no_road_cost: float = Field(default=1.9726, gt=0)
    water_cost: float = Field(default=0.0779, gt=0)
    no_water_cost: float = Field(default=0.779, gt=0)
    diagonal_steps: bool = False
    diffusion_by_route: bool = False

    @property
    def innovation_share(self) -> float:
        """γ₁/ξ: the elasticity of a firm's output to the workers who innovate."""
        return self.innovation_returns / self.innovation_curvature

    @property
    def trade_decay(self) -> float:
        """θΥ: trade falls with least-cost distance to this power."""
        return self.trade_elasticity * self.distance_exponent

    @property
    def dispersion(self) -> float:
        """λ + 1 − μ + Ω, the right side of the conditions for uniqueness."""
        return self.congestion + 1 - self.labour_share + self.taste_dispersion

    @property
    def static_agglomeration(self) -> float:
        """α/θ + γ₁/ξ. Each year's equilibrium is unique if `dispersion` is no less (Lemma 3)."""
        return self.agglomeration / self.trade_elasticity + self.innovation_share

    @property
    def dynamic_agglomeration(self) -> float:
        """The left side of (25). The balanced path is unique if `dispersion` is no less."""
        return self.static_agglomeration + self.innovation_share / (1 - self.persistence)

    def warn_unless_unique(self) -> None:
        conditions = {
            "A year's equilibrium (Lemma 3)": self.static_agglomeration,
            "The balanced-growth path (eq. 25)": self.dynamic_agglomeration,
        }
        for what, agglomeration in conditions.items():
            if agglomeration > self.dispersion:
                message = (
                    f"{what} may not exist or be unique: agglomeration, {agglomeration:.3f}, "
                    f"exceeds dispersion, {self.dispersion:.3f}."
                )
                warnings.warn(message, UniquenessWarning, stacklevel=3)


def describe(parameter: str) -> str:
    """A parameter's name and symbol, as in "Congestion, λ"."""
    symbol = Parameters.model_fields[parameter].description
    return ", ".join(filter(None, [parameter.replace("_", " ").capitalize(), symbol]))


class Accuracy(Frozen):
    """How closely the model is solved.

    Parameters
    ----------
    tolerance : float, default 0.0001
        The largest error in any cell's log market access, in any year.
    compression : float, default 0.003
        The typical relative error in an entry of the trade matrix. 0 keeps it dense and exact.
    """

    tolerance: float = Field(default=1e-4, gt=0, le=0.01)
    compression: float = Field(default=3e-3, ge=0, le=0.05)


class Change(Frozen):
    """New shares of land or of the network, for the cells whose centres lie in a box.

    A box whose west lies east of its east spans the date line. Land 0 removes a cell.

    Parameters
    ----------
    south, north, west, east : float
        In degrees. By default the whole globe.
    land, rail, major_road, other_road, water : float, optional
        Shares of a cell, from 0 to 1.
    """

    south: float = Field(default=-90, ge=-90, le=90)
    north: float = Field(default=90, ge=-90, le=90)
    west: float = Field(default=-180, ge=-180, le=180)
    east: float = Field(default=180, ge=-180, le=180)
    land: float | None = Field(default=None, ge=0, le=1)
    rail: float | None = Field(default=None, ge=0, le=1)
    major_road: float | None = Field(default=None, ge=0, le=1)
    other_road: float | None = Field(default=None, ge=0, le=1)
    water: float | None = Field(default=None, ge=0, le=1)

    @model_validator(mode="after")
    def _changes_something(self) -> Self:
        if all(getattr(self, name) is None for name in ("land", *NETWORK)):
            raise ValueError(f"give a new share of land, {', '.join(NETWORK)}")
        return self


class Scenario(Frozen):
    """What differs from the calibrated world, from year 1 on.

    Parameters
    ----------
    frictions : float, default 1
        ϑ: entry costs are raised to this power. 1 keeps them, and 0 frees migration.
    parameters : dict, optional
        Those that differ.
    changes : tuple of Change, optional
    recalibrate : bool, default False
        Invert the data anew under `parameters`, instead of keeping the fundamentals.
    hold_initial_growth : bool, default False
        Scale diffusion (η) so that `parameters` leave the first year's growth as calibrated.
    """

    frictions: float = Field(default=1, ge=0, le=2)
    parameters: dict[str, float] = Field(default_factory=dict)
    changes: tuple[Change, ...] = ()
    recalibrate: bool = False
    hold_initial_growth: bool = False

    @model_validator(mode="after")
    def _known_parameters(self) -> Self:
        Parameters.checked(self.parameters, "parameters")
        return self
