"""`spatialeq estimate gravity`, for Python too."""

import re
from collections.abc import Sequence

import pandas as pd

from spatialeq.econometrics.poisson import fit_poisson
from spatialeq.errors import ConfigError, InputError
from spatialeq.sources.user.meaning import check_log_costs
from spatialeq.sources.user.notes import summary
from spatialeq.sources.user.panels import PAIR, read_pairs
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import column_name


def estimate_gravity(
    flows: Source,
    regressors: Sequence[str] = (),
    *,
    cost: str | None = None,
    effects: Sequence[str] = (),
    weights: str | None = None,
    cluster: Sequence[str] = (),
) -> pd.DataFrame:
    """PPML on `origin,destination,value[,year]`, as a table of `name,estimate,std_error`.

    An effect or a cluster is a column, `pair`, or a product such as `origin:year`. The default
    effects are origin and destination, by year if there are years. `cost` is a regressor that
    holds the log of a trade cost, such as ln(1 + tariff): minus its slope is `trade_elasticity`.
    """
    spelled = {column_name(name): name for name in (*regressors, *filter(None, [cost]))}
    if not spelled or "value" in spelled:
        raise ConfigError("Name the columns that explain the flows, with --regressors or --cost.")
    table, weight = as_table(flows, "The flows"), weights and column_name(weights)
    absorbed, clusters = [*map(_columns, effects)], [*map(_columns, cluster)]
    labels = [name for each in (*absorbed, *clusters) for name in each]
    rows = read_pairs(table, [*spelled, *filter(None, [weight])], labels)
    if weight and (bad := rows[weight] <= 0).any():
        remedy = "Give a positive one, or a blank to leave the row out"
        raise InputError(table, "the weight is not positive", remedy, f"row {bad.idxmax()}")
    if cost:
        check_log_costs(rows[column_name(cost)], table)
    absorbed = absorbed or [[end, *["year"] * ("year" in rows)] for end in PAIR]
    fit = fit_poisson(rows, "value", list(spelled), absorbed, weight, clusters)
    errors = f"clustered by {' and '.join(cluster)}" if cluster else "robust"
    summary(
        table,
        f"{fit.observations:,} flows among {rows[PAIR].stack().nunique():,} locations, and "
        f"{fit.separated:,} perfectly predicted zeros left out; "
        f"effects of {', '.join(map(':'.join, absorbed))}; errors {errors}",
    )
    found = [(name, fit.coefficients[key], fit.errors[key]) for key, name in spelled.items()]
    if cost:
        key = column_name(cost)
        found.append(("trade_elasticity", -fit.coefficients[key], fit.errors[key]))
    return pd.DataFrame(found, columns=["name", "estimate", "std_error"])


def _columns(term: str) -> list[str]:
    parts = map(column_name, re.split(r"[:^#*]", term))
    return [name for part in parts for name in (PAIR if part == "pair" else [part])]
