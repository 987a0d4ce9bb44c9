"""Random paths of productivity and land (eqs. 36-40), and the check that they stay in range."""

import numpy as np

from spatialeq.errors import DataError
from spatialeq.housing.model.economy import Economy
from spatialeq.numerics.arrays import Array

WIDEST = 25.0
"""The largest standard deviation, in log points, that a simulated process may reach."""


def draw_deviations(
    economy: Economy, years: int, replications: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """ln a and ln κ less their trends, by year, replication and location. Both start at zero."""
    p, traits = economy.parameters, economy.traits
    shape = (years, replications, len(economy.locations))
    national, *streams = random.spawn(3)  # So that a longer history begins as a shorter one does.
    factor = autoregress(p.factor_sigma * national.standard_normal((*shape[:2], 1)), p.factor_rho)
    local, land = (
        autoregress(traits[f"{name}_sigma"] * stream.standard_normal(shape), traits[f"{name}_rho"])
        for name, stream in zip(("productivity", "land"), streams, strict=True)
    )
    return traits["factor_loading"] * factor + local, land


def autoregress(innovations: Array, rho: Array | float) -> Array:
    series = innovations.copy()
    for t in range(1, len(series)):
        series[t] += rho * series[t - 1]
    return series


def explosive_processes(economy: Economy, years: int) -> list[str]:
    """A sentence on each process whose persistence is 1 or more in size.

    Raises:
        DataError: if its spread passes `WIDEST` within the years simulated.
    """
    p = economy.parameters
    processes = [("The national factor", p.factor_rho, p.factor_sigma)]
    for name, label in ("productivity", "Productivity"), ("land", "Land supply"):
        rhos, sigmas = economy.traits[f"{name}_rho"], economy.traits[f"{name}_sigma"]
        places = (f"{label} in {location}" for location in economy.locations)
        processes += zip(places, rhos, sigmas, strict=True)
    sentences = []
    for what, rho, sigma in processes:
        if abs(rho) < 1 or sigma == 0:
            continue
        with np.errstate(over="ignore"):
            spread = sigma * np.sqrt(np.cumsum(rho ** (2.0 * np.arange(years))))
        opening = f"{what} is explosive (persistence {rho:.4f})"
        if spread[-1] > WIDEST:
            year = int(np.argmax(spread > WIDEST)) + 1
            raise DataError(
                f"{opening}: its s.d. passes {WIDEST:g} log points in year {year}. "
                "Simulate fewer years, or give it a persistence below 1."
            )
        sentences.append(
            f"{opening}: its s.d. reaches {spread[-1]:.1f} log points in year {years}."
        )
    return sentences
