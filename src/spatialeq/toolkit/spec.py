"""What a model declares about itself, so that one driver can run it.

The command's flags, the checks of a scenario, and a result's labels, units and sums by group all
follow from a `ModelSpec`. Dimensions are `year`, `location`, `sector`, `origin` and `destination`.
"""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import ConfigError
from spatialeq.numerics.arrays import Array
from spatialeq.schema import Frozen

LOG_CHANGE, LOG_POINTS = "log change", "log points"
PLACE, ROUTE, PATH = ("location",), ("origin", "destination"), ("year", "location")


@dataclass(frozen=True)
class Input:
    """A file that a model or an extension reads: `--name FILE`, or `name=` in Python.

    Parameters
    ----------
    name : str
    help : str
        Its columns and their units.
    reader : callable, optional
        From the file to what the model gets. By default the model gets the file itself. Options
        for reading, such as `--select`, are refused unless the reader is one of spatialeq's.
    dims : tuple of str, optional
        For an extension, in place of a reader: the file has these columns and `value`, and the
        extension gets an array on the model's own locations and sectors.
    required : bool, default False
    """

    name: str
    help: str
    reader: Callable[[Any], Any] | None = None
    dims: tuple[str, ...] = ()
    required: bool = False


@dataclass(frozen=True)
class Option:
    """A choice of how to solve: `--some-name VALUE`, or `some_name=` in Python.

    Parameters
    ----------
    name : str
    help : str
        What it does, with its unit.
    kind : type, default int
        `int`, `float` or `str`; `bool` for a switch; `list` for one that may be repeated.
    default : optional
    choices : tuple, optional
        All the values that it may take.
    within : (low, high), optional
        The smallest and the largest value that it may take.
    """

    name: str
    help: str
    kind: type = int
    default: Any = None
    choices: tuple[Any, ...] = ()
    within: tuple[float, float] | None = None

    @property
    def flag(self) -> str:
        """Its name on the command line."""
        return "--" + self.name.replace("_", "-")

    def checked(self, value: Any) -> Any:
        """The value to use for what the user gave, which is None if nothing."""
        if value is None:
            return self.default
        if self.kind in (int, float) and not isinstance(value, int | float | np.number):
            raise ConfigError(f"{self.flag} must be a number (got {value!r}).")
        if self.kind is int and value % 1:
            raise ConfigError(f"{self.flag} must be a whole number (got {value}).")
        if self.choices and value not in self.choices:
            allowed = " or ".join(map(str, self.choices))
            raise ConfigError(f"{self.flag} must be {allowed} (got {value!r}).")
        if self.within and not self.within[0] <= value <= self.within[1]:
            allowed = "from {:,} to {:,}".format(*self.within)
            raise ConfigError(f"{self.flag} must be {allowed} (got {value}).")
        return round(value) if self.kind is int else value


@dataclass(frozen=True)
class Variable:
    """Something that a scenario may change.

    Parameters
    ----------
    name : str
        As in the scenario's column `variable`.
    meaning : str
        What changes in this model.
    dims : tuple of str, default ("location",)
        `location`, or `origin` and `destination`; either may follow `sector`.
    unit : str, default "log change"
    once : bool, default False
        Whether it strikes only at its `start`, as a loss of capital does.
    """

    name: str
    meaning: str
    dims: tuple[str, ...] = PLACE
    unit: str = LOG_CHANGE
    once: bool = False


@dataclass(frozen=True)
class Output:
    """A variable of a result.

    Parameters
    ----------
    name, long_name : str
    dims : tuple of str, default ("year", "location")
        An economy without sectors leaves `sector` out.
    unit : str, default "log points"
        Log points are 100 × the change in the log, against the baseline.
    adds_up : {"mean", "total", "sum"}, default "mean"
        How a group of places gets its value. A `mean` is weighted by `level`. A `total` is the
        change in the sum of `level`, as for population. A `sum` is for levels themselves.
    level : str, default "baseline_population"
        The output that holds the baseline's level. Without it, the places' populations serve.
    summarised : bool, default False
        Whether summary.csv gives it for the whole economy.
    """

    name: str
    long_name: str
    dims: tuple[str, ...] = PATH
    unit: str = LOG_POINTS
    adds_up: str = "mean"
    level: str = "baseline_population"
    summarised: bool = False

    def __post_init__(self) -> None:
        if self.adds_up not in ("mean", "total", "sum"):
            raise ConfigError(f"{self.name}: adds_up is mean, total or sum (got {self.adds_up!r}).")

    def on(self, labels: Mapping[str, Any], values: Any) -> Array:
        """A solution's `values` on the `labels` of each dimension. Labelled ones are matched."""
        if set(getattr(values, "dims", ())) == set(labels) != set():
            values = values.transpose(*labels)
        shape, array = tuple(map(len, labels.values())), np.asarray(values)
        if [n for n in array.shape if n != 1] != [n for n in shape if n != 1]:
            raise ConfigError(
                f"The output {self.name} has the shape {array.shape}, and its dimensions "
                f"({', '.join(labels)}) have {shape}. Return it on those, in that order."
            )
        axes = values.axes if isinstance(values, pd.DataFrame | pd.Series) else ()
        if isinstance(values, xr.DataArray):
            axes = [values.get_index(dim) for dim in values.dims]
        for axis, (own, wanted) in enumerate(zip(axes, labels.values(), strict=False)):
            if array.shape == shape and set(own) == set(wanted):
                array = array.take(own.get_indexer(wanted), axis)
        return array.reshape(shape)


def baseline_level(name: str, long_name: str, unit: str, dims: tuple[str, ...] = PATH) -> Output:
    """The output `baseline_<name>`: a level on the path without the scenario."""
    return Output(f"baseline_{name}", f"{long_name} in the baseline", dims, unit, "sum")


@dataclass(frozen=True, eq=False)
class Observed:
    """What a model has read, before it is calibrated.

    Parameters
    ----------
    data : object
        Whatever the model's `build` needs.
    locations : sequence or DataFrame
        Their labels in the model's order, or a table of places with those as its index.
    sectors : sequence or DataFrame, optional
        Likewise, if there are any.
    acts_on : dict of str to (array, str), optional
        For a variable that has no effect somewhere: the cells in which it has one, and why the
        others are left out. A row of a scenario that reaches none of them is refused.
    """

    data: Any
    locations: Any
    sectors: Any = ()
    acts_on: Mapping[str, tuple[Array, str]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Solution:
    """What a model's `solve` returns.

    Parameters
    ----------
    arrays : dict of str to array
        Outputs by name, each on its declared dimensions and in its declared unit.
    years : sequence of int
        Years from now, one for each row of the paths.
    residual : float
        The largest error in any condition of equilibrium.
    notes : sequence of str, optional
        Sentences for the result's summary.
    details : object, optional
        The model's own solution, which becomes `Result.details`.
    used : dict, optional
        Values that the model chose or calibrated, for the record.
    last_shown : int, optional
        The last year to show. The paths should reach `Changes.summary_year` even if that is later.
    totals : dict of str to (float, str, str), optional
        Further rows of summary.csv: a value, its description and its unit.
    units : dict of str to str, optional
        In place of a declared unit such as `money`, the one that these data have.
    """

    arrays: Mapping[str, Any]
    years: Any
    residual: float
    notes: Sequence[str] = ()
    details: Any = None
    used: Mapping[str, Any] = field(default_factory=dict)
    last_shown: int | None = None
    totals: Mapping[str, tuple[float, str, str]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)


class Extension:
    """An addition to a model, which brings its own inputs, scenario variables and outputs.

    Its public methods are hooks, and any other is an error. Helpers begin with an underscore.

    Attributes
    ----------
    inputs : tuple of Input
    variables : tuple of Variable
    outputs : tuple of Output
    """

    def with_inputs(self, tables: Mapping[str, Any]) -> Self:
        """This extension once it holds its `inputs`: those that were given, by name."""
        return self

    def translate(self, changes: Any, setup: Any) -> Any:
        """The scenario's `Changes`, with this extension's variables turned into the model's."""
        return changes


def brought(extension: object, kind: str) -> list[Any]:
    """The `inputs`, `variables` or `outputs` that an extension declares."""
    found = getattr(extension, kind, ())
    return [each for each in found if isinstance(each, Input | Variable | Output)]


HOOKS = ("with_inputs", "translate")


def check_hooks(extension: object, hooks: Collection[str]) -> None:
    """Refuse a public method that nothing would ever call."""
    kind = type(extension)
    for name in dir(kind):
        is_method = inspect.isfunction(inspect.getattr_static(kind, name))
        if is_method and name[0] != "_" and name not in hooks:
            raise ConfigError(
                f"{kind.__name__}.{name} is no hook, so it would have no effect. The hooks are "
                f"{', '.join(sorted(hooks))}. Begin a helper's name with an underscore."
            )


@dataclass(frozen=True)
class ModelSpec:
    """A model's declaration. `spatialeq solve FILE.py` runs the one that the file calls `SPEC`.

    Parameters
    ----------
    name, description : str
    parameters : type
        The frozen class of what `--set` takes.
    inputs, options, variables, outputs : sequence
        Of `Input`, `Option`, `Variable` and `Output`. The first output ranks the locations.
    read : callable
        `read(setup)` returns an `Observed`. `setup` is a `Setup`.
    build : callable
        `build(setup, data, parameters)` returns the calibrated economy.
    solve : callable
        `solve(setup, economy, changes)` returns a `Solution`. `changes` is a `Changes`.
    period : callable, optional
        From the parameters to the years in a period. By default one.
    estimated : sequence of str, optional
        The parameters that `--estimates` may give.
    per_period : callable, optional
        `per_period(name, years, parameters)` is the factor that converts an estimate from periods
        of so many years to the model's. Without it, estimates must be yearly.
    first_year : callable, optional
        `first_year(setup)` is the calendar year of year 0, or None. Scenarios may then use such
        years.
    margins : sequence of str, optional
        What `--hold` may keep at the baseline's: `migration`, `investment` or `trade`.
    first_order : callable, optional
        `first_order(setup, many_changes)` gives the nation's welfare under each, in log points; or
        None. `--each` otherwise solves them one by one.
    outlay : callable, optional
        `outlay(setup, changes)` is what they cost the government, in per cent of all wages.
    estimated_from : str, optional
        An input on which the model estimates its own parameters, by default if it is given.
    slow_to_read : bool, default False
        Whether to check a scenario and a map against the table of places before `read`.
    extensions : sequence of Extension, optional
        Those that are always on.
    hooks : sequence of str, optional
        The methods that an extension may define.
    legacy : module, optional
        The `FILES` and `OPTIONAL_FILES` of earlier releases, and `write(setup, result, sheet)`.
    """

    name: str
    description: str
    parameters: type[Frozen]
    inputs: Sequence[Input]
    options: Sequence[Option]
    variables: Sequence[Variable]
    outputs: Sequence[Output]
    read: Callable[[Any], Observed]
    build: Callable[[Any, Any, Any], Any]
    solve: Callable[[Any, Any, Any], Solution]
    period: Callable[[Any], int] = lambda parameters: 1
    estimated: Sequence[str] = ()
    per_period: Callable[[str, float, Any], float] | None = None
    first_year: Callable[[Any], int | None] = lambda setup: None
    margins: Sequence[str] = ()
    first_order: Callable[[Any, Any], Any] | None = None
    outlay: Callable[[Any, Any], float] | None = None
    estimated_from: str = ""
    slow_to_read: bool = False
    extensions: Sequence[Any] = ()
    hooks: Sequence[str] = HOOKS
    legacy: Any = None

    def declared(self, kind: str, extensions: Sequence[Any] = ()) -> dict[str, Any]:
        """The `inputs`, `variables` or `outputs` of the model and of all extensions, by name."""
        found = {each.name: each for each in getattr(self, kind)}
        for extension in *self.extensions, *extensions:
            for each in brought(extension, kind):
                if found.setdefault(each.name, each) is not each:
                    owner = type(extension).__name__
                    raise ConfigError(f"{each.name} is declared twice. Rename it in {owner}.")
        return found
