"""A hash of a step's code and of all that it imports from spatialeq, found without importing.

Snakemake does not see imported modules, so each rule carries this hash in its params. Of the
step's own module only the definitions that the step reaches count, so steps may share a file.
"""

import ast
import hashlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

from spatialeq.errors import ConfigError
from spatialeq.project import PACKAGE
from spatialeq.records import digest, last_change

ASSET_SUFFIXES = (".html", ".css", ".js", ".csv", ".json", ".yaml", ".md")
_BURIED = (" from spatialeq", " from .", " import spatialeq", *ASSET_SUFFIXES)
"""Signs of a dependency that is not an import at the top level."""


def code_hash(target: str) -> str:
    """The fingerprint of a function named like `cities.steps.estimate_slope`."""
    return _fingerprint(target)[0]


def source_files(target: str) -> dict[str, Any]:
    """The files behind that fingerprint, and their state when it was taken, for `was_edited`."""
    files = _fingerprint(target)[1]
    names = [file.relative_to(PACKAGE).as_posix() for file in files]
    return {"names": names, "state": digest([_read(file)[0] for file in files])}


def was_edited(files: dict[str, Any]) -> bool:
    """Whether any of some `source_files` has been written to since, even if it was restored."""
    return bool(digest([last_change(PACKAGE / n) for n in files["names"]]) != files["state"])


def forget() -> None:
    """Have the next fingerprints read the files again."""
    for cached in _fingerprint, _read, _tree, _definitions, _names, _file_dependencies:
        cached.cache_clear()


@cache
def _fingerprint(target: str) -> tuple[str, list[Path]]:
    module, _, function = target.rpartition(".")
    file = _file_of(f"spatialeq.{module}")
    if file is None or function not in _definitions(file):
        raise ConfigError(f"There is no step spatialeq.{target}.")
    reached = _reached(file, function)
    code = hashlib.sha256("\n".join(ast.unparse(node) for node in reached).encode())
    pending = {found for node in reached for found in _dependencies(node, file)}
    seen: set[Path] = set()
    while pending:
        seen.add(path := pending.pop())
        pending |= _file_dependencies(path) - seen
    for path in sorted(seen, key=Path.as_posix):
        code.update(_read(path)[1])
    return code.hexdigest()[:16], sorted(seen | {file})


@cache
def _read(file: Path) -> tuple[list[int], bytes]:
    """A file's state before it is read, and its bytes with the line ends of Unix."""
    return last_change(file), file.read_bytes().replace(b"\r\n", b"\n")


def _file_of(module: str) -> Path | None:
    package, *parts = module.split(".")
    if package != "spatialeq":
        return None
    base = PACKAGE.joinpath(*parts)
    return next((f for f in (base / "__init__.py", base.with_suffix(".py")) if f.is_file()), None)


@cache
def _tree(file: Path) -> ast.Module:
    return ast.parse(_read(file)[1], str(file))


@cache
def _definitions(file: Path) -> dict[str, list[ast.stmt]]:
    """The top-level statements that bind each name, with imports split name by name."""
    bound: dict[str, list[ast.stmt]] = {}
    for node in _tree(file).body:
        if isinstance(node, ast.ImportFrom):
            for alias in node.names:
                single = ast.ImportFrom(node.module, [alias], node.level)
                bound.setdefault(alias.asname or alias.name, []).append(single)
        elif isinstance(node, ast.Import):
            for alias in node.names:
                name = alias.asname or alias.name.partition(".")[0]
                bound.setdefault(name, []).append(ast.Import([alias]))
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            bound.setdefault(node.name, []).append(node)
        else:
            names = [n.id for n in _names(node) if isinstance(n.ctx, ast.Store)]
            for name in names or [""]:  # What binds no name may matter to every step.
                bound.setdefault(name, []).append(node)
    return bound


@cache
def _names(node: ast.AST) -> list[ast.Name]:
    return [child for child in ast.walk(node) if isinstance(child, ast.Name)]


def _reached(file: Path, function: str) -> list[ast.stmt]:
    definitions = _definitions(file)
    pending = {function, ""}
    seen: set[str] = set()
    while pending:
        seen.add(name := pending.pop())
        pending |= {n.id for node in definitions.get(name, []) for n in _names(node)} - seen
    return [node for name in sorted(seen) for node in definitions.get(name, [])]


@cache
def _file_dependencies(file: Path) -> frozenset[Path]:
    if file.suffix not in (".py", ".pyi"):
        return frozenset()
    statements = _tree(file).body
    text = _read(file)[1].decode()
    if not any(sign in text for sign in _BURIED):  # Walking every function is most of the cost.
        statements = [node for node in statements if isinstance(node, ast.Import | ast.ImportFrom)]
    found = {path for node in statements for path in _dependencies(node, file)}
    if (stub := file.with_suffix(".pyi")).is_file():  # A package's lazy exports.
        found.add(stub)
    return frozenset(found)


def _dependencies(root: ast.AST, file: Path) -> Iterator[Path]:
    """The modules that `root` imports, and the files beside `file` that it names."""
    for node in ast.walk(root):
        found: list[Path | None] = []
        if isinstance(node, ast.Import):
            found = [_file_of(alias.name) for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            parents = file.relative_to(PACKAGE.parent).parts[: -node.level or 0]
            module = ".".join([*parents, *filter(None, [node.module])])
            found = [_file_of(f"{module}.{a.name}") or _file_of(module) for a in node.names]
        elif isinstance(node, ast.Constant) and str(node.value).endswith(ASSET_SUFFIXES):
            found = [path for path in file.parent.iterdir() if path.name == node.value]
        yield from filter(None, found)
