"""Estimated parameters, and the bands that their sampling error puts around a result."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from typing import Any

import numpy as np
import xarray as xr

from spatialeq.errors import ConfigError, InputError
from spatialeq.sources.user.notes import listed, note
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import column_name, read_user_table
from spatialeq.toolkit.spec import ModelSpec

Z = 1.959964
"""Standard errors to each end of a 95% interval."""
BAND, AT_ENDS = ("_low", "_high"), "_at_ends"
"""How the names end of a band's two sides, and of the solutions from which it was formed."""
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
            for near in get_close_matches(name, names, 1, 0.85):
                raise InputError(table, f"{label!r} is no parameter", f"Write {near}", f"row {row}")
            note(table, f"left out {label}, which {model} does not take")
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
    ends = [solve_at({name: end}) for name, each in estimates.items() for end in each.ends]
    about = {"long_name": "The end of an estimate's interval", "units": "1"}
    labels = [f"{name} {end}" for name in estimates for end in ("low", "high")]
    solutions = xr.concat(ends, "solution", data_vars="all").assign_coords(
        solution=("solution", labels, about)
    )
    residual = max(each.attrs["residual"] for each in (arrays, *ends))
    kept = {f"{name}{AT_ENDS}": values for name, values in solutions.items()}
    return form_bands(arrays.assign(kept)).assign_attrs(residual=residual)


def form_bands(arrays: xr.Dataset) -> xr.Dataset:
    """`x_low` and `x_high`, for each change `x` whose solutions at the ends are in `arrays`."""
    bands = {}
    for name, point in arrays.items():
        if f"{name}{AT_ENDS}" in arrays and not str(name).startswith("baseline_"):
            ends = arrays[f"{name}{AT_ENDS}"].transpose("solution", *point.dims).to_numpy()
            moves = ends.reshape(-1, 2, *point.shape) - point.to_numpy()
            for side, sign in zip(BAND, (-1, 1), strict=True):
                reach = np.linalg.norm(np.maximum(sign * moves, 0).max(axis=1), axis=0)
                bands[f"{name}{side}"] = point.copy(data=point.to_numpy() + sign * reach)
    return arrays.assign(bands)


def estimates_for(
    spec: ModelSpec, source: Source | None, parameters: Any, also_set: Collection[str]
) -> tuple[dict[str, Estimate], list[str]]:
    """A model's estimates at its own length of period, and what to say of them."""
    if not spec.estimated:
        return {}, []
    estimates, notes = read_estimates(source, spec.name, spec.estimated, also_set), []
    for name, own in estimates.items():
        if not spec.per_period and own.years != 1:
            raise ConfigError(f"{spec.name} needs a {name.replace('_', ' ')} from yearly flows.")
        if spec.per_period and (factor := spec.per_period(name, own.years, parameters)) != 1:
            estimates[name] = replace(own, value=factor * own.value, error=factor * own.error)
            notes.append(
                f"The {name.replace('_', ' ')} of {own.value:.3g} for {own.years:g}-year periods "
                f"is {factor * own.value:.3g} for {spec.period(parameters)}-year ones."
            )
    return estimates, notes + [
        f"Bands span {name} from {each.ends[0]:.3g} to {each.ends[1]:.3g}: the 95% interval around "
        f"its estimate of {each.value:.3g}"
        + (", cut short of zero." if each.value * (1 - FLOOR) < Z * each.error else ".")
        for name, each in estimates.items()
    ]
