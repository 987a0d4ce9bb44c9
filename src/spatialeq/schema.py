"""The base of all parameters and settings: frozen, typed, and strict about unknown keys."""

from collections.abc import Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from spatialeq.errors import ConfigError


class Frozen(BaseModel):
    """An immutable group of checked values."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def checked(cls, values: Mapping[str, Any], prefix: str = "") -> Self:
        """Build from a user's values, or raise a `ConfigError` that names each bad key."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            raise ConfigError("\n".join(_explain(e, prefix) for e in error.errors())) from None

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some values changed."""
        return self.checked({**dict(self), **changes})


def _explain(error: Mapping[str, Any], prefix: str) -> str:
    key = ".".join(str(part) for part in (prefix, *error["loc"]) if part != "")
    if error["type"] == "extra_forbidden":
        return f"{key}: unknown key. Check its spelling against the files in config/."
    message = error["msg"].removeprefix("Value error, ")
    given = "" if isinstance(error["input"], Mapping) else f" (got {error['input']!r})"
    return f"{key or 'settings'}: {message}{given}."
