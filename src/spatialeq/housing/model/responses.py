"""Generalised impulse responses (Koop, Pesaran and Potter 1996; Section S2 of the supplement)."""

import warnings
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError, DataError
from spatialeq.housing.model.balanced import balanced_year
from spatialeq.housing.model.economy import Economy
from spatialeq.housing.model.paths import Forcing, simulate, trends
from spatialeq.housing.model.period import Period
from spatialeq.housing.model.shocks import WIDEST, draw_deviations, explosive_processes
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.memory import require_bytes
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.locations import key_among
from spatialeq.sources.user.meaning import refuse_per_cent
from spatialeq.sources.user.notes import listed

VARIABLES = ["wage", "net_migration", "population", "price", "rent", "stock", "price_to_income"]
_BLOCK_CELLS = 5_000
"""Replications times locations solved at once: few enough for the cache and for one BLAS thread."""


@dataclass(frozen=True)
class Shock:
    """Unannounced log changes in year 1, by location. They decay as its other shocks do.

    Parameters
    ----------
    productivity, land : dict
        Log changes by location.
    permanent : bool, default False
        Whether they last instead.
    """

    productivity: Mapping[str, float] = field(default_factory=dict)
    land: Mapping[str, float] = field(default_factory=dict)
    permanent: bool = False

    def __post_init__(self) -> None:
        refuse_per_cent(self.productivity, "productivity")
        refuse_per_cent(self.land, "land")

    def impact(self, economy: Economy, name: str) -> Array:
        key_of = key_among(map(label_text, economy.locations))
        where = {key_of(label_text(x)): i for i, x in enumerate(economy.locations)}
        impact = np.zeros(len(economy.locations))
        for place, size in dict(getattr(self, name)).items():
            if (key := key_of(label_text(place))) not in where:
                raise DataError(f"The shock names {place}, which the economy lacks.")
            impact[where[key]] += size
        return impact

    def growing(self, economy: Economy) -> list[str]:
        """A sentence on each part of the shock that is meant to decay, and does not."""
        sentences = []
        for name in () if self.permanent else ("productivity", "land"):
            rho = np.abs(economy.traits[f"{name}_rho"]) * (self.impact(economy, name) != 0)
            if (rho >= 1).any():
                sentences.append(
                    f"The {name} shock in {listed(economy.locations[rho >= 1])} does not decay: "
                    f"{name}_rho is {rho.max():.4g} in size, and above 1 it explodes. "
                    "Give a persistence below 1, or make the shock permanent."
                )
        return sentences

    def path(self, economy: Economy, name: str, years: int) -> Array:
        impact = self.impact(economy, name)
        rho = np.where((impact == 0) | self.permanent, 1.0, economy.traits[f"{name}_rho"])
        with np.errstate(over="ignore"):
            path: Array = impact * rho ** np.arange(years)[:, None]
        for year, place in np.argwhere(~(np.abs(path) <= WIDEST)):
            raise DataError(
                f"The {name} shock in {economy.locations[place]} passes {WIDEST:g} log points in "
                f"year {year + 1} (persistence {rho[place]:.4f}). Simulate fewer years, or give "
                "it a smaller size or persistence."
            )
        return path


def impulse_responses(
    economy: Economy,
    shocks: Mapping[str, Shock],
    years: int = 100,
    replications: int = 0,
    seed: int = 0,
) -> xr.Dataset:
    """Generalised impulse responses, from the balanced path.

    Parameters
    ----------
    economy : Economy
    shocks : dict of str to Shock
    years : int, default 100
    replications : int, default 0
        Histories of random innovations, each met with and without the shock. With none, the shock
        is the only disturbance.
    seed : int, default 0

    Returns
    -------
    Dataset
        The mean `response` and its Monte Carlo `error`, by shock, variable, year and location. Both
        are in per cent, or points for net migration.
    """
    if years < 1 or replications < 0 or replications == 1:
        raise ConfigError("Responses need 1 or more years, and 0 or at least 2 replications.")
    remarks = explosive_processes(economy, years) if replications else []
    for remark in *remarks, *(text for shock in shocks.values() for text in shock.growing(economy)):
        warnings.warn(remark, stacklevel=2)
    size = len(economy.locations)
    block = min(size * max(replications, 1), max(size, _BLOCK_CELLS))
    needed = 8 * len(VARIABLES) * years * (7 * len(shocks) * size + 5 * block) + 50 * size**2
    what = f"{len(shocks):,} shocks to {size:,} regions over {years:,} years"
    require_bytes(needed, what, "Use fewer shocks or years")
    start = balanced_year(economy)
    total = np.zeros((len(shocks), len(VARIABLES), years, len(economy.locations)))
    squares, residual = np.zeros_like(total), start.residual
    for forcing in histories(economy, years, replications, seed):
        baseline, gap = _outcomes(simulate(economy, start, forcing))
        residual = max(residual, gap)
        for number, shock in enumerate(shocks.values()):
            shocked, gap = _outcomes(simulate(economy, start, _hit(economy, forcing, shock)))
            residual = max(residual, gap)
            shocked -= baseline
            total[number] += shocked.sum(axis=2)
            squares[number] += np.einsum("vtrn,vtrn->vtn", shocked, shocked)
    labels = {"shock": list(shocks), "variable": VARIABLES}
    solved = mean_responses(economy, labels, total, squares, replications)
    return solved.assign_attrs(residual=residual, remarks=" ".join(remarks))


def mean_responses(
    economy: Economy, labels: dict[str, Any], total: Array, squares: Array, replications: int
) -> xr.Dataset:
    """The `response` and its Monte Carlo `error` in per cent, from sums over the replications.

    The axes of the sums are those of `labels`, then years and locations.
    """
    count = max(replications, 1)
    mean = total / count
    variance = np.maximum(squares / count - mean**2, 0) / (count - 1) if replications else 0 * mean
    years = np.arange(1, total.shape[-2] + 1)
    axes = labels | {"year": years, "location": economy.locations.to_numpy()}
    arrays = {"response": (list(axes), 100 * mean), "error": (list(axes), 100 * np.sqrt(variance))}
    return xr.Dataset(arrays, axes, {"replications": replications})


def histories(economy: Economy, years: int, replications: int, seed: int) -> Iterator[Forcing]:
    """Blocks of replications of the exogenous variables. Each block has its own random stream."""
    trend = trends(economy, years)
    productivity, land = trend.log_productivity[:, None], trend.log_land[:, None]
    if not replications:
        yield Forcing(productivity, land, trend.growth)
    size = max(_BLOCK_CELLS // len(economy.locations), 1)
    for block, first in enumerate(range(0, replications, size)):
        random = np.random.default_rng([seed, block])
        drawn = draw_deviations(economy, years, min(size, replications - first), random)
        yield Forcing(productivity + drawn[0], land + drawn[1], trend.growth)


def long_run_response(economy: Economy, shock: Shock) -> xr.DataArray:
    """The move of the balanced path, in percent, if the shock were to last for ever.

    Parameters
    ----------
    economy : Economy
    shock : Shock

    Returns
    -------
    DataArray
        By variable and location.
    """
    regions = economy.regions.assign(
        log_productivity=economy.traits["log_productivity"] + shock.impact(economy, "productivity"),
        log_land=economy.traits["log_land"] + shock.impact(economy, "land"),
    )
    before, after = (
        _outcomes([balanced_year(each)])[0][:, 0]
        for each in (economy, replace(economy, regions=regions))
    )
    labels = {"variable": VARIABLES, "location": economy.locations.to_numpy()}
    return xr.DataArray(100 * (after - before), labels, list(labels))


def response_time(response: xr.DataArray) -> xr.DataArray:
    """The mean year of a response, weighted by its size, over the years at hand (eq. 73).

    Parameters
    ----------
    response : DataArray
        Along `year`.

    Returns
    -------
    DataArray
        In years.
    """
    size = abs(response)
    return (size * response["year"]).sum("year") / size.sum("year")


def _hit(economy: Economy, forcing: Forcing, shock: Shock) -> Forcing:
    years = len(forcing.growth)
    productivity, land = (shock.path(economy, n, years)[:, None] for n in ("productivity", "land"))
    return Forcing(forcing.log_productivity + productivity, forcing.log_land + land, forcing.growth)


def _outcomes(path: Iterable[Period]) -> tuple[Array, float]:
    """The `VARIABLES` of every year, and the largest residual."""
    years = list(path)
    values = np.empty((len(VARIABLES), len(years), *years[0].wage.shape))
    for t, year in enumerate(years):
        values[:-1, t] = [getattr(year, name) for name in VARIABLES[:-1]]
        values[-1, t] = year.price - year.wage
    return values, max(year.residual for year in years)
