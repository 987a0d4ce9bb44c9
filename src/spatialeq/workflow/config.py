"""Merge a user's settings over the defaults in config/, and check the result."""

import json
import re
from collections.abc import Collection, Mapping
from importlib import import_module
from pathlib import Path
from textwrap import shorten
from typing import Annotated, Any, Literal

import yaml
from pydantic import Field

from spatialeq import PAPERS, TARGETS
from spatialeq.errors import ConfigError
from spatialeq.project import CONFIG
from spatialeq.schema import Frozen

_DECIMAL_COMMA = re.compile(r"-?(0,\d+|\d+,(?!\d{3}$)\d+)")  # 1,234 could be either.


class General(Frozen):
    """The settings that belong to no one paper."""

    data: Literal["demo", "public"]
    mirror: str | None
    download: bool | Annotated[str, Field(pattern="^https?://")]
    via: Annotated[str, Field(pattern="^https?://")] | None = None
    optional_downloads: bool = False
    absent: dict[str, str] = Field(default_factory=dict)
    """The papers that `run` had to leave out, each with the reason, for the report."""
    papers: list[Literal[*TARGETS]] = Field(min_length=1)  # type: ignore[valid-type]
    seed: int = Field(ge=0)
    job_overhead_mb: int = Field(default=0, ge=0)
    """Memory to ask for beyond what each rule needs. A cluster's profile sets it."""
    study: dict[str, Any] | None = None
    """A user's study, as `read_study` gives it. Its report is then built, and not the papers'."""


KEYS = (*General.model_fields, *TARGETS)


def load_config(overrides: Mapping[str, Any]) -> dict[str, Any]:
    """The whole checked config as plain values: defaults, the demo's sizes, then `overrides`."""
    overrides = respell(overrides, KEYS)
    given = {key: value for key, value in overrides.items() if key not in TARGETS}
    if isinstance(given.get("papers"), str):
        given["papers"] = [name.strip() for name in given["papers"].split(",")]
    given = merge(_defaults("config.yaml"), given)
    general = General.checked({**given, "papers": [*PAPERS]} if given["papers"] is None else given)
    config = general.model_dump(mode="json")
    config["papers"] = [paper for paper in TARGETS if paper in general.papers]
    if general.mirror:
        if not (mirror := Path(general.mirror).expanduser()).is_dir():
            raise ConfigError(f"mirror: {general.mirror} is not a folder.")
        config["mirror"] = str(mirror.resolve())
    for paper in TARGETS:
        if paper in general.papers or paper in overrides:
            config[paper] = _paper_config(paper, general.data, overrides.get(paper) or {})
    return config


def changed_settings(config: Mapping[str, Any]) -> list[str]:
    """The papers' settings that differ from their defaults, as in `capital.seed = 1`."""

    def differing(key: str, value: Any, default: Any) -> list[str]:
        if isinstance(value, Mapping) and isinstance(default, Mapping):
            return [x for k in value for x in differing(f"{key}.{k}", value[k], default.get(k))]
        return [] if value == default else [f"{key} = {shorten(json.dumps(value), 60)}"]

    defaults = {paper: _paper_config(paper, config["data"], {}) for paper in config["papers"]}
    return [x for paper, own in defaults.items() for x in differing(paper, config[paper], own)]


def without_places(config: Mapping[str, Any]) -> dict[str, Any]:
    """The config less where the files came from and the jobs ran, on which no result depends."""
    kept = {key: value for key, value in config.items() if key not in ("job_overhead_mb", "study")}
    return {**kept, "mirror": None, "download": None, "via": None}


def merge(base: Any, changes: Any) -> Any:
    """`changes` laid over `base`: mappings merge key by key, anything else is replaced.

    A key may come in any letter case, and a fraction with a decimal comma.
    """
    if isinstance(base, float) and isinstance(changes, str) and _DECIMAL_COMMA.fullmatch(changes):
        return float(changes.replace(",", "."))
    if not (isinstance(base, Mapping) and isinstance(changes, Mapping)):
        return changes
    changes = respell(changes, base)
    return {**base, **{key: merge(base.get(key), value) for key, value in changes.items()}}


def respell(values: Mapping[Any, Any], known: Collection[Any]) -> dict[Any, Any]:
    """`values` with each key in the spelling of the `known` key that it stands for."""
    spelled = {str(key).casefold(): key for key in known}
    return {
        key if key in known else spelled.get(str(key).strip().casefold(), key): value
        for key, value in values.items()
    }


def _paper_config(paper: str, data: str, overrides: Any) -> dict[str, Any]:
    values = _defaults(f"{paper}.yaml")[paper]
    if data == "demo" and (CONFIG / "demo" / f"{paper}.yaml").exists():
        values = merge(values, _defaults(f"demo/{paper}.yaml")[paper])
    settings: type[Frozen] = import_module(f"spatialeq.{paper}.settings").Settings
    return settings.checked(merge(values, overrides), paper).model_dump(mode="json")


def _defaults(name: str) -> dict[str, Any]:
    return dict(yaml.safe_load((CONFIG / name).read_text(encoding="utf-8")))
