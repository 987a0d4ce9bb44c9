"""The inversion: amenities, technology and migration costs that make the data an equilibrium."""

from dataclasses import dataclass

import numpy as np
import xarray as xr

from spatialeq.econometrics.deaton_stone import log_utility
from spatialeq.growth.model.access import solve_access
from spatialeq.growth.model.period import Economy, first_growth, next_technology, scale_elasticity
from spatialeq.growth.model.trade_costs import Distances, least_cost_distances, local_diffusion
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import Accuracy, Parameters
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.compression import Kernel

TIGHTER = 1 / 30
"""Solutions that are found once, and not every year, get this fraction of the tolerance."""

DESCRIPTIONS = {
    "amenity": "fundamental amenity, ā",
    "productivity": "fundamental productivity in year 0, τ₀",
    "next_productivity": "fundamental productivity in year 1, τ₁",
    "entry_cost": "cost of entry, m₂, with a minimum of 1",
    "utility": "utility in year 0, u₀",
    "real_income": "real income per head in year 0, y₀",
    "supply": "appeal as a supplier in year 0, x",
    "access": "market access in year 0, Φ",
}


@dataclass(frozen=True)
class Calibration:
    """A world with the fundamentals that account for it. `calibrate` returns one.

    Parameters
    ----------
    world : World
    parameters : Parameters
    accuracy : Accuracy
    distances : Distances
    fundamentals : Dataset
        In levels, along `cell`. Its attributes hold the inversion's `residual`, and the
        `initial_growth` of world real income from year 1 to year 2, the first two in which people
        choose where to live.
    """

    world: World
    parameters: Parameters
    accuracy: Accuracy
    distances: Distances
    fundamentals: xr.Dataset

    @property
    def kernel(self) -> Kernel:
        return self.distances.kernel(self.parameters.trade_decay, self.accuracy.compression)

    def log(self, name: str) -> Array:
        return np.log(self.fundamentals[name].to_numpy())

    def economy(self, frictions: float = 1) -> Economy:
        """The calibrated economy, with entry costs m₂^ϑ."""
        return Economy(
            self.parameters,
            population=float(self.world["population"].sum()),
            land=self.world["land"],
            log_amenity=self.log("amenity"),
            log_entry_cost=frictions * self.log("entry_cost"),
            log_diffusion_weight=-float(np.log(len(self.world))),
        )


def calibrate(
    world: World,
    parameters: Parameters | None = None,
    accuracy: Accuracy | None = None,
    distances: Distances | None = None,
) -> Calibration:
    """Invert the model for amenities, productivity and entry costs, by eqs. 31, 32 and 37.

    Parameters
    ----------
    world : World
    parameters : Parameters, optional
    accuracy : Accuracy, optional
    distances : Distances, optional
        From `least_cost_distances`, to save computing them again.

    Returns
    -------
    Calibration

    Examples
    --------
    >>> from spatialeq.growth import read_world
    >>> calibrate(read_world("docs/examples/growth/cells.csv")).fundamentals.residual < 1e-4
    True
    """
    p, accuracy = parameters or Parameters(), accuracy or Accuracy()
    p.warn_unless_unique()
    distances = distances or least_cost_distances(world, p)
    kernel = distances.kernel(p.trade_decay, accuracy.compression)
    theta, scale, tolerance = p.trade_elasticity, scale_elasticity(p), TIGHTER * accuracy.tolerance
    log_land = np.log(world["land"])

    # Year 0. Equation (32) is x·Kx = wHL, and then (31) and (22) give τ₀ and ā.
    log_wage = np.log(world["income"] / world["income"].mean())
    log_density = np.log(world["population"]) - log_land
    sales = log_wage + log_density + log_land
    first = solve_access(kernel, sales[None], -1.0, tolerance, what="The inversion (32)")
    log_technology = first.log_supply[0] + theta * log_wage - scale * log_density
    log_income = log_wage + first.log_access[0] / theta
    log_u = log_utility(world["ladder"], p.ladder_scale)
    log_amenity = log_u - log_income + p.congestion * log_density

    # Year 1. Density is known, so (37) is x^(1+θ) = τ L^(s+θ) H^θ Φ^(−θ), and (7) gives m₂.
    diffusion = local_diffusion(distances, p, accuracy.compression)
    log_next = next_technology(p, log_technology, log_density, -np.log(len(world)), diffusion)
    log_density = np.log(world["next_population"]) - log_land
    intercept = (log_next + (scale + theta) * log_density + theta * log_land) / (1 + theta)
    slope = -theta / (1 + theta)
    second = solve_access(kernel, intercept[None], slope, tolerance, what="The inversion (37)")
    openness = (second.log_access - second.log_supply)[0]
    log_next_income = (log_next + scale * log_density + openness) / theta
    log_next_utility = log_amenity - p.congestion * log_density + log_next_income
    log_entry_cost = log_next_utility - p.taste_dispersion * (log_density + log_land)

    logs = {
        "amenity": log_amenity,
        "productivity": log_technology,
        "next_productivity": log_next,
        "entry_cost": log_entry_cost - log_entry_cost.min(),
        "utility": log_u,
        "real_income": log_income,
        "supply": first.log_supply[0],
        "access": first.log_access[0],
    }
    fundamentals = xr.Dataset(
        {name: ("cell", np.exp(x), {"long_name": DESCRIPTIONS[name]}) for name, x in logs.items()},
        world.coords,
        {"residual": float(max(first.residual[0], second.residual[0]))},
    )
    calibration = Calibration(world, p, accuracy, distances, fundamentals)
    growth = first_growth(calibration.economy(), log_next, kernel, diffusion, tolerance)
    fundamentals.attrs["initial_growth"] = growth
    return calibration
