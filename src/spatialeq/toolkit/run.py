"""The one driver: it reads, matches labels, solves, makes bands and labels a model's result."""

import copy
import runpy
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from spatialeq.errors import ConfigError, InputError
from spatialeq.numerics.arrays import Array
from spatialeq.project import MODELS
from spatialeq.sources.user.notes import listed
from spatialeq.sources.user.source import Source, as_table
from spatialeq.sources.user.tables import read_user_table
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.changes import Changes, compile_scenario
from spatialeq.toolkit.estimates import estimates_for, with_bands
from spatialeq.toolkit.matching import with_defaults
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.questions import each_in_turn, parts_by_variable
from spatialeq.toolkit.result import WEIGHTS, Result
from spatialeq.toolkit.scenario import Scenario, read_scenario
from spatialeq.toolkit.spec import (
    Input,
    ModelSpec,
    Observed,
    Option,
    Solution,
    Variable,
    brought,
    check_hooks,
)
from spatialeq.toolkit.totals import (
    WHOLE,
    quantity,
    totals,
    totals_by_country,
    totals_while_in_force,
)

_SHARED = (
    Input(
        "places",
        "location, and any of name, lat, lon, population, gdp, temperature, warming and groups",
    ),
    Input("map", "the locations' outlines, as GeoJSON, TopoJSON, a GeoPackage or a shapefile"),
    Input("without", "a scenario table whose rows are undone, such as some of a history's shocks"),
)
_ESTIMATES = Input("estimates", "elasticities from `spatialeq estimate`, whose errors give bands")


_CALIBRATION = Option(
    "calibration",
    "the paper's parameters, or those estimated on the baseline's data (default: the paper's, "
    "unless the model is given a panel)",
    str,
    choices=("published", "estimated"),
)


def load_spec(model: str) -> ModelSpec:
    """The declaration of one of the papers' models, or that in a user's Python file."""
    if model in MODELS:
        return import_module(f"spatialeq.{model}.spec").SPEC
    if model.endswith(".py") and (spec := runpy.run_path(model).get("SPEC")):
        return spec
    raise ConfigError(
        f"{model} is no model. Give {', '.join(MODELS)}, or a file that defines SPEC."
    )


def all_options(spec: ModelSpec) -> list[Option]:
    """A model's options, and those that every model takes."""
    margins = " or ".join(spec.margins) or "none in this model"
    return [
        *spec.options,
        _CALIBRATION,
        Option("hold", f"keep a margin as in the baseline: {margins}. It may be repeated", list),
        Option("decompose", "split welfare by cause, and by the scenario's variables", bool, False),
        Option("each", "strike each location, or each of a group such as state, in turn", str),
    ]


def all_inputs(spec: ModelSpec, extensions: Sequence[Any] = ()) -> dict[str, Input]:
    """The files of a model and its extensions, and those that every model takes."""
    shared = (*_SHARED, _ESTIMATES) if spec.estimated else _SHARED
    return spec.declared("inputs", extensions) | {each.name: each for each in shared}


def solve(
    spec: ModelSpec,
    baseline: Any = None,
    scenario: Scenario | Source | None = None,
    *,
    extensions: Sequence[Any] = (),
    **settings: Any,
) -> Result:
    """Solve a scenario in any declared model. Each paper's `solve_scenario` calls this.

    Parameters
    ----------
    spec : ModelSpec
    baseline : Baseline or economy, optional
        From `load_baseline`; or an economy that you have built with the model's own functions.
    scenario : path, DataFrame or Scenario, optional
        The table of changes: see `read_scenario`.
    extensions : sequence of Extension, optional
    **settings
        The command's files, options and parameters, by the same names and in the same units.

    Returns
    -------
    Result

    Examples
    --------
    >>> from spatialeq import growth
    >>> files = "docs/examples/growth/"
    >>> result = solve(growth.SPEC, None, files + "warming.csv", cells=files + "cells.csv")
    >>> result.arrays["welfare"].attrs["units"]
    'log points'
    """
    return Setup(spec, baseline, scenario, extensions, settings).result()


class Setup:
    """A model with its files, options and parameters, checked. Its functions get this object.

    Parameters
    ----------
    spec, baseline, scenario, extensions, settings
        As for `solve`.

    Attributes
    ----------
    baseline : Baseline
    given : object or None
        The economy, if the user built one in place of a baseline.
    scenario : Scenario or None
    first_year : int or None
        The calendar year of year 0, if the baseline is a history.
    options : namespace
        Each declared option's value.
    overrides : dict
        The parameters that the user set.
    parameters : object
        All parameters: the user's and the estimated ones, over the baseline's.
    notes : list of str
        Sentences for the result, to which the model may add.
    checkpoints : Path or None
        Where a long solution may keep its progress.
    """

    checkpoints: Path | None = None

    def __init__(
        self,
        spec: ModelSpec,
        baseline: Any,
        scenario: Scenario | Source | None,
        extensions: Sequence[Any],
        settings: Mapping[str, Any],
    ) -> None:
        self.spec, self.overrides = spec, dict(settings)
        self.given = None if isinstance(baseline, Baseline) else baseline
        if self.given is not None and not hasattr(baseline, "parameters"):
            raise ConfigError(
                f"Give an economy or a Baseline, as from load_baseline({baseline!r})."
            )
        self._added = tuple(extensions)
        for extension in extensions:
            check_hooks(extension, spec.hooks)
        self.inputs = all_inputs(spec, extensions)
        files = {name: self.overrides.pop(name, None) for name in self.inputs}
        start = baseline if isinstance(baseline, Baseline) else Baseline()
        self.baseline = start.with_files(**files)
        chosen = {o.name: o.checked(self.overrides.pop(o.name, None)) for o in all_options(spec)}
        self.options = SimpleNamespace(**chosen)
        self.options.hold = _margins(spec, self.options.hold)
        self.first_year = spec.first_year(self)
        self.scenario = self._dated(scenario)
        self._early_outlines: Any = None

        own = self.baseline.parameters(spec.name) | self._calibration()
        for values in "parameters", "accuracy":
            own |= dict(getattr(self.given, values, ()))
        parameters = spec.parameters.checked(own | self.overrides)
        self.estimates, self.notes = estimates_for(
            spec, self.baseline.files.get("estimates"), parameters, self.overrides
        )
        self.parameters: Any = parameters.replace(**{n: e.value for n, e in self.estimates.items()})
        whose = {"published": "the paper's", "estimated": "those estimated on these data"}
        if spec.name not in MODELS:
            whose["published"] = "the model's defaults"
        changed = (
            f", except {listed(self.overrides | self.estimates)}"
            if self.overrides or self.estimates
            else ""
        )
        self.notes.insert(
            0, f"The parameters are {whose.get(self.options.calibration, 'your own')}{changed}."
        )
        for each in (each for each in self.inputs.values() if each.required):
            if not (self.given and each in spec.inputs):
                self.baseline.file(each.name, spec.name)
            elif files[each.name] is not None:
                raise ConfigError(f"An economy has its own {each.name}. Leave that file out.")

    def _dated(self, scenario: Any) -> Scenario | None:
        """The scenario, less the rows of `without`, in years from now."""
        tables = [] if scenario is None else [read_scenario(scenario)]
        if "without" in self.baseline.files:
            tables.append(read_scenario(self.baseline.files["without"]).undone())
        return read_scenario(tables).counted_from(self.first_year) if tables else None

    def _calibration(self) -> dict[str, Any]:
        """Settle which calibration is in use, and return any estimates that it brings."""
        spec, options = self.spec, self.options
        has_data = spec.estimated_from in self.baseline.files
        if self.given and not has_data:
            if options.calibration:
                raise ConfigError("An economy has its own parameters. Leave `calibration` out.")
            return {}
        options.calibration = options.calibration or ("estimated" if has_data else "published")
        if options.calibration == "published" or has_data:
            return {}
        if "estimated" not in (recorded := self.baseline.options(spec.name)):
            remedy = (
                f"Give --{spec.estimated_from or 'estimates'}"
                if spec.estimated or spec.estimated_from
                else "Use --set"
            )
            raise ConfigError(
                f"These data come with no estimates for {spec.name}. {remedy}, or build the "
                f"baseline again."
            )
        return dict(recorded["estimated"])

    def asking(
        self, scenario: Any, hold: str | Sequence[str] | None = None, prepared: bool = True
    ) -> "Setup":
        """Another scenario, which shares this one's reading; if `prepared`, its economy too.

        The path without a shock is then solved only once for both.
        """
        _ = self.places, prepared and (self.outlines, self.economy)
        other = copy.copy(self)
        other.scenario, other.notes = self._dated(scenario), list(self.notes)
        other.options = SimpleNamespace(**vars(self.options) | {"hold": _margins(self.spec, hold)})
        self.places.remarks.clear()
        if self.spec.estimated_from and not {"places", self.spec.estimated_from} & set(
            self.baseline.files
        ):
            del other.observed, other.places  # They were those that the first scenario named.
        return other

    def declared(self, kind: str) -> dict[str, Any]:
        """The `variables` or `outputs` of the model and of every extension in use, by name."""
        return self.spec.declared(kind, (*getattr(self.given, "extensions", ()), *self._added))

    def input(self, name: str) -> Any:
        """A declared input, through its reader; None if it was not given."""
        file, declared = self.baseline.files.get(name), self.inputs[name]
        if file is not None and declared.reader:
            reader = getattr(declared.reader, "func", declared.reader)
            if as_table(file).options and not str(reader.__module__).startswith("spatialeq."):
                problem = f"the model's own reader cannot apply {listed(as_table(file).options)}"
                raise InputError(file, problem, "Leave that option out, and edit the file")
            return declared.reader(file)
        return self._matched(file, declared) if file is not None and declared.dims else file

    @cached_property
    def observed(self) -> Observed:
        """What the model has read."""
        return self.spec.read(self)

    @cached_property
    def places(self) -> Places:
        """The model's locations, with its own groups and those of the table of places."""
        own = _table(self.observed.locations)
        added = self.baseline.places(own.index).table
        places = Places(own.drop(columns=added.columns, errors="ignore").join(added))
        places.coverage = self.baseline.options("places").get("coverage", {})
        return places

    @cached_property
    def sectors(self) -> Places | None:
        """The model's sectors and their groups, if it has any."""
        table = _table(self.observed.sectors)
        return Places(table, "sector") if len(table) else None

    @cached_property
    def extensions(self) -> list[Any]:
        """The model's and the user's extensions, each holding its inputs."""
        return [self._with_inputs(each) for each in (*self.spec.extensions, *self._added)]

    @cached_property
    def economy(self) -> Any:
        """The calibrated economy."""
        return self.spec.build(self, self.observed.data, self.parameters)

    def changes(self, scenario: Scenario | None = None) -> Changes:
        """The scenario, or another, on the model's locations and sectors."""
        spec, changes = self.spec, Changes()
        if scenario := scenario or self.scenario:
            variables, period = self.declared("variables"), spec.period(self.parameters)
            axes = self.places, self.sectors, period, self.observed.acts_on
            changes = compile_scenario(scenario, spec.name, variables, *axes)
        changes = replace(changes, variables=tuple(self.declared("variables")))
        for extension in self.extensions:
            changes = extension.translate(changes, self)
        return changes

    @cached_property
    def outlines(self) -> Any:
        """Each location's outline, if there is a map."""
        early = self._early_outlines
        return (
            early
            if early and set(early) <= set(self.places.locations)
            else self._read_outlines(self.places)
        )

    def arrays(self, changes: Changes) -> xr.Dataset:
        """The labelled outputs under any changes, without bands."""
        return self._labelled(self.spec.solve(self, self.economy, changes), changes)

    def result(self) -> Result:
        """Solve the scenario, and again at the ends of each estimate's interval."""
        spec, self._early_outlines = self.spec, self._check_early()
        changes, outlines = self.changes(), self.outlines
        if self.options.each and (self.estimates or self.options.decompose):
            raise ConfigError(
                "--each gives no bands and no parts. Leave --estimates and --decompose out."
            )
        if self.options.each:
            return each_in_turn(self, outlines)

        def solve_at(values: Mapping[str, float]) -> xr.Dataset:
            economy = spec.build(self, self.observed.data, self.parameters.replace(**values))
            return self._labelled(spec.solve(self, economy, changes), changes)

        solved = spec.solve(self, self.economy, changes)
        said = *self.places.remarks.values(), *self.notes, *changes.notes, *solved.notes
        notes = list(dict.fromkeys(said))
        arrays = with_bands(self._labelled(solved, changes), self.estimates, solve_at)
        if self.options.decompose and self.scenario:
            arrays = arrays.assign(parts_by_variable(self, arrays))
        used = self.parameters.model_dump() | vars(self.options) | dict(solved.used)
        about = self.places, self.baseline, self.scenario, notes, solved.details, self.asked()
        residual = arrays.attrs["residual"]
        return Result(spec.name, arrays, residual, used, *about).with_outlines(outlines)

    def asked(self) -> list[str]:
        """The scenario and any held margin, in words."""
        held = [
            f"{margin.capitalize()} is held as in the baseline." for margin in self.options.hold
        ]
        if not self.scenario:
            return held
        variables = self.declared("variables")
        return [*self.scenario.in_words(variables, self.places, first_year=self.first_year), *held]

    def _check_early(self) -> Any:
        """Refuse a wrong variable, name or map before large files are read. Returns outlines."""
        spec, files = self.spec, self.baseline.files
        if self.scenario:
            self.scenario.require(
                self.declared("variables"), spec.name, spec.period(self.parameters)
            )
        if "map" in files and not Path(str(as_table(files["map"]).source)).exists():
            raise InputError(files["map"], "there is no such file", "Check its name")
        if not (spec.slow_to_read and "places" in files) or "observed" in vars(self):
            return None
        places = Places.of(None, files["places"])
        if self.scenario:
            labels = with_defaults(self.scenario.rows)[["location", "origin", "destination"]]
            for (row, _), label in labels.stack().drop_duplicates().items():
                places.members(label, self.scenario.source, row)
        return self._read_outlines(places) if self.baseline.record else None

    def _read_outlines(self, places: Places) -> Any:
        if "map" not in self.baseline.files:
            return None
        from spatialeq.toolkit.boundaries import read_boundaries

        return read_boundaries(self.baseline.files["map"], places)

    def _labelled(self, solved: Solution, changes: Changes) -> xr.Dataset:
        """The outputs with their labels and units, the totals, and only the years to be shown."""
        labels = dict.fromkeys(("location", "origin", "destination"), self.places.locations)
        labels |= {"year": solved.years, "sector": self.sectors and self.sectors.locations}
        arrays = xr.Dataset(attrs={"residual": float(solved.residual)})
        found = {**solved.arrays, **changes.outputs}
        for name, output in self.declared("outputs").items():
            if name in found:
                dims = [dim for dim in output.dims if labels[dim] is not None]
                values = output.on({dim: labels[dim] for dim in dims}, found[name])
                about = {
                    "long_name": output.long_name,
                    "units": solved.units.get(output.unit, output.unit),
                }
                about |= {"adds_up": output.adds_up, "level": output.level}
                arrays[name] = dims, values + 0.0, about  # Adding zero turns −0 into 0.
        for dim in map(str, list(arrays.dims)):
            about = {"long_name": dim.capitalize(), "units": "1"}
            if dim == "year":
                about = {"long_name": "Years from now", "units": "years"}
            arrays.coords[dim] = dim, np.asarray(labels[dim]), about
        people = self.places.table.get("population")
        if people is not None and "location" in arrays.dims and "baseline_population" not in arrays:
            about = {"long_name": "Population", "units": "people", "adds_up": "sum"}
            arrays[WEIGHTS] = "location", people.to_numpy(float), about
        if self.first_year is not None and "year" in arrays.dims:
            about = {"long_name": "Calendar year", "units": "years"}
            arrays.coords["calendar_year"] = "year", self.first_year + arrays["year"].data, about
        if self.scenario or "welfare" in arrays:
            years = np.asarray(solved.years)
            year = int(years[min(int(years.searchsorted(changes.summary_year)), len(years) - 1)])
            outputs = list(self.declared("outputs").values())
            by_country = totals_by_country(arrays, outputs, year, self.places)
            found = totals(arrays, outputs, year, people)
            end = self.scenario.rows["end"].max() if self.scenario else np.inf
            if years[0] < end < np.inf:  # A century on, a passing shock has left little trace.
                found |= totals_while_in_force(arrays, outputs, years[years < end][-1], people)
            arrays = arrays.assign(found | by_country)
        arrays = arrays.assign(
            {WHOLE + name: quantity(*row) for name, row in solved.totals.items()}
        )
        return arrays.sel(year=slice(solved.last_shown)) if "year" in arrays.dims else arrays

    def _with_inputs(self, extension: Any) -> Any:
        tables = {each.name: self.input(each.name) for each in brought(extension, "inputs")}
        return extension.with_inputs({name: x for name, x in tables.items() if x is not None})

    def _matched(self, file: Source, declared: Input) -> Array:
        """A long table as an array on the model's labels. What it leaves out is 0."""
        table, dims = as_table(file, f"The table {declared.name}"), list(declared.dims)
        rows = read_user_table(table, dims, ["value"], key=dims)
        whole = Scenario(with_defaults(rows.assign(variable=declared.name)), str(table))
        variable = {declared.name: Variable(declared.name, "", declared.dims, unit="")}
        changes = compile_scenario(whole, self.spec.name, variable, self.places, self.sectors)
        return changes.in_year[declared.name](0)


def _margins(spec: ModelSpec, hold: str | Sequence[str] | None) -> tuple[str, ...]:
    given = [hold] if isinstance(hold, str) else hold or ()
    margins = {word.strip() for each in given for word in each.split(",")} - {"nothing"}
    for margin in sorted(margins - set(spec.margins)):
        has = f"It has {listed(spec.margins)}" if spec.margins else "It has none"
        raise ConfigError(f"--hold {margin}: {spec.name} has no such margin. {has}.")
    return tuple(sorted(margins))


def _table(labels: Any) -> pd.DataFrame:
    return labels if isinstance(labels, pd.DataFrame) else pd.DataFrame(index=pd.Index(labels))
