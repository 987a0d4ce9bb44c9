"""A batch of economies, year after year."""

import hashlib
import math
import time
from dataclasses import dataclass, field, replace
from pathlib import Path

import numpy as np
import xarray as xr
from tqdm import tqdm

from spatialeq.growth.model.access import extrapolate
from spatialeq.growth.model.holding import held_equilibrium
from spatialeq.growth.model.inversion import TIGHTER
from spatialeq.growth.model.period import Batch, Equilibrium, next_technology
from spatialeq.growth.model.shocks import Shocks
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.bulk import exp_all
from spatialeq.numerics.compression import Kernel
from spatialeq.storage import read_arrays, write_arrays

SERIES = (
    "real_income",
    "utility",
    "expected_utility",
    "productivity",
    "density_income",
    "density_productivity",
    "productivity_income",
    "residual",
    "products",
)
"""World averages, correlations of logs across cells, and the solver's record, for each year."""
MAPS = ("log_density", "log_productivity", "log_utility", "log_income", "log_supply", "log_access")
CHECKPOINT_SECONDS = 30.0
_CODE = ("access.py", "period.py", "shocks.py", "holding.py", "dynamics.py")


@dataclass
class Run:
    """A path so far. `series` is by name, economy and year; `maps` by name, economy, year, cell."""

    log_technology: Array
    series: Array
    maps: Array
    years_done: int = 0
    history: list[Array] = field(default_factory=list)
    utility: Array = field(init=False)
    """By economy and cell, discounted and summed."""

    def __post_init__(self) -> None:
        self.utility = np.zeros_like(self.log_technology)

    def save(self, path: Path, key: str) -> None:
        arrays = {
            "log_technology": (("economy", "cell"), self.log_technology),
            "series": (("quantity", "economy", "year"), self.series),
            "maps": (("map", "economy", "map_year", "cell"), self.maps),
            "utility": (("economy", "cell"), self.utility),
            "history": (("lag", "economy", "cell"), np.array(self.history)),
        }
        write_arrays(xr.Dataset(arrays, attrs={"key": key, "years_done": self.years_done}), path)

    @classmethod
    def resume(cls, path: Path | None, key: str) -> "Run | None":
        """The run saved at `path`, if there is one and it started from the same inputs."""
        if path is None or not path.exists() or (saved := read_arrays(path)).key != key:
            return None
        arrays = {name: saved[name].to_numpy() for name in ("log_technology", "series", "maps")}
        history = list(saved["history"].to_numpy())
        run = cls(**arrays, years_done=int(saved.years_done), history=history)
        run.utility += np.asarray(saved.get("utility", 0))
        return run


def run_forward(
    batch: Batch,
    log_technology: Array,
    diffusion: list[Kernel | None],
    years: int,
    map_years: list[int],
    tolerance: float,
    checkpoint: Path | None = None,
    shocks: list[Shocks] | None = None,
    horizon: int | None = None,
) -> Run:
    """Solve years 1 to `years`, from τ₁. An interrupted run goes on from its `checkpoint`.

    Utility is summed up to the `horizon`, by default the last year.
    """
    horizon = horizon or years
    economies, cells = log_technology.shape
    calm, shocks = batch, shocks or [Shocks.none(cells)] * economies
    settings = years, horizon, map_years, tolerance
    key = _key(batch, log_technology, shocks, *settings) if checkpoint else ""
    run = Run.resume(checkpoint, key) or Run(
        log_technology,
        np.zeros((len(SERIES), economies, years)),
        np.zeros((len(MAPS), economies, len(map_years), cells)),
    )
    remaining, saved_at = range(run.years_done + 1, years + 1), time.monotonic()
    hold = {margin for each in shocks for margin in each.hold}
    breaks = {remaining.start}.union(*(each.years for each in shocks))
    for year in tqdm(remaining, "Years", years, initial=run.years_done, delay=2, disable=None):
        if year in breaks:
            pairs = zip(shocks, calm.economies, strict=True)
            batch = Batch([each.applied(economy, year) for each, economy in pairs], calm.kernel)
            wedge = batch.theta * [each.in_force("productivity", year) for each in shocks]
            entry_cost = np.exp(batch.log_entry_cost)
        # The first years start the extrapolation, and the last two set growth for ever after.
        limit = tolerance * (TIGHTER if year <= 3 or year in (horizon - 1, horizon) else 1)
        guess = extrapolate(run.history)
        now = batch.solve(run.log_technology + wedge, limit, guess, f"Year {year}")
        guess, now = now.access.log_access, held_equilibrium(batch, now, hold, limit)
        utility = exp_all(now.log_utility)
        if year <= horizon:
            run.utility += batch.column("discount_factor") ** (year - 1) * utility
        log_productivity = _log_productivity(batch, now)
        run.series[:, :, year - 1] = _summarise(batch, now, log_productivity, utility, entry_cost)
        if year in map_years:
            maps = now.log_density, log_productivity, now.log_utility, now.log_income
            market = now.access.log_supply, now.access.log_access
            run.maps[:, :, map_years.index(year)] = (*maps, *market)
        innovating = now.log_density[[0] * economies] if "investment" in hold else now.log_density
        knowing = replace(now, log_technology=run.log_technology, log_density=innovating)
        run.log_technology = advance(batch, knowing, diffusion)
        run.history, run.years_done = [*run.history[-2:], guess], year
        if checkpoint and time.monotonic() - saved_at >= CHECKPOINT_SECONDS:
            run.save(checkpoint, key)
            saved_at = time.monotonic()
    return run


def advance(batch: Batch, now: Equilibrium, diffusion: list[Kernel | None]) -> Array:
    """Next year's log τ in each economy."""
    rows = zip(batch.economies, now.log_technology, now.log_density, diffusion, strict=True)
    following = [
        next_technology(economy.parameters, tau, density, economy.log_diffusion_weight, reach)
        for economy, tau, density, reach in rows
    ]
    return np.array(following)


def _log_productivity(batch: Batch, now: Equilibrium) -> Array:
    """log (τ L^α)^(1/θ): a cell's mean productivity."""
    return (now.log_technology + batch.column("agglomeration") * now.log_density) / batch.theta


def _summarise(
    batch: Batch, now: Equilibrium, log_productivity: Array, utility: Array, entry_cost: Array
) -> Array:
    """The values of SERIES, with eq. 4. Averages weigh cells by population (footnote 22)."""
    total, omega = batch.population[:, 0], batch.omega[:, 0]

    def average(values: Array) -> Array:
        return np.asarray(np.vecdot(now.population, values) / total)

    # Equation (4). By (7), Σ(u/m₂)^(1/Ω) is any cell's term over its share of the population.
    log_share = now.log_density[:, 0] + np.log(batch.land[:, 0] / total)
    choice = np.exp(now.log_utility[:, 0] - omega * log_share) / entry_cost[:, 0]
    density, productivity, income = (
        values - values.mean(axis=1, keepdims=True)
        for values in (now.log_density, log_productivity, now.log_income)
    )
    return np.array(
        [
            average(exp_all(now.log_income)),
            average(utility),
            np.vectorize(math.gamma)(1 - omega) * average(entry_cost) * choice,
            average(exp_all(log_productivity)),
            _correlation(density, income),
            _correlation(density, productivity),
            _correlation(productivity, income),
            now.access.residual,
            np.full(len(total), now.access.products),
        ]
    )


def _correlation(a: Array, b: Array) -> Array:
    with np.errstate(invalid="ignore"):  # Cells that are all alike have no correlation.
        return np.asarray(np.vecdot(a, b) / np.sqrt(np.vecdot(a, a) * np.vecdot(b, b)))


def _key(batch: Batch, log_technology: Array, shocks: list[Shocks], *settings: object) -> str:
    """A hash of all that decides a run. One product with the trade matrix stands for all of it."""
    scalars = [(e.parameters, e.population, e.log_diffusion_weight) for e in batch.economies]
    digest = hashlib.sha256(repr((scalars, settings, [(x.years, x.hold) for x in shocks])).encode())
    fixed = batch.land, batch.log_amenity, batch.log_entry_cost, batch.kernel(batch.land)
    for array in (log_technology, *fixed, *(each.logs for each in shocks)):
        digest.update(array.tobytes())
    for name in _CODE:
        digest.update(Path(__file__).with_name(name).read_bytes())
    return digest.hexdigest()
