"""YAML as people write and save it: a config, a study, or one value of `--set`."""

import re
from pathlib import Path
from typing import Any

import yaml

from spatialeq.errors import InputError

BAD_YAML = (yaml.YAMLError, ValueError, TypeError, AttributeError, LookupError, RecursionError)
"""All but the first are raised for a value that its type cannot hold, like the date 2020-13-01."""


def yaml_value(text: str) -> Any:
    return yaml.load(text, _Loader)


def read_yaml(path: Path) -> tuple[Any, Any]:
    """A file's values, and its tree of nodes, which know their lines."""
    from spatialeq.sources.opening.files import single
    from spatialeq.sources.opening.text import decode
    from spatialeq.sources.user.source import warn_of_code_page

    text = decode(member := single(path)).replace("\u00a0", " ")
    warn_of_code_page(member)
    try:
        return yaml_value(text), yaml.compose(text, _Loader)
    except BAD_YAML as error:
        mark = getattr(error, "problem_mark", None)
        problem = f"this is not valid YAML: {getattr(error, 'problem', error)}"
        remedy = "Write each `key: value` once, and indent with spaces"
        raise InputError(path, problem, remedy, f"line {mark.line + 1}" if mark else "") from None


class _Loader(yaml.SafeLoader):
    """YAML without its traps: a repeated key is an error, 1e-3 is a number, 06 is no octal."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if (name := str(key.value).strip().casefold()) in seen:
                problem = f"the key {key.value!r} is repeated"
                raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
            seen.add(name)
        return super().construct_mapping(node, deep)

    def construct_code(self, node: yaml.ScalarNode) -> int | str:
        return node.value if re.fullmatch(r"0\d+", node.value) else self.construct_yaml_int(node)


_Loader.add_constructor("tag:yaml.org,2002:int", _Loader.construct_code)
_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"[-+]?[\d.]*\d[eE][-+]?\d+$"), list("-+.0123456789")
)
