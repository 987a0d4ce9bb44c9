"""A study's YAML file, checked whole, and the runs that it asks for."""

import hashlib
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import yaml

from spatialeq import DECLARED
from spatialeq.errors import ConfigError, InputError, SpatialeqError
from spatialeq.schema import Frozen
from spatialeq.sources.user.settings import read_yaml
from spatialeq.storage import parts_of

if TYPE_CHECKING:
    from spatialeq.toolkit.scenario import Scenario

MOST_RUNS, RUNS_IN_A_JOB = 10_000, 50
_KEYS = ("model", "baseline", "scenarios", "parameters", "hold", "each")
_BASELINE_KEYS = ("name", "year", "until", "folder")


class Run(Frozen):
    """One solve. `settings` are its parameters and options."""

    name: str
    scenario: str
    settings: dict[str, Any]
    hold: str


class Study(Frozen):
    """A checked study. Its paths are absolute."""

    file: str
    model: str
    baseline: dict[str, Any]
    """A `name` with any `year` and `until`, or a `folder`, or neither; `files` replace its own."""
    scenarios: dict[str, list[str]]
    undone: dict[str, list[int]]
    """For each scenario, the positions of the tables that it takes back."""
    lines: dict[str, int]
    """Where each scenario stands in the file."""
    parameters: dict[str, list[Any]]
    hold: list[str]
    each: str | None

    @property
    def folder(self) -> str:
        """Where its files go among the workflow's."""
        digest = hashlib.sha256(self.file.encode()).hexdigest()[:8]
        return f"studies/{_slug(Path(self.file).stem)}-{digest}"

    @property
    def years(self) -> str:
        """The year of its named baseline, or the first and last of a history."""
        given = [str(self.baseline[key]) for key in ("year", "until") if key in self.baseline]
        return "-".join(given) or "default"

    @property
    def built(self) -> str:
        """The record of its named baseline, among the workflow's files."""
        return f"baselines/{self.baseline['name']}/{self.years}/baseline.json"

    @property
    def papers(self) -> list[str]:
        """Those whose rules build its baseline, if it names one. The first brings the places."""
        name = self.baseline.get("name")
        found = [paper for paper, about in DECLARED.items() if name in about.get("baselines", ())]
        return found[:1] if [self.model] == found[:1] else found

    def scenario(self, name: str) -> "list[Scenario]":
        """A scenario's tables, read."""
        from spatialeq.toolkit.scenario import read_scenario

        tables = enumerate(map(read_scenario, self.scenarios[name]))
        return [table.undone() if k in self.undone[name] else table for k, table in tables]

    def runs(self) -> list[Run]:
        """Every run. Those that share their parameters stand together."""
        found = []
        for *values, scenario, hold in product(
            *self.parameters.values(), self.scenarios, self.hold or ["nothing"]
        ):
            settings = dict(zip(self.parameters, values, strict=True))
            words = [scenario, *(f"{name}={value}" for name, value in settings.items())]
            name = ",".join(map(_slug, words + ([f"hold={hold}"] if self.hold else [])))
            if len(name) > 120:
                name = f"{name[:110]}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
            found.append(Run(name=name, scenario=scenario, settings=settings, hold=hold))
        return found

    def batches(self) -> list[list[Run]]:
        """The runs of each job. A few runs are not worth a process of their own."""
        runs = self.runs()
        count = max(math.ceil(len(runs) / RUNS_IN_A_JOB), 1 + (len(runs) >= 6))
        return [runs[len(runs) * k // count : len(runs) * (k + 1) // count] for k in range(count)]

    def files(self) -> list[str]:
        """The user's files that every run reads."""
        found = list(self.baseline["files"].values())
        if "folder" in self.baseline:
            from spatialeq.toolkit.baseline import RECORD, load_baseline

            folder = self.baseline["folder"]
            found += [Path(folder, RECORD), *load_baseline(folder).files.values()]
        found += [self.model] if self.model.endswith(".py") else []
        return list(dict.fromkeys(str(part) for file in found for part in parts_of(Path(file))))


def read_study(path: Path) -> Study:
    """The study in a file. Any fault but an unknown place is found here, and named by its line."""
    from spatialeq.toolkit.run import all_inputs, load_spec

    file = _File(path)
    for key in file.mapping():
        file.require_among(key, _KEYS, "key", key)
    for key in _KEYS[:3]:
        if not file.value(key):
            raise InputError(path, f"it has no {key}", f"Add `{key}:`")
    model = str(file.value("model"))
    model = file.existing(model, "model") if model.endswith(".py") else model
    with file.blaming("model"):
        spec = load_spec(model)
    hold = list(map(str, file.listed("hold")))
    for margin in (word.strip() for each in hold for word in each.split(",")):
        file.require_among(margin, ("nothing", *spec.margins), f"margin of {spec.name}", "hold")
    study = Study(
        file=str(path.resolve()),
        model=model,
        baseline=_baseline(file, list(all_inputs(spec))),
        scenarios=_scenarios(file, spec),
        undone={
            str(name): [
                k for k, x in enumerate(file.listed("scenarios", name)) if isinstance(x, dict)
            ]
            for name in file.mapping("scenarios")
        },
        lines={str(name): file.line("scenarios", name) for name in file.mapping("scenarios")},
        parameters=_parameters(file, spec),
        hold=hold,
        each=file.value("each") and str(file.value("each")),
    )
    count = math.prod(map(len, [*study.parameters.values(), study.scenarios, hold or [0]]))
    if count > MOST_RUNS:
        problem = f"it asks for {count:,} runs, past the limit of {MOST_RUNS:,}"
        raise InputError(path, problem, "Give fewer values")
    if len({run.name.casefold() for run in study.runs()}) < count:
        remedy = "Give each scenario and value once, in plain letters"
        raise InputError(path, "two runs would share a folder", remedy)
    return study


def _baseline(file: "_File", inputs: list[str]) -> dict[str, Any]:
    from spatialeq.toolkit.baseline import load_baseline

    given = file.value("baseline")
    names = [name for about in DECLARED.values() for name in about.get("baselines", ())]
    if not isinstance(given, dict):
        is_name = given in names and not (file.path.parent / str(given)).is_dir()
        given = {"name" if is_name else "folder": given}
    found: dict[str, Any] = {"files": {}}
    for key, value in given.items():
        file.require_among(key, (*_BASELINE_KEYS, *inputs), "key", "baseline", key)
        if key == "name":
            file.require_among(value, names, "baseline", "baseline", key)
        elif key not in ("year", "until"):
            value = file.existing(value, "baseline", key)
        elif not (isinstance(value, int) and {"name", "year"} <= set(given)):
            problem = "a year is a whole number, and goes with a name"
            file.refuse(problem, "Write {name: us-states, year: 1990}", "baseline", key)
        elif key == "until" and (given["name"], file.value("model")) != ("us-states", "capital"):
            file.refuse("only capital on us-states has a history", "Leave it out", "baseline", key)
        (found if key in _BASELINE_KEYS else found["files"])[key] = value
    if "folder" in found:
        if "name" in found:
            file.refuse("it has both a name and a folder", "Keep one", "baseline")
        with file.blaming("baseline"):
            load_baseline(found["folder"])
    return found


def _scenarios(file: "_File", spec: Any) -> dict[str, list[str]]:
    from spatialeq.toolkit.scenario import read_scenario

    found = {}
    for name in file.mapping("scenarios"):
        if name is None or isinstance(name, bool):
            file.refuse(f"YAML reads a scenario's name as {name}", "Put it in quotes", "scenarios")
        given = file.listed("scenarios", name)
        if any(isinstance(x, dict) and list(x) != ["without"] for x in given):
            file.refuse("this is no file", "Write FILE or {without: FILE}", "scenarios", name)
        paths = [x["without"] if isinstance(x, dict) else x for x in given]
        if not (tables := [file.existing(path, "scenarios", name) for path in paths]):
            file.refuse("this scenario has no file", "Give one, or a list", "scenarios", name)
        with file.blaming("scenarios", name):
            read_scenario(tables).require(spec.declared("variables"), spec.name)
        found[str(name)] = tables
    return found


def _parameters(file: "_File", spec: Any) -> dict[str, list[Any]]:
    from spatialeq.toolkit.run import all_options

    options = {each.name: each for each in all_options(spec) if each.name not in _KEYS}
    found = {}
    for name in file.mapping("parameters"):
        known = [*spec.parameters.model_fields, *options]
        file.require_among(name, known, f"parameter of {spec.name}", "parameters", name)
        if not (values := file.listed("parameters", name)):
            file.refuse("this parameter has no value", "Give one, or a list", "parameters", name)
        with file.blaming("parameters", name):
            found[name] = [
                options[name].checked(x)
                if name in options
                else getattr(spec.parameters.checked({name: x}), name)
                for x in values
            ]
    return found


def _slug(text: str) -> str:
    return re.sub(r"[^\w.=+-]+", "_", re.sub(r"(?<=\d)\.0$", "", text)).strip(".") or "_"


class _File:
    """A YAML file whose errors name the line of a key. `keys` lead to it from the top."""

    def __init__(self, path: Path) -> None:
        self.path, (self._values, self._nodes) = path, read_yaml(path)

    def value(self, *keys: Any) -> Any:
        found = self._values
        for key in keys:
            found = found.get(key)
        return found

    def mapping(self, *keys: Any) -> dict[Any, Any]:
        if not isinstance(found := self.value(*keys) or {}, dict):
            self.refuse("this should be lines of `name: value`", "See the manual's example", *keys)
        return found

    def listed(self, *keys: Any) -> list[Any]:
        found = self.value(*keys)
        return found if isinstance(found, list) else [] if found is None else [found]

    def existing(self, name: Any, *keys: Any) -> str:
        if not (path := self.path.parent / Path(str(name)).expanduser()).exists():
            self.refuse(f"there is no {path}", "Paths are relative to the study's file", *keys)
        return str(path.resolve())

    def require_among(self, word: Any, known: Any, kind: str, *keys: Any) -> None:
        if word not in known:
            near = get_close_matches(str(word), known, 1, 0.8)
            choices = ", ".join(dict.fromkeys(known))
            remedy = f"Write {near[0]}" if near else f"Give one of {choices}"
            self.refuse(f"{word} is no {kind}", remedy, *keys)

    def line(self, *keys: Any) -> int:
        return int(self._node(*keys)[0].start_mark.line) + 1

    def refuse(self, problem: str, remedy: str, *keys: Any) -> NoReturn:
        raise InputError(self.path, problem, remedy, f"line {self.line(*keys)}")

    @contextmanager
    def blaming(self, *keys: Any) -> Iterator[None]:
        try:
            yield
        except SpatialeqError as error:
            raise ConfigError(f"{self.path}, line {self.line(*keys)}: {error}") from None

    def _node(self, *keys: Any) -> tuple[Any, Any]:
        head = body = self._nodes
        for key in keys:
            pairs = body.value if isinstance(body, yaml.MappingNode) else ()
            head, body = next((pair for pair in pairs if pair[0].value == str(key)), (head, body))
        return head, body
