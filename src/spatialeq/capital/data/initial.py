"""A user's table of the state from which the economy starts."""

import numpy as np
import pandas as pd

from spatialeq.errors import InputError
from spatialeq.sources.user.flows import read_flows
from spatialeq.sources.user.margins import table_totals
from spatialeq.sources.user.meaning import IN_LEVELS, look_like_logs
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table


def read_initial(path: Source | None, flows: Source) -> dict[str, pd.Series]:
    """`population` and `capital_growth`, as far as the table gives them."""
    if path is None:
        return {}
    path, columns = as_table(path), ["population", "capital", "next_capital"]
    table = read_user_table(path, text=["location"], optional=columns, key=["location"])
    table = table.set_index("location")
    if "capital" in table:  # Its growth, which goes on from here, no longer adds up.
        table = table.drop(table_totals(table, str(path), lambda: read_flows(flows).index))
    table.attrs["source"] = str(path)
    if table.columns.empty:
        raise InputError(path, "it has no column of values", f"Add any of {', '.join(columns)}")
    for name, values in table.items():
        if (values <= 0).any():
            problem = f"{name} is not positive in {values.idxmin()}"
            raise InputError(path, problem, "Give levels, not logs or changes")
    if ("capital" in table) != ("next_capital" in table):
        problem = "capital's distance from its steady state shows only in its growth"
        raise InputError(path, problem, "Give both capital and next_capital, one period later")
    state = {"population": table["population"]} if "population" in table else {}
    if "capital" in table:
        if look_like_logs(table[["capital", "next_capital"]], 0.1):
            problem = "capital is small and much the same everywhere, like a log"
            raise InputError(path, problem, IN_LEVELS)
        growth = state["capital_growth"] = np.log(table["next_capital"] / table["capital"])
        if abs(growth).max() > 2:
            problem = f"capital changes more than sevenfold in {abs(growth).idxmax()}"
            raise InputError(path, problem, "Give capital and next_capital as levels, in one unit")
    return state
