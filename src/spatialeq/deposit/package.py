"""Pack the code, the settings and the results of a finished run. No raw file goes in."""

import zipfile
from collections.abc import Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import yaml

from spatialeq.deposit.readme import readme
from spatialeq.errors import InputError
from spatialeq.project import CONFIG, PACKAGE, PROJECT
from spatialeq.storage import FORMAT_VERSION, STAMP, atomic, read_record

MARK = f"{STAMP} {FORMAT_VERSION}".encode()
_PROJECT_FILES = ("Snakefile", "environment.yml", "pyproject.toml", "LICENSE", "CITATION.cff")
_PLACES = ("mirror", "download", "via", "absent")
_MAKEFILE = """PYTHON ?= python3

reproduce:
\t$(PYTHON) -m venv .venv
\t.venv/bin/pip install --quiet --constraint constraints.txt --editable .
\t.venv/bin/spatialeq run --config settings.yaml $(if $(MIRROR),--mirror "$(MIRROR)")
\t.venv/bin/python -m spatialeq.deposit.compare deposited results/{data}
"""


def refuse_foreign(out: Path) -> None:
    """An earlier deposit may be replaced, and nothing else."""
    if out.exists():
        ours = zipfile.is_zipfile(out)
        if ours:
            with zipfile.ZipFile(out) as earlier:
                ours = earlier.comment.startswith(STAMP.encode())
        if not ours:
            raise InputError(out, "this exists, and is no deposit", "Give --out another name")


def write_deposit(folder: Path, overrides: Mapping[str, Any], out: Path) -> None:
    """`overrides` are the settings, beyond the defaults, of the run in `folder`."""
    data = overrides["data"]
    settings = {key: value for key, value in overrides.items() if key not in _PLACES}
    written = {
        "README.md": readme(folder, data),
        "Makefile": _MAKEFILE.format(data=data),
        "settings.yaml": yaml.safe_dump(settings, allow_unicode=True),
        "constraints.txt": "".join(f"{pin}\n" for pin in _pins()),
    }
    copied = {name: PROJECT / name for name in _PROJECT_FILES}
    for name, source in {
        "src/spatialeq": PACKAGE,
        "config": CONFIG,
        "workflow": PROJECT / "workflow",
    }.items():
        copied |= {f"{name}/{file.as_posix()}": source / file for file in _files(source)}
    # The folder may also hold results of earlier runs, with other papers or settings.
    results = folder / "results" / data
    copied |= {
        f"deposited/{f}": results / f for f in read_record(results / "contents.json")["files"]
    }
    with (
        atomic(out) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        archive.comment = MARK
        for name, text in written.items():
            archive.writestr(name, text)
        for name, path in copied.items():
            archive.write(path, name)


def _files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        file = path.relative_to(folder)
        if path.is_file() and not any(
            p[0] == "." or p in ("__pycache__", "_project") for p in file.parts
        ):
            yield file


def _pins() -> list[str]:
    """The installed version of each package that the project pins."""
    lines = (PROJECT / "constraints.txt").read_text(encoding="utf-8").splitlines()
    pins = []
    for name in (line.partition("==")[0] for line in lines if "==" in line):
        with suppress(metadata.PackageNotFoundError):
            pins.append(f"{name}=={metadata.version(name)}")
    return pins
