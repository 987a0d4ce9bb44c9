"""Estimated parameters, and the bands that their sampling error puts around a result."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError, InputError
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import column_name, read_user_table

Z = 1.959964
"""Standard errors to each end of a 95% interval."""
FLOOR = 0.05
"""The share of an estimate at which an interval that would reach zero is cut."""


@dataclass(frozen=True)
class Estimate:
    """Of a positive parameter, for periods of `years`."""

    value: float
    error: float
    years: float = 1.0

    @property
    def ends(self) -> tuple[float, float]:
        return max(self.value - Z * self.error, FLOOR * self.value), self.value + Z * self.error


def read_estimates(
    source: Source | None, model: str, names: Collection[str], also_set: Collection[str] = ()
) -> dict[str, Estimate]:
    """The rows of `name,estimate,std_error[,model,period_years]` that are among `names`."""
    if source is None:
        return {}
    table, optional = as_table(source, "The estimates"), ["model", "period_years", "observations"]
    numbers = ["estimate", "std_error"]
    rows = read_user_table(
        table, ["name", "model"], numbers, optional, may_be_blank=[*optional, *numbers]
    ).reindex(columns=["name", *numbers, "model", "period_years"])
    found = {}
    for row, (label, value, error, owner, years) in zip(rows.index, rows.to_numpy(), strict=True):
        if (name := column_name(label)) not in names:
            continue
        if isinstance(owner, str) and owner and column_name(owner) != model:
            problem = f"this is the {name} of {owner}, and that of {model} is another quantity"
            raise InputError(table, problem, f"Estimate it with --model {model}", f"row {row}")
        for bad, problem, remedy in (
            (name in found, f"{name} is repeated", "Keep one row"),
            (not value > 0, f"{name} is {value:g}, and must be positive", "Check the estimation"),
            (not error >= 0, "std_error is blank or negative", "Give one, or use --set"),
            (years <= 0, "period_years is not positive", "Give 1 for yearly data"),
        ):
            if bad:
                raise InputError(table, problem, remedy, f"row {row}")
        if name in also_set:
            raise ConfigError(f"{name} is both set and in {table}. Keep one.")
        found[name] = Estimate(value, error, years if years > 0 else 1.0)
    if not found:
        problem = f"it has no row named {' or '.join(names)}, only {listed(rows['name'])}"
        remedy = (
            "Make it with `spatialeq estimate migration`, or for trade `estimate gravity --cost`"
        )
        raise InputError(table, problem, remedy)
    return found


def with_bands(
    arrays: xr.Dataset,
    estimates: Mapping[str, Estimate],
    solve_at: Callable[[dict[str, float]], xr.Dataset],
) -> xr.Dataset:
    """`arrays` with `x_low` and `x_high`, from solutions at the ends of each 95% interval.

    Several estimates count as independent: their effects add in squares. The attribute `residual`
    is the largest of all the solutions'.
    """
    if not estimates:
        return arrays
    ends = [[solve_at({name: end}) for end in each.ends] for name, each in estimates.items()]
    bands = {}
    for name, point in arrays.items():
        moves = np.array([[end[name] - point for end in pair] for pair in ends])
        for side, sign in ("low", -1), ("high", 1):
            reach = np.linalg.norm(np.maximum(sign * moves, 0).max(axis=1), axis=0)
            bands[f"{name}_{side}"] = point.copy(data=point.to_numpy() + sign * reach)
    residual = max(each.attrs["residual"] for pair in ([arrays], *ends) for each in pair)
    return arrays.assign(bands).assign_attrs(residual=residual)


def describe(estimates: Mapping[str, Estimate]) -> list[str]:
    """A sentence on each, for a result's notes."""
    return [
        f"Bands span {name} from {each.ends[0]:.3g} to {each.ends[1]:.3g}: the 95% interval around "
        f"its estimate of {each.value:.3g}"
        + (", cut short of zero." if each.value * (1 - FLOOR) < Z * each.error else ".")
        for name, each in estimates.items()
    ]
