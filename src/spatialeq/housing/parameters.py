"""The parameters that all locations share. The defaults are the paper's (Tables A2 and A4)."""

import math
from typing import Self

from pydantic import Field, model_validator

from spatialeq.schema import Frozen


class Parameters(Frozen):
    """The parameters that all locations share. Rates are yearly, and the defaults are the paper's.

    Parameters
    ----------
    housing_share : float, default 0.24
        η, housing's share of workers' spending.
    discount : float, default 0.98
        β, of landlords.
    depreciation : float, default 0.02
        δ, of houses.
    labour_share : float, default 0.67
        v_l.
    agglomeration : float, default 0.06
        v_φ, the elasticity of total factor productivity to output.
    migration_elasticity : float, default 0.812
        1/σ_ε.
    cost_trend : float, default 0.004
        g_α/σ_ε, the yearly fall in the log odds of moving. A balanced path has none.
    population_growth : float, default 0.01
        g_l.
    productivity_growth : float, default 0.02
        g_a.
    factor_rho, factor_sigma : float
        Of the national factor in productivity, which is AR(1) (eq. 20). By default 0.92 and 0.03.
    """

    housing_share: float = Field(default=0.24, gt=0, lt=1)
    discount: float = Field(default=0.98, gt=0, lt=1)
    depreciation: float = Field(default=0.02, gt=0, lt=1)
    labour_share: float = Field(default=0.67, gt=0, lt=1)
    agglomeration: float = Field(default=0.06, ge=0, lt=1)
    migration_elasticity: float = Field(default=0.812, gt=0, le=20)
    cost_trend: float = Field(default=0.004, ge=-1, le=1)
    population_growth: float = Field(default=0.01, ge=-0.1, le=0.1)
    productivity_growth: float = Field(default=0.02, ge=-0.1, le=0.1)
    factor_rho: float = Field(default=0.92, gt=-1.5, lt=1.5)
    factor_sigma: float = Field(default=0.03, ge=0, le=1)

    @model_validator(mode="after")
    def _has_a_balanced_path(self) -> Self:
        if self.labour_share + self.agglomeration >= 1:
            raise ValueError("labour_share + agglomeration must be below 1, so that wages fall")
        if self.patience >= 1:
            raise ValueError("discount × exp(population_growth) must be below 1")
        if self.replacement <= 0:
            raise ValueError("population_growth may not shrink the demand faster than depreciation")
        return self

    @property
    def wage_to_productivity(self) -> float:
        """λ_a (eq. 18)."""
        return self.labour_share / (1 - self.agglomeration)

    @property
    def wage_to_crowding(self) -> float:
        """λ_l (eq. 18)."""
        return 1 - self.wage_to_productivity

    @property
    def wage_growth(self) -> float:
        """g_w, at which wages, rents and house prices grow on the balanced path."""
        gain = self.wage_to_productivity * self.productivity_growth
        return gain - self.wage_to_crowding * self.population_growth

    @property
    def patience(self) -> float:
        """β exp(g_l), the share of their wealth that landlords save."""
        return self.discount * math.exp(self.population_growth)

    @property
    def replacement(self) -> float:
        """New houses over those in use, on the balanced path."""
        return math.exp(self.population_growth) - (1 - self.depreciation)
