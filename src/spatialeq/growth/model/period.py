"""One year's equilibrium and the step of technology, for several economies at once.

Arrays have a row for each economy and a column for each cell. Constants that scale all prices
alike are absorbed in the units of τ, so that κ₁ = 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from spatialeq.growth.model.access import Access, solve_access
from spatialeq.growth.parameters import Parameters
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.bulk import exp_all
from spatialeq.numerics.compression import Kernel


@dataclass(frozen=True)
class Economy:
    """All that stays fixed along a path, but for trade costs."""

    parameters: Parameters
    population: float
    land: Array
    log_amenity: Array
    log_entry_cost: Array
    log_diffusion_weight: float
    """log η: technology diffuses from η Στ. By default η is one over the number of cells."""


@dataclass(frozen=True)
class Equilibrium:
    """One year: τ, density L, persons HL, real income y, utility u, and the solution for x, Φ."""

    log_technology: Array
    log_density: Array
    population: Array
    log_income: Array
    log_utility: Array
    access: Access

    @property
    def wage(self) -> Array:
        """w, from trade balance (21), wHL = xΦ, scaled to an unweighted mean of 1."""
        log_sales = self.access.log_supply + self.access.log_access
        wage = np.exp(log_sales - log_sales.max(axis=1, keepdims=True)) / self.population
        return wage / wage.mean(axis=1, keepdims=True)


class Batch:
    """Economies that share a trade matrix, and so each product with it."""

    def __init__(self, economies: Sequence[Economy], kernel: Kernel) -> None:
        self.economies, self.kernel = economies, kernel
        self.land = np.array([economy.land for economy in economies])
        self.log_amenity = np.array([economy.log_amenity for economy in economies])
        self.log_entry_cost = np.array([economy.log_entry_cost for economy in economies])
        self.population = np.array([[economy.population] for economy in economies])
        self.theta, self.omega = self.column("trade_elasticity"), self.column("taste_dispersion")
        self.congestion = self.column("congestion")
        self.scale = np.array([[scale_elasticity(economy.parameters)] for economy in economies])
        log_land = np.log(self.land)
        self._land_term = self.theta * log_land
        self._pull = self.log_amenity - self.log_entry_cost - (1 + self.omega) * log_land

    def column(self, parameter: str) -> Array:
        return np.array([[getattr(economy.parameters, parameter)] for economy in self.economies])

    def allocate(
        self,
        log_technology: Array,
        tolerance: float,
        guess: Array | None = None,
        feedback: Array | float = 0.0,
        what: str = "The equilibrium",
    ) -> tuple[Array, Array, Access]:
        """log L, HL and market access, if log τ = `log_technology` + `feedback` × log L.

        Costs (17) and trade balance (21) give x^(1+θ) = τ L^(s+θ) H^θ Φ^(−θ). With utility (22),
        migration (7) gives L^(1+λ+Ω) ∝ (ā/m₂) H^(−1−Ω) x Φ^(1+1/θ). Together they are (24).
        """
        theta, crowding = self.theta, 1 + self.congestion + self.omega
        gain = (self.scale + feedback + theta) / crowding
        intercept = (log_technology + self._land_term + gain * self._pull) / (1 + theta - gain)
        slope = (gain * (1 + 1 / theta) - theta) / (1 + theta - gain)
        access = solve_access(self.kernel, intercept, slope, tolerance, guess, what)

        drawn = self._pull + access.log_supply + (1 + 1 / theta) * access.log_access
        log_density = drawn / crowding
        log_density -= log_density.max(axis=1, keepdims=True)
        population = self.land * exp_all(log_density)
        fill = self.population / population.sum(axis=1, keepdims=True)
        return log_density + np.log(fill), population * fill, access

    def equilibrium(
        self, log_technology: Array, log_density: Array, population: Array, access: Access
    ) -> Equilibrium:
        """Add real income, from y^θ = w^θ Φ = τ L^s Φ/x, and utility (22) to an allocation."""
        openness = access.log_access - access.log_supply
        log_income = (log_technology + self.scale * log_density + openness) / self.theta
        log_utility = self.log_amenity - self.congestion * log_density + log_income
        return Equilibrium(log_technology, log_density, population, log_income, log_utility, access)

    def solve(
        self,
        log_technology: Array,
        tolerance: float,
        guess: Array | None = None,
        what: str = "The equilibrium",
    ) -> Equilibrium:
        allocation = self.allocate(log_technology, tolerance, guess, what=what)
        return self.equilibrium(log_technology, *allocation)


def first_growth(
    economy: Economy,
    log_technology: Array,
    kernel: Kernel,
    diffusion: Kernel | None,
    tolerance: float,
) -> float:
    """The growth of world real income from year 1, with this log τ, to year 2."""
    batch = Batch([economy], kernel)
    first = batch.solve(log_technology[None], tolerance, what="Year 1")
    p, weight = economy.parameters, economy.log_diffusion_weight
    log_next = next_technology(p, log_technology, first.log_density[0], weight, diffusion)
    second = batch.solve(log_next[None], tolerance, first.access.log_access, "Year 2")
    before, after = (np.vdot(year.population, np.exp(year.log_income)) for year in (first, second))
    return float(after / before - 1)


def scale_elasticity(p: Parameters) -> float:
    """s in x = τ L^s w^(−θ): agglomeration and innovation, less the cost of land (17)."""
    return p.agglomeration - p.trade_elasticity * (1 - p.labour_share - p.innovation_share)


def log_innovation(p: Parameters, log_density: Array) -> Array:
    """log φ^(θγ₁), where φ^ξ = γ₁L / (ν(γ₁ + μξ)) by (12) and (13)."""
    share = p.innovation_share
    workers = share / (p.innovation_cost * (share + p.labour_share))
    return np.asarray(p.trade_elasticity * share * (log_density + np.log(workers)))


def next_technology(
    p: Parameters,
    log_technology: Array,
    log_density: Array,
    log_weight: float,
    diffusion: Kernel | None = None,
) -> Array:
    """Equation (8) for one economy. Technology diffuses from everywhere, or along `diffusion`."""
    top = log_technology.max()
    relative = exp_all(log_technology - top)
    within_reach = relative.sum() if diffusion is None else diffusion(relative[None])[0]
    borrowed = (1 - p.persistence) * (np.log(within_reach) + top + log_weight)
    return np.asarray(log_innovation(p, log_density) + borrowed + p.persistence * log_technology)
