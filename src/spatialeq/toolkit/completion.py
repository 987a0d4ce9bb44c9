"""Whole tables of flows, from those that list only their larger pairs, or from none."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from spatialeq.econometrics import filling
from spatialeq.errors import ConfigError, InputError
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.connected import main_component
from spatialeq.sources.user.flows import MAX_LOCATIONS, read_flows
from spatialeq.sources.user.locations import align_locations
from spatialeq.sources.user.margins import table_totals
from spatialeq.sources.user.meaning import refuse_shares
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Source, Table, as_table
from spatialeq.sources.user.tables import read_user_table, refuse_blanks

USUAL_ELASTICITY = -1.5
"""To distance, where no flows tell: between those of US states' migration and of their trade."""
EARTH_KM2 = 510e6
_POINT = ["lat", "lon"]
_TOTALS = ["departures", "arrivals"]


@dataclass(frozen=True, eq=False)
class Completed:
    """Square tables with origins in rows. `residual` is the share by which totals are missed."""

    flows: pd.DataFrame
    imputed: pd.DataFrame
    elasticity: float
    residual: float

    def summary(self) -> str:
        imputed, flows = self.imputed.to_numpy(), self.flows.to_numpy()
        return (
            f"{imputed.sum():,} of {imputed.size:,} pairs are imputed, with "
            f"{flows[imputed].sum() / flows.sum():.1%} of all flows, at an elasticity to distance "
            f"of {self.elasticity:.2f}. The residual of the totals is {self.residual:.0e}."
        )

    def long(self) -> pd.DataFrame:
        return long_flows(self.flows).assign(imputed=self.imputed.to_numpy().ravel())


def complete_flows(
    places: Source,
    flows: Source | None = None,
    *,
    threshold: float | None = None,
    elasticity: float | None = None,
) -> Completed:
    """Keep the listed flows, and fill every other pair by gravity.

    Parameters
    ----------
    places : path or DataFrame
        `location,lat,lon` and `size` or `population`. It may have `area` in km², and `departures`
        to and `arrivals` from all other locations, which the result then meets.
    flows : path or DataFrame, optional
        The listed pairs; a zero counts as unlisted. Without them or any totals, each location sends
        and receives its size. An unlisted own flow is what its size leaves.
    threshold : float, optional
        What every unlisted flow between two locations is known to lie under, in the flows' unit.
    elasticity : float, optional
        Of flows to distance. By default it is estimated from the listed pairs.

    Returns
    -------
    Completed
        The square `flows`, which of them are `imputed`, the `elasticity` and the `residual`.
    """
    if threshold is not None and not threshold > 0:
        raise ConfigError(f"The threshold must be positive (got {threshold}).")
    if elasticity is not None and not -10 <= elasticity <= 0:
        raise ConfigError(f"The elasticity to distance must be from -10 to 0 (got {elasticity}).")
    source = as_table(places, "The table of places")
    table, known = _read(source, flows)
    size, ceiling = table["size"].to_numpy(), threshold or np.inf
    area = table["area"].to_numpy() if "area" in table else None
    log_distance = np.log(filling.distances(table["lat"].to_numpy(), table["lon"].to_numpy(), area))
    away = ~np.eye(len(table), dtype=bool)
    moves, has_totals = known * away, "departures" in table
    if elasticity is None and not moves.any():
        elasticity = USUAL_ELASTICITY

    residual = 0.0
    if has_totals:
        leaving, arriving = (table[name].to_numpy() for name in _TOTALS)
        if elasticity is None:
            elasticity = filling.listed_elasticity(moves, log_distance, leaving, arriving)
        pattern = np.exp(elasticity * log_distance) * (away & (moves == 0))
        fill, residual = filling.scale_to(pattern, _left(table, moves, source), ceiling)
    elif moves.any():
        totals = size * moves.sum() / size.sum()

        def gravity(slope: float) -> Array:
            return filling.gravity_between(log_distance, slope, totals, totals)

        if elasticity is None:
            elasticity = filling.matching(lambda x: np.vdot(gravity(x) - moves, log_distance))
        fill = filling.under(gravity(elasticity), ceiling) * (moves == 0)
    else:
        assert elasticity is not None
        rest = size - known.diagonal()
        _refuse(table, rest < 0, source, "its own flow exceeds its size")
        pattern = np.exp(elasticity * log_distance) * (known == 0)
        margins = [filling.Margin.leaving(rest), filling.Margin.arriving(rest)]
        fill, residual = filling.scale_to(pattern, margins, ceiling)
    if residual > 1e-4:
        problem = f"no flows on the unlisted pairs meet its totals: {residual:.2%} are missed"
        raise InputError(source, problem, "Check the totals, or raise the threshold")

    whole = known + fill
    own = np.where(whole.diagonal() > 0, whole.diagonal(), size - whole.sum(axis=1))
    _refuse(table, own <= 0, source, "its own flow is unlisted, and it sends more than its size")
    np.fill_diagonal(whole, own)
    axes = table.index.rename("origin"), table.index.rename("destination")
    return Completed(
        pd.DataFrame(whole, *axes), pd.DataFrame(known == 0, *axes), elasticity, residual
    )


def largest_group(flows: Source) -> pd.DataFrame:
    """The largest group of locations in which each reaches every other.

    Parameters
    ----------
    flows : path or DataFrame

    Returns
    -------
    DataFrame
        Its square table of flows. `attrs["dropped"]` lists the other locations.
    """
    square = read_flows(flows, whole=False)
    kept = main_component(square.to_numpy())
    square.attrs = {"dropped": list(square.index[~kept])}
    return square.loc[kept, kept]


def long_flows(square: pd.DataFrame) -> pd.DataFrame:
    """`origin,destination,value`, with a row for every pair."""
    codes = np.indices(square.shape, np.int16).reshape(2, -1)
    ends = {
        name: pd.Categorical.from_codes(each, axis.rename(None))
        for name, each, axis in zip(("origin", "destination"), codes, square.axes, strict=True)
    }
    return pd.DataFrame({**ends, "value": square.to_numpy().ravel()})


def _read(source: Table, flows: Source | None) -> tuple[pd.DataFrame, Array]:
    optional = ["size", "population", "area", *_TOTALS]
    rows = read_user_table(
        source, ["location"], _POINT, optional, ["location"], may_be_blank=_POINT
    )
    if "size" not in rows and "population" not in rows:
        raise InputError(source, "it gives no sizes", "Add a column size or population")
    if ("departures" in rows) != ("arrivals" in rows):
        raise InputError(source, "it has just one of departures and arrivals", "Give both")
    sizes = rows.set_index("location")[["size" if "size" in rows else "population"]]
    square = (
        None if flows is None else read_flows(flows := as_table(flows, "The flows"), whole=False)
    )
    located = rows.dropna(subset=_POINT)["location"]
    others = located if square is None else square.index
    sure = square is not None or len(located) < len(rows)
    totals = table_totals(sizes, str(source), (lambda: others) if sure else None)
    rows = rows[~rows["location"].isin(totals)]
    for name in _POINT:
        refuse_blanks(rows[name], str(source))
    if not 2 <= len(rows) <= MAX_LOCATIONS:
        problem = f"it has {len(rows):,} locations"
        raise InputError(source, problem, f"Give from 2 to {MAX_LOCATIONS:,}")
    table = rows.assign(size=rows["size" if "size" in rows else "population"]).set_index("location")
    off_the_globe = (table["lat"].abs() > 90) | (table["lon"].abs() > 360)
    _refuse(table, off_the_globe, source, "lat and lon are not in degrees")
    for name in table.columns.intersection(["size", "area", *_TOTALS]):
        bad = table[name] < 0 if name in _TOTALS else table[name] <= 0
        _refuse(table, bad, source, f"{name} cannot be {table[name].min():g}")
    if "area" in table and (earths := table["area"].sum() / EARTH_KM2) > 1.01:
        problem = f"as km², its areas are {earths:,.1f} times the Earth's surface"
        raise InputError(source, problem, "Give km²: divide m² by a million, or hectares by 100")
    known = np.zeros((len(table), len(table)))
    if square is not None:
        refuse_shares(square, flows)
        labels = align_locations({source: rows["location"], flows: square}, [flows])
        at = pd.Index(labels[source]).get_indexer(labels[flows])
        known[np.ix_(at, at)] = square.to_numpy()
    return table, known


def _left(table: pd.DataFrame, moves: Array, source: Table) -> list[filling.Margin]:
    """What the listed pairs leave of each location's totals."""
    left = []
    for name, axis in zip(_TOTALS, (1, 0), strict=True):
        rest = table[name].to_numpy() - moves.sum(axis=axis)
        _refuse(table, rest < -1e-6 * table[name], source, f"the listed flows exceed its {name}")
        left.append(rest.clip(0))
    leaving, arriving = table[_TOTALS].sum()
    if abs(leaving - arriving) > 1e-5 * left[0].sum() + 1e-12 * leaving:
        problem = f"departures sum to {leaving:,.0f}, and arrivals to {arriving:,.0f}"
        raise InputError(source, problem, "Count only flows among these locations, or scale one")
    return [filling.Margin.leaving(left[0]), filling.Margin.arriving(left[1])]


def _refuse(table: pd.DataFrame, bad: Array | pd.Series, source: Table, problem: str) -> None:
    if bad.any():
        where = listed(table.index[np.asarray(bad)])
        raise InputError(source, problem, "Correct it, and give all in the flows' unit", where)
