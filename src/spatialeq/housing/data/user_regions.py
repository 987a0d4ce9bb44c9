"""An economy from one year of a user's regions and the flows between them."""

import numpy as np
import pandas as pd

from spatialeq.errors import DataError, InputError
from spatialeq.housing.model.economy import (
    Economy,
    implied_investment_cost,
    implied_log_productivity,
    log_real_wage,
)
from spatialeq.housing.model.responses import Shock
from spatialeq.housing.parameters import Parameters
from spatialeq.sources.user.cells import label_text
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.heads import candidates
from spatialeq.sources.user.locations import align_locations, key_among
from spatialeq.sources.user.meaning import (
    are_logs_of,
    check_migration,
    look_like_logs,
    read_log_changes,
    without_totals,
)
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table

MOST_REGIONS = 3_500
REQUIRED = ["wage", "rent", "price", "land_share"]
DEFAULTS = {
    "factor_loading": 1.0,
    "productivity_rho": 0.67,
    "productivity_sigma": 0.024,
    "land_rho": 0.86,
    "land_sigma": 0.4,
}
"""Of the optional processes: the means over states in the paper's Tables S3 and S4, rounded."""
YIELDS = (0.01, 0.5)
"""The range of a year's rent over the price. A month's rent falls below it."""
File = Source


def read_regions(regions: File, flows: File) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Read and check a year's regions and flows.

    Parameters
    ----------
    regions : path or DataFrame
        `location,wage,rent,price,land_share`, and any `population`. Wage and rent are a year's, in
        the price's money.
    flows : path or DataFrame
        A year's people, with stayers, as a long or a square table.

    Returns
    -------
    tuple of DataFrame
        The regions by location, and the square table of flows in the same order.
    """
    regions, flows = as_table(regions, "The regions"), as_table(flows, "The flows")
    optional = ["population", *DEFAULTS]
    table = read_user_table(regions, ["location"], REQUIRED, optional, key=["location"])
    if len(table) > MOST_REGIONS:
        problem = f"{len(table):,} regions are more than the limit of {MOST_REGIONS:,}"
        raise InputError(regions, problem, "Aggregate them")
    matrix = read_flows(flows)
    table = without_totals(table, matrix, regions)
    if fault := _fault(table):
        row, problem, remedy = fault
        raise InputError(regions, problem, remedy, f"row {row}")
    labels = align_locations({flows: matrix, regions: table["location"]})
    table = table.assign(location=labels[regions]).set_index("location").sort_index()
    matrix = matrix.set_axis(labels[flows]).set_axis(labels[flows], axis=1)
    matrix = matrix.loc[table.index, table.index]
    ask = f"Give {regions} a column population"
    check_migration(matrix, flows, table.get("population"), ask=ask)
    return table, matrix


def read_shock(path: File, locations: pd.Index, permanent: bool) -> Shock:
    """A table of `location` and log changes in `productivity`, `land` or both."""
    path, kinds = as_table(path, "The shock"), ["productivity", "land"]
    table = read_log_changes(path, kinds)
    sizes = table.reindex(columns=kinds, fill_value=0.0)
    if not sizes.to_numpy().any():
        raise InputError(path, "there is no shock", "Give a column productivity or land, not all 0")
    labels = align_locations({"the regions": locations, path: table["location"]}, subsets=[path])
    spelling = dict(zip(labels["the regions"], locations, strict=True))
    sizes.index = pd.Index([spelling[label] for label in labels[path]])
    return Shock(sizes["productivity"].to_dict(), sizes["land"].to_dict(), permanent)


def with_population(regions: pd.DataFrame, flows: pd.DataFrame) -> pd.DataFrame:
    """The regions. Unless it is given, their population is all who stay or arrive."""
    return regions if "population" in regions else regions.assign(population=flows.sum())


def calibrate(regions: Source, flows: Source, parameters: Parameters | None = None) -> Economy:
    """The economy that gives these flows at these wages, rents and prices.

    Parameters
    ----------
    regions, flows : path or DataFrame
        As for `read_regions`. A frame of regions that is indexed by location keeps its labels and
        their order.
    parameters : Parameters, optional

    Returns
    -------
    Economy

    Examples
    --------
    >>> files = "docs/examples/housing/"
    >>> len(calibrate(files + "regions.csv", files + "flows.csv").locations)
    4
    """
    own = None
    if isinstance(regions, pd.DataFrame) and regions.index.nlevels == 1:
        heads = candidates(list(regions), ["location"], {})
        is_labelled = regions.index.name or regions.index.dtype.kind != "i"
        if not heads or (is_labelled and "location" not in regions):
            own, regions = regions.index, regions.rename_axis("location")
    table, matrix = read_regions(regions, flows)
    if own is not None:
        key = key_among(table.index)
        found = {key(name): name for name in table.index}
        keys = [key(label_text(label)) for label in own]
        if set(found) <= set(keys):
            own, order = own[[k in found for k in keys]], [found[k] for k in keys if k in found]
            table = table.loc[order].set_axis(own)
            matrix = matrix.loc[order, order].set_axis(own).set_axis(own, axis=1)
    return economy_of(table, matrix, parameters)


def economy_of(
    regions: pd.DataFrame, flows: pd.DataFrame, parameters: Parameters | None = None
) -> Economy:
    """The economy that gives these flows at these wages and rents.

    `regions` has the columns of `read_regions`; `flows` covers one year, with origins in rows and
    stayers on the diagonal. Each housing market is taken to be in balance: its yield gives θ
    (eq. 68), and its land is what keeps building in step with growth at the price.
    """
    p = parameters or Parameters()
    _check(regions, flows)
    moves = flows.loc[regions.index, regions.index].to_numpy(float)
    table = with_population(regions, flows)
    table = table.assign(**{name: x for name, x in DEFAULTS.items() if name not in table})
    wage, rent, price, people = table[["wage", "rent", "price", "population"]].to_numpy(float).T
    utility = log_real_wage(p, wage, rent)
    with np.errstate(divide="ignore"):
        log_odds = np.log(moves / moves.diagonal()[:, None])
    costs = utility - utility[:, None] - log_odds / p.migration_elasticity
    built = p.replacement * p.housing_share * wage * people / rent
    table = table.assign(
        investment_cost=implied_investment_cost(p, rent / price),
        log_productivity=implied_log_productivity(p, wage, people),
        log_land=np.log(built) - (1 / table["land_share"] - 1) * np.log(price),
    )
    return Economy(p, table, pd.DataFrame(costs, table.index, table.index), float(people.sum()))


def _check(regions: pd.DataFrame, flows: pd.DataFrame) -> None:
    if len(regions) < 2:
        raise DataError("The model needs two or more regions, each listed once.")
    moves = flows.loc[regions.index, regions.index].to_numpy(float)
    usable = (np.isfinite(moves) & (moves >= 0)).all(axis=1) & (moves.diagonal() > 0)
    if not usable.all():
        raise DataError(
            f"The flows from {regions.index[usable.argmin()]} must include its stayers, as a flow "
            "to itself, and none may be negative or missing."
        )


def _fault(table: pd.DataFrame) -> tuple[object, str, str] | None:
    """The first row with an impossible value, its problem and the remedy."""
    logged = {
        "wage": are_logs_of(table["wage"], table["rent"], 0.5, 100),
        "rent": are_logs_of(table["rent"], table["price"], *YIELDS),
        "price": are_logs_of(table["price"], table["rent"], 1 / YIELDS[1], 1 / YIELDS[0]),
        "rent or price": look_like_logs(table[["rent", "price"]], 0.4),
    }
    for name in (name for name, is_log in logged.items() if is_log):
        return table.index[0], f"{name} looks like a log", "Give levels, all in the same money"
    positive = [name for name in ("population", "wage", "rent", "price") if name in table]
    spreads = [name for name in table if name.endswith("_sigma")]
    tests = [(table[name] > 0, f"{name} is not positive", "Correct it") for name in positive]
    tests += [(table[name] >= 0, f"{name} is negative", "Correct it") for name in spreads]
    as_fraction = "Give a fraction, such as 0.05 for five per cent"
    tests += [(table[n] <= 2, f"{n} looks like per cent", as_fraction) for n in spreads]
    is_share = table["land_share"].between(0, 1, inclusive="neither")
    tests.append((is_share, "land_share is not between 0 and 1", "Give a share, such as 0.2"))
    is_yield = (table["rent"] / table["price"]).between(*YIELDS)
    remedy = "Give a year's rent and the price of the same house, in the same money"
    tests.append((is_yield, "rent over price is outside {:.0%} to {:.0%}".format(*YIELDS), remedy))
    for passed, problem, remedy in tests:
        if not passed.all():
            return passed.idxmin(), problem, remedy
    return None
