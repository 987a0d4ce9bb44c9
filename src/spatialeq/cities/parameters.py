"""The model's parameters, whose defaults are the published ones, and the solver's resolution."""

from typing import Self

from pydantic import Field, model_validator

from spatialeq.schema import Frozen


class Parameters(Frozen):
    """The economy of Section 3 with one type of city, as calibrated in Section 4.

    Where the paper prints a target in place of its parameter, so does this class: the steady
    state finds B from `employment_rate` and τ from `personal_moves`, and the ρ and σ of eq. 28
    are those that make the regression of eq. 27 give `tfp_persistence` and `tfp_volatility`.

    Parameters
    ----------
    recruiting_cost : float, default 13.5
        H.
    attachment_spread : float, default 48.5
        ψ₂.
    attachment_shift : float, default 6.615
        ψ₁.
    personal_moves : float, default 0.003
        Λ/P, the share of people who move each year for personal reasons.
    labour_share : float, default 0.64
        α.
    capital_share : float, default 0.175
        γ.
    depreciation : float, default 0.19
        δ, a year.
    discount : float, default 0.96
        β̄, a year.
    work_curvature : float, default 3.7
        ν, of the disutility of work.
    employment_rate : float, default 0.62
        N/P.
    tfp_persistence : float, default 0.272
        ρ̂, of yearly TFP growth.
    tfp_volatility : float, default 0.0129
        σ̂, the s.d. of its innovation, in logs.
    tfp_drift : float, default -0.0017
        g, in logs a year.
    """

    recruiting_cost: float = Field(13.5, gt=0, description="H")
    attachment_spread: float = Field(48.5, gt=0, description="ψ₂")
    attachment_shift: float = Field(6.615, gt=0, description="ψ₁")
    personal_moves: float = Field(0.003, ge=0, lt=0.5, description="Λ/P")
    labour_share: float = Field(0.64, gt=0, lt=1, description="α")
    capital_share: float = Field(0.175, gt=0, lt=1, description="γ")
    depreciation: float = Field(0.19, ge=0, le=1, description="δ")
    discount: float = Field(0.96, ge=0.5, le=0.995, description="β̄")
    work_curvature: float = Field(3.7, gt=1, description="ν")
    employment_rate: float = Field(0.62, gt=0, lt=1, description="N/P")
    tfp_persistence: float = Field(0.272, ge=-0.5, le=0.8, description="ρ̂")
    tfp_volatility: float = Field(0.0129, gt=0, le=0.1, description="σ̂")
    tfp_drift: float = Field(-0.0017, ge=-0.1, lt=0, description="g")

    @model_validator(mode="after")
    def _has_a_steady_state(self) -> Self:
        if self.labour_share + self.capital_share >= 1:
            raise ValueError("labour_share and capital_share must sum to less than 1")
        if self.attachment_shift >= 2 * self.attachment_spread:
            raise ValueError(
                "attachment_shift must be under twice attachment_spread, or everyone leaves"
            )
        if self.attachment_shift <= 2 * self.attachment_spread * self.personal_moves:
            raise ValueError(
                "attachment_shift must exceed 2 × attachment_spread × personal_moves, "
                "or no city recruits"
            )
        return self

    @property
    def slope(self) -> float:
        """Of the arrival rate in net migration (eq. 23)."""
        return self.attachment_spread / (self.attachment_spread + self.recruiting_cost)

    @property
    def intercept(self) -> float:
        """φ, the arrival rate of a city whose population is constant (eq. 23)."""
        total = self.attachment_spread + self.recruiting_cost
        return (self.attachment_shift / 2 + self.recruiting_cost * self.personal_moves) / total

    @property
    def adjustment_cost(self) -> float:
        """Hψ₂/(H + ψ₂), the weight on squared net migration in eq. 25."""
        return self.recruiting_cost * self.slope

    @property
    def elasticity(self) -> float:
        """ε, the long-run elasticity of population to TFP."""
        return 1 / (1 - self.labour_share - self.capital_share)

    @property
    def crowding(self) -> float:
        """1 − ϱ in eq. 25: how fast the marginal resident's value falls with population."""
        sigma, nu = self.labour_share / (1 - self.capital_share), self.work_curvature
        return 1 - sigma * (nu - 1) / (nu - sigma)

    @property
    def rental_rate(self) -> float:
        return 1 / self.discount - 1 + self.depreciation

    @property
    def consumption_share(self) -> float:
        """cP/Y."""
        return 1 - self.depreciation * self.capital_share / self.rental_rate

    @property
    def mean_wage(self) -> float:
        """J_w/c."""
        return self.labour_share / (self.employment_rate * self.consumption_share)

    @property
    def mean_surplus(self) -> float:
        """The mean over people of the surplus R = (ν − 1)B(e/p)^ν that eqs. 18-19 require."""
        return (1 - 1 / self.work_curvature) * self.labour_share / self.consumption_share

    def with_migration(self, slope: float, recruiting_cost: float, intercept: float) -> Self:
        """A copy whose ψ₂ and ψ₁ give eq. 23 this slope and intercept."""
        total = recruiting_cost / (1 - slope)
        return self.replace(
            recruiting_cost=float(recruiting_cost),
            attachment_spread=float(slope * total),
            attachment_shift=float(2 * (total * intercept - recruiting_cost * self.personal_moves)),
        )


class Grid(Frozen):
    """The solver's resolution.

    Parameters
    ----------
    gaps : int, default 128
        Spline knots in population.
    levels, growths : int
        Chebyshev nodes in ln s and in its growth. By default 16 and 7.
    shocks : int, default 16
        Quadrature nodes.
    lattice_step : float, default 1.0
        Of the distribution, in standard deviations of the innovation.
    tail : float, default 1e-05
        The share of people above the lattice's top.
    tolerance : float, default 1e-06
    """

    gaps: int = Field(128, ge=8, le=200, description="spline knots in population")
    levels: int = Field(16, ge=4, le=48, description="Chebyshev nodes in ln s")
    growths: int = Field(7, ge=2, le=16, description="Chebyshev nodes in Δ ln s")
    shocks: int = Field(16, ge=8, le=64, description="quadrature nodes")
    lattice_step: float = Field(1.0, ge=0.25, le=1.3, description="of the distribution, in σ")
    tail: float = Field(1e-5, ge=1e-10, le=1e-2, description="people above the lattice's top")
    tolerance: float = Field(1e-6, ge=1e-10, le=1e-3)


PUBLISHED = Parameters.checked({})
FINE = Grid.checked({})
COARSE = Grid(
    gaps=24, levels=10, growths=4, shocks=12, lattice_step=1.25, tail=1e-3, tolerance=1e-5
)
"""For searches and resampling: moments and responses are good to a few percent."""
