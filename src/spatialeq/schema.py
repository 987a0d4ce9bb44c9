"""The base of all parameters and settings: frozen, typed, and strict about unknown keys."""

import re
from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, Self, get_args

from pydantic import BaseModel, ConfigDict, ValidationError, ValidationInfo, field_validator

from spatialeq.errors import ConfigError

_FRACTION = re.compile(r"\s*([-+]?\d*\.?\d+)\s*/\s*(\d*\.?\d+)\s*")


class Frozen(BaseModel):
    """An immutable group of checked values."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _fraction(cls, value: Any, info: ValidationInfo) -> Any:
        """Where a number belongs, 1/3 is one."""
        parts = _FRACTION.fullmatch(value) if isinstance(value, str) else None
        if parts and float in _types(cls.model_fields[str(info.field_name)].annotation):
            return float(parts[1]) / float(parts[2]) if float(parts[2]) else value
        return value

    @classmethod
    def checked(cls, values: Mapping[str, Any], prefix: str = "") -> Self:
        """Build from a user's values, or raise a `ConfigError` that names each bad key."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            lines = (_explain(each, prefix, cls) for each in error.errors())
            raise ConfigError("\n".join(lines)) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some values changed."""
        return self.checked({**dict(self), **changes})


def _types(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _types(argument)


def _keys(model: type[BaseModel], prefix: str = "") -> Iterator[str]:
    """Every key at or below a model, with its path."""
    for name, field in model.model_fields.items():
        yield prefix + name
        for inner in _groups(field.annotation):
            yield from _keys(inner, f"{prefix}{name}.")


def _groups(annotation: Any) -> list[type[BaseModel]]:
    return [kind for kind in _types(annotation) if hasattr(kind, "model_fields")]


def _nearest(model: type[BaseModel], location: tuple[Any, ...]) -> str:
    """The key most like the last of `location`, in its group or in one below it."""
    for part in location[:-1]:
        if part in model.model_fields:
            model = next(iter(_groups(model.model_fields[part].annotation)), model)
    paths = sorted(_keys(model), key=lambda path: -path.count("."))
    by_name = {path.rpartition(".")[2]: path for path in paths}
    return next(
        (by_name[name] for name in get_close_matches(str(location[-1]).lower(), by_name)), ""
    )


def _explain(error: Mapping[str, Any], prefix: str, model: type[BaseModel]) -> str:
    key = ".".join(str(part) for part in (prefix, *error["loc"]) if part != "")
    if error["type"] == "extra_forbidden":
        if near := _nearest(model, error["loc"]):
            return f"{key}: unknown key. The nearest is {near}."
        return f"{key}: unknown key. Check its spelling against the files in config/."
    message = error["msg"].removeprefix("Value error, ")
    given = "" if isinstance(error["input"], Mapping) else f" (got {error['input']!r})"
    return f"{key or 'settings'}: {message}{given}."
