"""Pack the code, the settings and the results of a finished run, each result as it is recorded."""

import hashlib
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from importlib import metadata
from itertools import chain
from pathlib import Path, PurePosixPath
from typing import Any

import yaml

import snakemake_logger_plugin_spatialeq as logger_plugin
from spatialeq import records
from spatialeq.deposit.pdf import as_pdf
from spatialeq.deposit.readme import readme
from spatialeq.deposit.sources import RawFile, raw_files
from spatialeq.errors import InputError
from spatialeq.project import CONFIG, PACKAGE, PROJECT
from spatialeq.retrieval.shelves import Shelves
from spatialeq.storage import FORMAT_VERSION, STAMP, atomic, read_record

MARK = f"{STAMP} {FORMAT_VERSION}".encode()
_PROJECT_FILES = ("Snakefile", "environment.yml", "pyproject.toml", "LICENSE", "CITATION.cff")
_PLACES = ("mirror", "download", "via", "absent", "job_overhead_mb", "study")
_RAW = "raw"
_MAKEFILE = """PYTHON ?= python3
MIRROR ?= {mirror}

reproduce:
\t$(PYTHON) -m venv .venv
\t.venv/bin/pip install --quiet --constraint constraints.txt --editable .
\t.venv/bin/spatialeq {command} --config settings.yaml $(if $(MIRROR),--mirror "$(MIRROR)")
\t.venv/bin/python -m spatialeq.deposit.compare deposited {results}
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


def write_deposit(
    folder: Path, overrides: Mapping[str, Any], out: Path, with_data: bool = False
) -> None:
    """Write the replication package of a finished run.

    Parameters
    ----------
    folder
        The work folder of the run.
    overrides
        The run's settings, beyond the defaults.
    out
        The zip to write.
    with_data
        Whether to pack the raw files that are in the public domain. The default is none.

    Raises
    ------
    InputError
        If a result is not as its job recorded it. Nothing is then written.
    """
    data, mirror = overrides["data"], overrides.get("mirror")
    results = folder / "results" / data
    inputs = [] if data == "demo" else read_record(results / "provenance.json")["inputs"]
    raw = raw_files(inputs, Shelves(folder / "data" / data, mirror and Path(mirror)), with_data)
    text, deposited = readme(folder, data, raw), _recorded_results(folder, data)
    pack(out, overrides, text, raw, deposited, command="run", results=f"results/{data}")


def pack(
    out: Path,
    overrides: Mapping[str, Any],
    text: str,
    raw: list[RawFile],
    contents: Iterable[tuple[str, bytes]],
    **recipe: str,
) -> None:
    """Write the zip: the README `text`, the project, the `raw` files to include, and `contents`.

    The `recipe` has the `command` that rebuilds, and the folder of its `results`.
    """
    included = _included(raw)
    if own := [each.source.file for each in raw if not each.published]:
        problem = f"The results rest on your own {', '.join(own)}, which the deposit leaves out"
        warnings.warn(f"{problem}. Whoever rebuilds them needs those files.", stacklevel=1)
    settings = {key: value for key, value in overrides.items() if key not in _PLACES}
    written: dict[str, str | bytes] = {
        "README.md": text,
        "README.pdf": as_pdf(text),
        "Makefile": _MAKEFILE.format(**recipe, mirror=_RAW if included else ""),
        "settings.yaml": yaml.safe_dump(settings, allow_unicode=True),
        "constraints.txt": "".join(f"{pin}\n" for pin in _pins()),
    }
    copied = {name: PROJECT / name for name in _PROJECT_FILES} | included
    for name, source in {
        "src/spatialeq": PACKAGE,
        f"src/{logger_plugin.__name__}": Path(logger_plugin.__file__).parent,
        "config": CONFIG,
        "workflow": PROJECT / "workflow",
    }.items():
        copied |= {f"{name}/{file.as_posix()}": source / file for file in _files(source)}
    with (
        atomic(out) as partial,
        zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive,
    ):
        archive.comment = MARK
        for name, content in chain(written.items(), contents):
            archive.writestr(name, content)
        for name, path in copied.items():
            archive.write(path, name)


def _recorded_results(folder: Path, data: str) -> Iterator[tuple[str, bytes]]:
    """The files of the report. The folder may also hold those of other papers or settings."""
    hashes = records.written_hashes(folder / "data" / data / records.FOLDER)
    for file in read_record(folder / "results" / data / "contents.json")["files"]:
        content = (folder / (name := f"results/{data}/{file}")).read_bytes()
        if hashlib.sha256(content).hexdigest() not in hashes.get(name, ()):
            raise InputError(folder / name, "this is not what its job wrote", "Run again")
        yield f"deposited/{file}", content


def _included(raw: list[RawFile]) -> dict[str, Path]:
    """The raw files to pack, by their names in the zip, which lay them out as a mirror."""
    packed: dict[str, Path] = {}
    for each in (each for each in raw if each.included):
        name = PurePosixPath(_RAW, each.source.file).with_name(each.path.name)
        if each.path.is_dir():
            packed |= {f"{name}/{file.as_posix()}": each.path / file for file in _files(each.path)}
        else:
            packed[str(name)] = each.path
    return packed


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
