"""The structural parameters. Defaults are those of the paper's Section 5.2."""

from pydantic import Field

from spatialeq.schema import Frozen


class Parameters(Frozen):
    """The structural parameters. Rates are annual, so that they follow the length of the period.

    Parameters
    ----------
    period_years : int, default 5
        The years in a period.
    annual_discount_factor, annual_depreciation : float
        For one year. By default 0.95 and 0.05.
    trade_elasticity : float, default 5.0
        θ.
    migration_elasticity : float, default 1/3
        β/ρ, the response of log migration shares to next period's value of a destination.
    intertemporal_elasticity : float, default 1.0
        ψ, of landlords.
    labour_share : float, default 0.65
        μ, of value added. At 1 there is no capital.
    tradable_share : float, default 0.36
        γ. The paper gives none; this is the share of goods in US consumer spending in 2000.
    """

    period_years: int = Field(default=5, ge=1, le=50)
    annual_discount_factor: float = Field(default=0.95, gt=0, le=0.995)
    annual_depreciation: float = Field(default=0.05, ge=0, le=1)
    trade_elasticity: float = Field(default=5.0, gt=0)
    migration_elasticity: float = Field(default=1 / 3, gt=0)
    intertemporal_elasticity: float = Field(default=1.0, gt=0)
    labour_share: float = Field(default=0.65, gt=0, le=1)
    tradable_share: float = Field(default=0.36, gt=0, le=1)

    @property
    def discount_factor(self) -> float:
        """β, for one period."""
        return self.annual_discount_factor**self.period_years

    @property
    def migration_dispersion(self) -> float:
        """ρ."""
        return self.discount_factor / self.migration_elasticity
