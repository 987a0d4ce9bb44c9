"""The balanced-growth path, solved directly (Section III), and the past (Section IV.G)."""

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.growth.model.access import extrapolate
from spatialeq.growth.model.inversion import TIGHTER, Calibration
from spatialeq.growth.model.period import Batch, Equilibrium, log_innovation
from spatialeq.growth.parameters import Parameters
from spatialeq.numerics.arrays import Array


def balanced_path(calibration: Calibration, frictions: float = 1) -> xr.Dataset:
    """The balanced-growth path, on which τ ∝ L^(θγ₁/((1 − γ₂)ξ)), by (B14).

    Parameters
    ----------
    calibration : Calibration
    frictions : float, default 1
        The power to which entry costs are raised.

    Returns
    -------
    Dataset
        The yearly `growth` of real income (26), and `log_density` and `log_income` by cell. Incomes
        are known up to a common factor.
    """
    p, economy = _global_diffusion(calibration), calibration.economy(frictions)
    batch = Batch([economy], calibration.kernel)
    feedback = p.trade_elasticity * p.innovation_share / (1 - p.persistence)
    flat, tolerance = np.zeros_like(batch.land), TIGHTER * calibration.accuracy.tolerance
    log_density, population, access = batch.allocate(
        flat, tolerance, feedback=feedback, what="The balanced-growth path"
    )
    state = batch.equilibrium(feedback * log_density, log_density, population, access)
    diffusion = np.logaddexp.reduce(feedback * log_density[0]) + economy.log_diffusion_weight
    log_growth = log_innovation(p, np.zeros(1))[0] + (1 - p.persistence) * diffusion
    arrays = {
        "growth": np.expm1(log_growth / p.trade_elasticity),
        "log_density": ("cell", log_density[0]),
        "log_income": ("cell", state.log_income[0] - state.log_income.mean()),
    }
    return xr.Dataset(arrays, calibration.world.coords, {"residual": float(access.residual[0])})


def step_back(
    batch: Batch, log_next_technology: Array, tolerance: float, guess: Array | None = None
) -> Equilibrium:
    """The year before the one with this log τ, for a batch of one economy: (39) and (40)."""
    (economy,) = batch.economies
    p = economy.parameters
    feedback = -p.trade_elasticity * p.innovation_share / p.persistence
    log_density, population, access = batch.allocate(
        log_next_technology / p.persistence, tolerance, guess, feedback, "A step back"
    )
    shape = (log_next_technology - log_innovation(p, log_density)) / p.persistence
    borrowed = (1 - p.persistence) * (np.logaddexp.reduce(shape[0]) + economy.log_diffusion_weight)
    return batch.equilibrium(shape - borrowed, log_density, population, access)


def backcast(calibration: Calibration, years: int) -> xr.Dataset:
    """Run the model backwards from year 0.

    Parameters
    ----------
    calibration : Calibration
    years : int

    Returns
    -------
    Dataset
        `population` in persons, by cell and `year` from −1 to −`years`; and each year's `residual`.
    """
    _global_diffusion(calibration)
    batch = Batch([calibration.economy()], calibration.kernel)
    log_technology = calibration.log("productivity")[None]
    history: list[Array] = []
    population, residual = [], []
    for _ in range(years):
        guess = extrapolate(history)
        state = step_back(batch, log_technology, calibration.accuracy.tolerance, guess)
        log_technology, history = state.log_technology, [*history[-2:], state.access.log_access]
        population.append(state.population[0])
        residual.append(state.access.residual[0])
    arrays = {"population": (("year", "cell"), population), "residual": ("year", residual)}
    return xr.Dataset(arrays, {"year": -np.arange(1, years + 1), **calibration.world.coords})


def _global_diffusion(calibration: Calibration) -> Parameters:
    if calibration.parameters.diffusion_decay:
        raise ConfigError(
            "diffusion_decay: the balanced path and the backcast need technology to diffuse "
            "globally. Set it to 0, and give local diffusion to a scenario."
        )
    return calibration.parameters
