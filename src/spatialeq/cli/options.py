"""Settings from the command line: config files as people save them, and `--set name=value`."""

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from spatialeq import PAPERS, TARGETS
from spatialeq.errors import ConfigError, InputError
from spatialeq.project import CONFIG
from spatialeq.sources.user.settings import BAD_YAML, read_yaml, yaml_value


def add_workflow_options(parser: argparse.ArgumentParser, papers: bool = True) -> None:
    add = parser.add_argument
    if papers:
        which = (
            f"any of {', '.join(TARGETS)} (default: {', '.join(PAPERS)}), or a study's YAML file"
        )
        add("papers", nargs="*", metavar="PAPER", help=which)
    add("--data", choices=["demo", "public"], help="synthetic (the default) or real files")
    add("--mirror", type=Path, metavar="DIR", help="a folder that holds the real files")
    add("--via", metavar="URL", help="download https://HOST/PATH from URL/HOST/PATH")
    add(
        "--config",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="YAML settings laid over the defaults; `latest` is the shipped one of newest years",
    )
    add_set_option(parser, "one setting, such as cities.sample.last_year=2012")
    add("--dir", type=Path, default=Path(), metavar="WORKDIR", help="where data/ and results/ go")


def add_set_option(parser: argparse.ArgumentParser, description: str) -> None:
    parser.add_argument(
        "--set", action="extend", nargs="+", default=[], metavar="NAME=VALUE", help=description
    )


def workflow_overrides(arguments: argparse.Namespace) -> dict[str, Any]:
    """The user's settings, checked: config files in turn, then `--set`, then the other flags."""
    from spatialeq.workflow.config import KEYS, load_config, merge, respell

    flags = {
        "papers": arguments.papers,
        "data": arguments.data,
        "via": arguments.via,
        "mirror": arguments.mirror and str(arguments.mirror),
    }
    overrides: dict[str, Any] = {}
    for layer in *map(read_config, arguments.config), parse_assignments(arguments.set):
        overrides = merge(overrides, respell(layer, KEYS))
    overrides |= {key: value for key, value in flags.items() if value}
    if any(Path(word).suffix.lower() in (".yaml", ".yml") for word in arguments.papers or ()):
        overrides |= _study_overrides(arguments.papers)
    config = load_config(overrides)
    if arguments.mirror and config["data"] == "demo" and not arguments.data:
        raise ConfigError(
            "--mirror holds real files, which the demo does not use. Add --data public."
        )
    # The checked mirror is absolute, as it must be, for the run changes folder.
    return overrides | {"mirror": config["mirror"], "data": config["data"]}


def _study_overrides(words: list[str]) -> dict[str, Any]:
    from spatialeq.study.file import read_study

    if len(words) > 1:
        raise ConfigError("Give one study's file, and no paper beside it. Settings go in --config.")
    study = read_study(Path(words[0]))
    return {"study": study.model_dump(), "papers": study.papers or [*PAPERS][:1]}


def parse_assignments(assignments: Iterable[str]) -> dict[str, Any]:
    """Nested settings from words like `capital.parameters.trade_elasticity=4`."""
    settings: dict[str, Any] = {}
    for assignment in assignments:
        name, equals, text = assignment.partition("=")
        *parents, key = name.strip().split(".")
        try:
            value = yaml_value(text)
            level = settings
            for parent in parents:
                level = level.setdefault(parent, {})
            level[key] = value
        except BAD_YAML:
            equals = ""
        if not (equals and key):
            raise ConfigError(f"--set {assignment}: write it as name=value.")
    return settings


def read_config(path: Path) -> dict[str, Any]:
    if str(path) == "latest" and not path.exists():
        path = CONFIG / "latest.yaml"
    if path.is_file() and not path.read_bytes().strip():
        return {}
    values, _ = read_yaml(path)
    if not isinstance(values, dict | None):
        raise InputError(path, "this holds no settings", "Write `key: value`, as in config/")
    return values or {}
