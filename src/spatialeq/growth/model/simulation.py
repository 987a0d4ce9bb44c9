"""Scenarios in, labelled paths out. Scenarios with the same trade costs are solved together."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.growth.model.dynamics import MAPS, SERIES, run_forward
from spatialeq.growth.model.inversion import TIGHTER, Calibration, calibrate
from spatialeq.growth.model.outcomes import movers, trade_share
from spatialeq.growth.model.period import Batch, Economy, first_growth, next_technology
from spatialeq.growth.model.shocks import Shocks
from spatialeq.growth.model.trade_costs import (
    Distances,
    crossing_cost,
    least_cost_distances,
    local_diffusion,
)
from spatialeq.growth.model.world import World
from spatialeq.growth.parameters import MAX_YEARS, Parameters, Scenario
from spatialeq.numerics.arrays import Array, Index
from spatialeq.numerics.compression import Kernel

BATCH_SIZE = 16


@dataclass(frozen=True)
class _Start:
    """A scenario as year 1 finds it, on the cells that keep some land."""

    name: str
    economy: Economy
    log_technology: Array
    cells: Index
    distances: Distances
    shocks: Shocks

    @property
    def trade_costs(self) -> tuple[int, float, bytes]:
        decay = round(self.economy.parameters.trade_decay, 12)
        return id(self.distances), decay, self.cells.tobytes()


def simulate(
    calibration: Calibration,
    scenarios: Mapping[str, Scenario],
    years: int = 600,
    map_years: Iterable[int] = (),
    checkpoints: Path | None = None,
    threads: int = 1,
    shocks: Mapping[str, Shocks] | None = None,
    horizon: int | None = None,
) -> xr.Dataset:
    """Solve each scenario for years 1 to `years`.

    Parameters
    ----------
    calibration : Calibration
    scenarios : dict of str to Scenario
    years : int, default 600
    map_years : iterable of int, optional
        The years in which to keep every cell, beside the first and the last.
    checkpoints : Path, optional
        A folder from which an interrupted call goes on.
    threads : int, default 1
        Among which the scenarios that share their trade costs are divided.
    shocks : dict of str to Shocks, optional
        Dated changes to the scenarios that it names.
    horizon : int, optional
        The last year that `discounted_utility` counts, if not the last that is solved.

    Returns
    -------
    Dataset
        By `scenario` and `year`: the world's `real_income`, `utility`, `expected_utility` and
        `productivity` per head, three correlations across cells, and the solver's `residual`. By
        `scenario`, `map_year` and `cell`: `log_density`, `log_productivity`, `log_utility` and
        `log_income`, which are NaN on removed land. By `scenario` and `cell`: `discounted_utility`,
        summed over the years that were solved. By `scenario`: the share of `movers` on impact, and
        the `trade_share` at the `start` and `end`.
    """
    mapped = sorted({1, *map_years, years})
    if not (2 <= years <= MAX_YEARS and mapped[0] == 1 and mapped[-1] == years and scenarios):
        raise ConfigError(f"Give a scenario, 2 to {MAX_YEARS} years, and map years among them.")
    prepare = _Preparation(calibration)
    groups: dict[tuple[int, float, bytes], list[_Start]] = {}
    for name, scenario in scenarios.items():
        start = prepare.start(name, scenario, (shocks or {}).get(name))
        groups.setdefault(start.trade_costs, []).append(start)
    run = partial(_run, prepare, years, mapped, horizon)
    paths: list[xr.Dataset] = []
    files: list[Path | None] = []
    for group in groups.values():
        size = min(BATCH_SIZE, -(-len(group) // threads))
        batches = [group[start : start + size] for start in range(0, len(group), size)]
        numbers = range(len(files), len(files) + len(batches))
        own = [checkpoints and checkpoints / f"batch-{number}.nc" for number in numbers]
        prepare.kernel(group[0])  # Once, before the threads ask for it.
        with ThreadPoolExecutor(threads) as pool:
            each = pool.map if threads > 1 else map
            paths += each(run, batches, own)
        files += own
    for file in filter(None, files):
        file.unlink(missing_ok=True)
    if checkpoints and checkpoints.is_dir() and not any(checkpoints.iterdir()):
        checkpoints.rmdir()
    joined = xr.concat(paths, "scenario").sel(scenario=list(scenarios))
    return joined.assign_coords(calibration.world.coords)


class _Preparation:
    """Turns scenarios into starts, and computes once what several of them need."""

    def __init__(self, calibration: Calibration) -> None:
        self.base, self.accuracy = calibration, calibration.accuracy
        terrain = _terrain(calibration.world, calibration.parameters)
        self._distances = {terrain: calibration.distances}
        self._diffusion: dict[tuple[float, bool, bytes], Kernel | None] = {}
        self._recalibrate: Callable[[Parameters], Calibration] = cache(self._calibrate)

    def start(self, name: str, scenario: Scenario, shocks: Shocks | None) -> _Start:
        p = self.base.parameters.replace(**scenario.parameters)
        p.warn_unless_unique()
        world = self.base.world.changed(scenario.changes)
        source = self._recalibrate(p) if scenario.recalibrate else self.base
        economy = replace(source.economy(), parameters=p)
        everywhere = np.arange(len(world))
        log_density = np.log(source.world["population"] / source.world["land"])
        weight, reach = economy.log_diffusion_weight, self.diffusion(p, everywhere)
        log_technology = next_technology(p, source.log("productivity"), log_density, weight, reach)
        lift = self._lift(economy, log_technology) if scenario.hold_initial_growth else 0
        cells = everywhere[world["land"] > 0]
        economy = replace(
            economy,
            land=world["land"][cells],
            log_amenity=economy.log_amenity[cells],
            log_entry_cost=scenario.frictions * economy.log_entry_cost[cells],
            log_diffusion_weight=economy.log_diffusion_weight + lift / (1 - p.persistence),
        )
        dated, distances = (shocks or Shocks.none(len(world))).on(cells), self.distances(world, p)
        return _Start(name, economy, log_technology[cells] + lift, cells, distances, dated)

    def distances(self, world: World, p: Parameters) -> Distances:
        if (key := _terrain(world, p)) not in self._distances:
            self._distances[key] = least_cost_distances(world, p)
        return self._distances[key]

    def kernel(self, start: _Start) -> Kernel:
        decay = start.economy.parameters.trade_decay
        return start.distances.kernel(decay, self.accuracy.compression, start.cells)

    def diffusion(self, p: Parameters, cells: Index) -> Kernel | None:
        key = p.diffusion_decay, p.diffusion_by_route, cells.tobytes()
        if key not in self._diffusion:
            compression = self.accuracy.compression
            self._diffusion[key] = local_diffusion(self.base.distances, p, compression, cells)
        return self._diffusion[key]

    def _calibrate(self, p: Parameters) -> Calibration:
        return calibrate(self.base.world, p, self.accuracy, self.distances(self.base.world, p))

    def _lift(self, economy: Economy, log_technology: Array) -> float:
        """The yearly rise in log τ that restores initial growth. Income moves with τ^(1/θ)."""
        p, world = economy.parameters, self.base.world
        kernel = self.distances(world, p).kernel(p.trade_decay, self.accuracy.compression)
        diffusion = self.diffusion(p, np.arange(len(world)))
        tolerance = TIGHTER * self.accuracy.tolerance
        growth = first_growth(economy, log_technology, kernel, diffusion, tolerance)
        wanted = self.base.fundamentals.initial_growth
        return float(p.trade_elasticity * (np.log1p(wanted) - np.log1p(growth)))


def _terrain(world: World, p: Parameters) -> tuple[bytes, bool]:
    """All that least-cost distances depend on."""
    return crossing_cost(world.network, p).tobytes(), p.diagonal_steps


def _run(
    prepare: _Preparation,
    years: int,
    mapped: list[int],
    horizon: int | None,
    starts: list[_Start],
    file: Path | None,
) -> xr.Dataset:
    world, accuracy = prepare.base.world, prepare.accuracy
    distances, cells = starts[0].distances, starts[0].cells
    decay = starts[0].economy.parameters.trade_decay
    batch = Batch([s.economy for s in starts], prepare.kernel(starts[0]))
    diffusion = [prepare.diffusion(s.economy.parameters, cells) for s in starts]
    log_technology = np.array([s.log_technology for s in starts])
    shocks, tolerance = [s.shocks for s in starts], accuracy.tolerance
    run = run_forward(
        batch, log_technology, diffusion, years, mapped, tolerance, file, shocks, horizon
    )

    def everywhere(values: Array, elsewhere: float) -> Array:
        full = np.full((*values.shape[:-1], len(world)), elsewhere)
        full[..., cells] = values
        return full

    maps = dict(zip(MAPS, run.maps, strict=True))
    ends = {name: values[:, [0, -1]] for name, values in maps.items()}
    land = [[each.in_force("land", year) for year in (1, years)] for each in shocks]
    population = batch.land[:, None] * np.exp(ends["log_density"] + land)
    spending = population * np.exp(ends["log_income"])
    country = world.cells["country"].to_numpy()
    market = ends["log_supply"], ends["log_access"]
    traded = trade_share(distances, decay, cells, country[cells], *market, spending)
    arrays: dict[str, tuple[tuple[str, ...], Array]] = {
        **{name: (("scenario", "year"), x) for name, x in zip(SERIES, run.series, strict=True)},
        **{n: (("scenario", "map_year", "cell"), everywhere(maps[n], np.nan)) for n in MAPS[:4]},
        "discounted_utility": (("scenario", "cell"), everywhere(run.utility, np.nan)),
        "movers": (("scenario",), movers(world, everywhere(population[:, 0], 0))),
        "discount_factor": (("scenario",), batch.column("discount_factor")[:, 0]),
        "trade_share": (("scenario", "when"), traded),
    }
    labels = {"year": np.arange(1, years + 1), "map_year": mapped, "when": ["start", "end"]}
    return xr.Dataset(arrays, {"scenario": [s.name for s in starts], **labels})
