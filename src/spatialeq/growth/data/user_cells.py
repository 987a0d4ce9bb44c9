"""A user's own table of cells, and of changes to them."""

import re
import warnings
from difflib import get_close_matches

import numpy as np
import pandas as pd

from spatialeq.errors import ConfigError, InputError
from spatialeq.growth.model.memory import require_memory
from spatialeq.growth.model.world import COLUMNS, World, next_population
from spatialeq.growth.parameters import NETWORK, Change
from spatialeq.numerics.sphere import Grid
from spatialeq.sources.reading import refuse_rows
from spatialeq.sources.user.locations import location_key, note_respelled, one_spelling
from spatialeq.sources.user.meaning import amount, logs_error, look_like_logs
from spatialeq.sources.user.notes import summary
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table, refuse_repeats

MAX_GRID_CELLS = 4_000_000
"""The most cells, of land and sea, that trade may be routed through."""
_PEOPLE = ("population", "later_population", "income", "ladder")
_RANGES = {"lat": (-90, 90), "lon": (-180, 360), "ladder": (0, 10)}
_RANGES |= dict.fromkeys(("land", *NETWORK), (0, 1))
_OFF_GRID = 0.02


def read_world(
    path: Source,
    years_apart: float = 5,
    cell_size: float | None = None,
    sea_around: bool = True,
) -> World:
    """Read a world from a table of cells, laid out as for `world_from_table`.

    Parameters
    ----------
    path : path or DataFrame
    years_apart : float, default 5
        The years between the two populations.
    cell_size : float, optional
        In degrees. By default the smallest gap between cells.
    sea_around : bool, default True
        Whether cells without a row are sea, or land without routes.

    Returns
    -------
    World
    """
    if not years_apart >= 1:
        raise ConfigError(f"years_apart: must be at least 1 (got {years_apart}).")
    source = as_table(path, "The table of cells")
    table = read_user_table(
        source,
        text=["country"],
        numbers=["lat", "lon", "land", *_PEOPLE],
        optional=NETWORK,
        may_be_blank=["country", *_PEOPLE, *NETWORK],
        has_default=NETWORK,
    )
    return _world(table, years_apart, cell_size, sea_around, str(source))


def world_from_table(
    table: pd.DataFrame,
    years_apart: float = 5,
    cell_size: float | None = None,
    sea_around: bool = True,
    label: str = "The table of cells",
) -> World:
    """A world from one row for each cell of a regular grid.

    Columns: `lat` and `lon` of the centre, the share of `land`, `population`, `later_population`
    (`years_apart` years on), `income` per head, `country` and `ladder`. The shares `rail`,
    `major_road` and `other_road` are 0 unless given, and `water` is all that is not land. A row
    with no land only carries trade. Cells without a row are sea, or else land without routes.

    Parameters
    ----------
    table : DataFrame
    years_apart, cell_size, sea_around
        As in `read_world`.
    label : str, default "The table of cells"
        What messages call the table.

    Returns
    -------
    World
    """
    return read_world(as_table(table, label), years_apart, cell_size, sea_around)


def _world(
    table: pd.DataFrame, years_apart: float, cell_size: float | None, sea_around: bool, label: str
) -> World:
    table = table.reindex(columns=list(dict.fromkeys([*table.columns, *NETWORK])))
    table = table.fillna({**dict.fromkeys(NETWORK, 0.0), "water": 1 - table["land"]})
    _check_cells(table, label)
    _check_meaning(table[table["land"] > 0], label)
    require_memory(int((table["land"] > 0).sum()))

    grid = _grid(table, cell_size, label)
    row, column = grid.locate(table["lat"], table["lon"])
    table = table.assign(lat=grid.lat[row], lon=np.round((grid.lon[column] + 180) % 360 - 180, 9))
    refuse_repeats(table, ["lat", "lon"], label)
    network = {name: np.full(grid.shape, float(name == "water" and sea_around)) for name in NETWORK}
    for name, shares in network.items():
        shares[row, column] = table[name]

    cells = table.iloc[np.lexsort((column, row))].query("land > 0").reset_index(drop=True)
    following = next_population(cells["population"], cells["later_population"], years_apart)
    cells = cells.assign(next_population=following, country=_countries(cells["country"], label))
    summary(
        label,
        f"{len(cells):,} cells of {grid.size:g}° with land, in {cells['country'].nunique():,} "
        f"countries, and {amount(cells['population'].sum())} people",
    )
    return World(grid, cells[list(COLUMNS)], network)


def read_changes(path: Source, world: World) -> tuple[Change, ...]:
    """Read new shares of land or of the network.

    Parameters
    ----------
    path : path or DataFrame
        A cell's `lat` and `lon`, and any of its shares. A blank keeps a share.
    world : World

    Returns
    -------
    tuple of Change
        One for each row.
    """
    source, shares = as_table(path, "The table of changes"), ["land", *NETWORK]
    label, centre = str(source), ["lat", "lon"]
    table = read_user_table(source, [], centre, shares, may_be_blank=shares, has_default=shares)
    _check_ranges(table, label)
    table["lon"] = (table["lon"] + 180) % 360 - 180
    refuse_repeats(table, centre, label)
    grid = world.grid
    inside = (table["lat"] < grid.north) & (table["lat"] > grid.north - grid.rows * grid.size)
    inside &= (table["lon"] - grid.west) % 360 < grid.columns * grid.size
    refuse_rows(label, ~inside, "the cell lies outside the grid", "List it among the cells too")
    refuse_rows(label, _off_grid(table, grid), "this is no cell's centre", "Check lat and lon")
    values = table.drop(columns=centre)
    unchanged = values.isna().all(axis=1)
    refuse_rows(label, unchanged, "nothing changes", f"Give one of {', '.join(shares)}")
    row, column = grid.locate(table["lat"], table["lon"])
    if "land" in table:
        at_sea = np.isnan(grid.paint(world["lat"], world["lon"], world["land"])[row, column])
        problem = "the cell has no land, and none can be added"
        refuse_rows(label, table["land"].notna() & at_sea, problem, "Leave its land blank")
    summary(label, f"changes to {len(table):,} cells")
    centres = zip(grid.lat[row], (grid.lon[column] + 180) % 360 - 180, strict=True)
    return tuple(
        Change(south=lat, north=lat, west=lon, east=lon, **new.dropna())
        for (lat, lon), (_, new) in zip(centres, values.iterrows(), strict=True)
    )


def _check_cells(table: pd.DataFrame, label: str) -> None:
    on_land = table["land"] > 0
    for name in "lat", "lon", "land":
        refuse_rows(label, table[name].isna(), f"{name} is missing", "Fill it in")
    for name in "country", *_PEOPLE:
        blank = table[name].isna() | table[name].eq("")
        refuse_rows(label, on_land & blank, f"{name} is missing", "Fill it in, or set land to 0")
    _check_ranges(table, label)
    for name in _PEOPLE[:3]:
        usable = (table[name] > 0) & (table[name] < np.inf)
        remedy = "The model works in logs: give a small positive value, or set land to 0"
        refuse_rows(label, on_land & ~usable, f"{name} is not positive", remedy)
    afloat = ~on_land & (table["population"] > 0)
    refuse_rows(label, afloat, "the cell has people but no land", "Give it land, or no population")
    roads = table["major_road"] + table["other_road"]
    remedy = "Count land with both as having a major road"
    refuse_rows(label, roads > 1 + 1e-9, "major_road and other_road add up to more than 1", remedy)
    if on_land.sum() < 2:
        raise InputError(label, "fewer than two cells have land", "Add cells")


def _check_meaning(cells: pd.DataFrame, label: str) -> None:
    for name, spread in ("population", 0.35), ("later_population", 0.35), ("income", 0.2):
        if look_like_logs(cells[name], spread):
            raise logs_error(cells[name], label)
    people, later, income = (np.log(cells[name]) for name in _PEOPLE[:3])
    if abs((later - people).median()) > 2:
        problem = "later_population is nothing like population: it may be a rate or a change"
        raise InputError(label, problem, "Give both in persons")
    if cells["population"].sum() < 101:
        problem = "the populations sum to 100 or less: they look like shares"
        raise InputError(label, problem, "Give persons, as growth depends on their number")
    if income.std() > 0.8 and (income - people).std() < 0.6 * income.std():
        doubt = "income rises in step with population, as a cell's total would"
        warnings.warn(f"{label}: {doubt}. Give income per head.", stacklevel=1)


def _countries(names: pd.Series, label: str) -> pd.Series:
    """One name for each country, however its cells spell it, and whether by name or by code."""
    import pycountry

    names = names.map(one_spelling(names, label))
    fields = "name", "official_name", "common_name", "alpha_2", "alpha_3"
    real = {
        location_key(getattr(country, field, "")): country.alpha_3
        for country in pycountry.countries
        for field in fields
    }
    counts, chosen = names.value_counts(), dict[str, str]()
    spelling = {x: chosen.setdefault(real.get(location_key(x), f" {x}"), x) for x in counts.index}
    note_respelled(spelling, label)
    for name, count in counts.head(1000).items():
        if len(name) > 5 and not re.search(r"\d", name) and location_key(name) not in real:
            for near in get_close_matches(name, counts.index[counts >= 3 * count], 1, 0.87):
                doubt = f"{name!r} is read as a country apart from {near!r}"
                warnings.warn(f"{label}: {doubt}. Spell them alike if they are one.", stacklevel=1)
    return names.map(spelling)


def _check_ranges(table: pd.DataFrame, label: str) -> None:
    for name, (low, high) in _RANGES.items():
        if name in table:
            outside = (table[name] < low) | (table[name] > high)
            problem = f"{name} is not between {low} and {high}"
            refuse_rows(label, outside, problem, "Check its units")


def _grid(table: pd.DataFrame, size: float | None, label: str) -> Grid:
    """The cells' grid, with a margin for routes around them; the globe if they span half of it."""
    lats, lons = np.unique(table["lat"].round(6)), np.unique((table["lon"] % 360).round(6))
    gaps = np.diff(lons, append=lons[0] + 360)
    westmost, width = lons[(gaps.argmax() + 1) % len(lons)], 360 - gaps.max()
    if size is None:
        size = _cell_size(np.concatenate([np.diff(lats), gaps]).min(), max(np.ptp(lats), width))
    if not 0 < size <= 60:
        raise InputError(label, f"cells of {size:g}° are not possible", "Give the cell size")
    wraps = width > 180
    margin = round(180 / size) if wraps else 2 + round(max(np.ptp(lats), width) / size / 4)
    above, below = (min(margin, int(room / size - 0.49)) for room in (90 - lats[-1], 90 + lats[0]))
    rows = above + round(np.ptp(lats) / size) + 1 + below
    columns = min(round(360 / size), round(width / size) + 1 + 2 * margin)
    west = (westmost + 180) % 360 - 180 - size * (margin + 0.5)
    if wraps:
        west = (westmost - size / 2 + 180 + 1e-9) % size - 180 - 1e-9
    if rows * columns > MAX_GRID_CELLS:
        problem = f"cells of {size:g}° make a grid past the limit of {MAX_GRID_CELLS:,} cells"
        raise InputError(label, problem, "Check that lat and lon lie on a regular grid")
    grid = Grid(size, float(lats[-1] + size * (above + 0.5)), round(float(west), 9), rows, columns)
    problem = f"the cell is off the {size:g}° grid of the others"
    remedy = "Give centres of equal cells, or the cell size"
    refuse_rows(label, _off_grid(table, grid), problem, remedy)
    polar = table["lat"].abs() + size / 2 > 90.001
    refuse_rows(label, polar, "the cell spans the pole", "Give centres")
    return grid


def _cell_size(gap: float, span: float) -> float:
    """The smallest `gap`, freed of the rounding in coordinates such as twelfths of a degree."""
    steps = max(round(span / gap), 1)
    size = span / steps if abs(span / steps / gap - 1) < 0.01 else gap
    even = 360 / round(360 / size)
    return float(even if abs(even / size - 1) * steps < _OFF_GRID / 4 else size)


def _off_grid(table: pd.DataFrame, grid: Grid) -> pd.Series:
    steps = pd.concat([grid.north - table["lat"], (table["lon"] - grid.west) % 360], axis=1)
    return ((steps / grid.size % 1 - 0.5).abs() > _OFF_GRID).any(axis=1)
