"""A baseline: one economy as a folder of plain files, which `solve` takes and a user may edit."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from spatialeq import PAPERS
from spatialeq.errors import ConfigError, InputError
from spatialeq.report.tables import write_csv
from spatialeq.sources.user.source import Source, as_table
from spatialeq.storage import read_record, write_record, write_table
from spatialeq.toolkit.folder import edited
from spatialeq.toolkit.places import Places

if TYPE_CHECKING:
    from spatialeq.toolkit.boundaries import Boundaries

RECORD = "baseline.json"
CSV_UP_TO = 1000**2
"""Rows: the flows among 1,000 locations. A longer table is Parquet."""


@dataclass(frozen=True, eq=False)
class Baseline:
    """One economy as plain files, which `solve` takes. `load_baseline` makes one.

    Parameters
    ----------
    files : dict, optional
        A path or a DataFrame for each input of `solve`, such as `trade`, `places` or `map`.
    record : dict, optional
        The baseline's `name`, `year` and `sources`; each model's `parameters` and `options`;
        whether it is `synthetic`; and `notes` on what is imputed.
    """

    files: Mapping[str, Any] = field(default_factory=dict)
    record: Mapping[str, Any] = field(default_factory=dict)

    def with_files(self, **files: Source | None) -> "Baseline":
        """A copy with other files in place of some."""
        given, record = {k: v for k, v in files.items() if v is not None}, self.record
        paths = {name: str(as_table(file).source) for name, file in self.files.items()}
        other = [n for n in given if n in paths and str(as_table(given[n]).source) != paths[n]]
        if other and record:
            note = f"The baseline's notes do not hold for your own {' and '.join(other)}."
            record = {**record, "notes": [*record.get("notes", ()), note]}
        return Baseline({**self.files, **given}, record)

    def file(self, name: str, model: str) -> Any:
        if name not in self.files:
            about = f", which the baseline {self.record['name']} lacks" if self.record else ""
            remedy = f"Give --{name} or a --baseline that has one."
            raise ConfigError(f"{model} needs a table of {name}{about}. {remedy}")
        return self.files[name]

    def parameters(self, model: str) -> dict[str, Any]:
        return dict(self.record.get("parameters", {}).get(model, {}))

    def options(self, model: str) -> dict[str, Any]:
        """How the model's files are to be read, such as the years that migration covers."""
        return dict(self.record.get("options", {}).get(model, {}))

    def notes(self, model: str) -> list[str]:
        """All but those that begin with another model's name, or with `climate`."""
        others = tuple(f"{name}:" for name in (*PAPERS, "climate") if name != model)
        return [note for note in self.record.get("notes", ()) if not note.startswith(others)]

    def notes_on(self, topic: str) -> list[str]:
        """Those that begin with `topic` and a colon, without that."""
        notes, start = self.record.get("notes", ()), f"{topic}: "
        return [note.removeprefix(start) for note in notes if note.startswith(start)]

    def places(self, locations: Iterable[object]) -> Places:
        return Places.of(locations, self.files.get("places"))

    def _repr_html_(self) -> str:
        about = {
            key: self.record[key] for key in ("name", "year", "synthetic") if key in self.record
        }
        files = {
            name: "a table" if isinstance(file, pd.DataFrame) else str(file)
            for name, file in self.files.items()
        }
        notes = {"notes": " ".join(self.record["notes"])} if self.record.get("notes") else {}
        return str(pd.Series(about | files | notes, dtype=object).to_frame("Baseline").to_html())


def load_baseline(folder: str | PathLike[str] | None = None, **files: Source) -> Baseline:
    """The baseline in a folder that `spatialeq baseline` wrote, or your own `files`, or both.

    Parameters
    ----------
    folder : path, optional
        One that `spatialeq baseline` wrote.
    **files
        Paths or DataFrames, by the name of their flag. They replace the folder's.

    Returns
    -------
    Baseline

    Examples
    --------
    >>> list(load_baseline(cells="docs/examples/growth/cells.csv").files)
    ['cells']
    """
    if folder is None:
        return Baseline().with_files(**files)
    if not (path := Path(folder, RECORD)).is_file():
        problem = f"this is no baseline, for it has no {RECORD}"
        raise InputError(folder, problem, "Make one with `spatialeq baseline`")
    try:
        record = read_record(path)
        found = {name: Path(folder, file) for name, file in record["files"].items()}
    except InputError:
        raise
    except (ValueError, KeyError, AttributeError, TypeError) as error:
        raise InputError(
            path, f"this record is damaged ({error})", "Mend it, or make it again"
        ) from None
    if changed := edited(Path(folder), sorted(set(record["files"].values()))):
        note = f"Edited since the baseline was written: {', '.join(changed)}."
        record["notes"] = [*record.get("notes", ()), note]
    return Baseline(found, record).with_files(**files)


def built_baseline(path: Path) -> Baseline:
    """The baseline whose record a rule wrote at `path`. Its files lie in its parts' folders."""
    record = read_record(path)
    files = {
        name: next(filter(Path.exists, (path.parent / part / file for part in record["parts"])))
        for name, file in record["files"].items()
    }
    return Baseline(files, record)


def write_sized(table: pd.DataFrame, folder: Path, stem: str) -> str:
    """Write a table as CSV, or as Parquet if it is long. Returns the file's name."""
    name = f"{stem}.{'csv' if len(table) <= CSV_UP_TO else 'parquet'}"
    (write_csv if len(table) <= CSV_UP_TO else write_table)(table, folder / name)
    return name


def write_baseline(
    folder: Path,
    tables: Mapping[str, pd.DataFrame],
    *,
    year: int,
    boundaries: "Boundaries | None" = None,
    parameters: Mapping[str, Mapping[str, Any]] | None = None,
    options: Mapping[str, Mapping[str, Any]] | None = None,
    notes: Iterable[str] = (),
    others: Iterable[str] = (),
    aliases: Mapping[str, str] | None = None,
) -> None:
    """Write a rule's part of a baseline. `others` are files that it has put in `folder` itself.

    `aliases` gives further options that take one of the tables.
    """
    files = {Path(name).stem: name for name in others}
    files |= {name: write_sized(table, folder, name) for name, table in tables.items()}
    files |= {alias: files[name] for alias, name in (aliases or {}).items()}
    if boundaries:
        from spatialeq.toolkit.boundaries import write_boundaries

        files["map"] = "boundaries.geojson"
        write_boundaries(boundaries, folder / files["map"])
    record = {
        "year": year,
        "files": files,
        "parameters": parameters or {},
        "options": options or {},
    }
    write_record({**record, "notes": list(notes)}, folder / RECORD)
