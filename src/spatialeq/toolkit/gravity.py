"""`spatialeq estimate gravity`, for Python too."""

import re
from collections.abc import Mapping, Sequence

import pandas as pd

from spatialeq.econometrics.poisson import fit_poisson
from spatialeq.errors import ConfigError, InputError
from spatialeq.sources.user.meaning import check_log_costs
from spatialeq.sources.user.notes import summary
from spatialeq.sources.user.panels import PAIR, read_pairs
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import column_name, own_heads


def estimate_gravity(
    flows: Source,
    regressors: Sequence[str] = (),
    *,
    cost: str | None = None,
    effects: Sequence[str] = (),
    weights: str | None = None,
    cluster: Sequence[str] = (),
    small_sample: bool = False,
) -> pd.DataFrame:
    """Estimate a gravity equation by Poisson pseudo-maximum likelihood.

    Parameters
    ----------
    flows : path or DataFrame
        `origin,destination,value`, any `year`, and the regressors.
    regressors : sequence of str, optional
        Columns, which enter as they are.
    cost : str, optional
        A regressor that holds the log of a trade cost, such as ln(1 + tariff). Minus its slope is
        `trade_elasticity`.
    effects : sequence of str, optional
        Each is a column, `pair`, or a product such as `origin:year`. By default origin and
        destination, by year if there are years.
    weights : str, optional
        A column of the rows' weights.
    cluster : sequence of str, optional
        Named like effects. By default errors are robust (HC0).
    small_sample : bool, default False
        Whether errors allow for the number of slopes and effects, as pyfixest's do by default.

    Returns
    -------
    DataFrame
        `name,estimate,std_error`, which `solve` takes as `estimates`.
    """
    spelled = {column_name(name): name for name in (*regressors, *filter(None, [cost]))}
    if not spelled or "value" in spelled:
        raise ConfigError("Name the columns that explain the flows, with --regressors or --cost.")
    table, weight = as_table(flows, "The flows"), weights and column_name(weights)
    heads = own_heads(table, [*PAIR, "value"], ["year"]) if effects or cluster else {}
    heads = {head: name for head, name in heads.items() if name in (*PAIR, "year")}
    heads |= {name: name for name in (*PAIR, "year")}
    absorbed, clusters = ([_columns(term, heads) for term in terms] for terms in (effects, cluster))
    labels = [name for each in (*absorbed, *clusters) for name in each]
    rows = read_pairs(table, [*spelled, *filter(None, [weight])], labels)
    if weight and (bad := rows[weight] <= 0).any():
        remedy = "Give a positive one, or a blank to leave the row out"
        raise InputError(table, "the weight is not positive", remedy, f"row {bad.idxmax()}")
    if cost:
        check_log_costs(rows[column_name(cost)], table)
    absorbed = absorbed or [[end, *["year"] * ("year" in rows)] for end in PAIR]
    fit = fit_poisson(rows, "value", list(spelled), absorbed, weight, clusters, small_sample)
    errors = f"clustered by {' and '.join(cluster)}" if cluster else "robust"
    errors += f", {'with' if small_sample else 'without'} the small-sample correction"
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


def _columns(term: str, heads: Mapping[str, str]) -> list[str]:
    """The columns of a term such as `exporter:year`, by the names under which they are read."""
    parts = (heads.get(head, head) for head in map(column_name, re.split(r"[:^#*]", term)))
    return [name for part in parts for name in (PAIR if part == "pair" else [part])]
