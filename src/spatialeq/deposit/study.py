"""The deposit of a study: its file and inputs beside the project, with its results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jinja2
import yaml

from spatialeq import __version__
from spatialeq.deposit.package import pack
from spatialeq.deposit.readme import citations
from spatialeq.deposit.sources import raw_files
from spatialeq.retrieval.shelves import Shelves
from spatialeq.storage import parts_of, read_record
from spatialeq.study.file import Study


def write_study_deposit(
    folder: Path,
    overrides: Mapping[str, Any],
    results: Mapping[str, Path],
    out: Path,
    with_data: bool = False,
) -> None:
    """Write the replication package of the study in `overrides`, whose files are `results`."""
    study, work = Study(**overrides["study"]), folder / "data" / overrides["data"]
    text, inputs = _portable(study)
    record = {}
    if "name" in study.baseline:
        record = read_record(work / study.built)
    elif "folder" in study.baseline:
        record = read_record(Path(study.baseline["folder"], "baseline.json"))
    read = record["sources"] if "name" in study.baseline and not record["synthetic"] else []
    mirror = overrides.get("mirror")
    raw = raw_files(read, Shelves(work, mirror and Path(mirror)), with_data)
    template = Path(__file__).with_name("study.md").read_text(encoding="utf-8")
    readme = jinja2.Template(template, trim_blocks=True, keep_trailing_newline=True).render(
        title=Path(study.file).stem,
        version=__version__,
        study=text,
        runs=len(study.runs()),
        synthetic=record.get("synthetic"),
        inputs=inputs,
        raw=raw,
        citations=citations(raw),
    )
    files = inputs | {f"deposited/{name}": path for name, path in results.items()}
    contents = ((name, path.read_bytes()) for name, path in files.items())
    recipe = {"command": "study study.yaml --out results/study", "results": "results/study"}
    pack(out, overrides, readme, raw, [("study.yaml", text.encode()), *contents], **recipe)


def _portable(study: Study) -> tuple[str, dict[str, Path]]:
    """The study's file with paths inside the deposit, and the user's files by those paths."""
    places: dict[str, str] = {}

    def moved(path: str) -> str:
        return places.setdefault(path, f"inputs/{len(places) + 1}/{Path(path).name}")

    baseline = {key: value for key, value in study.baseline.items() if key != "files"}
    baseline |= {"folder": moved(baseline["folder"])} if "folder" in baseline else {}
    values = {
        "model": moved(study.model) if study.model.endswith(".py") else study.model,
        "baseline": baseline | {name: moved(x) for name, x in study.baseline["files"].items()},
        "scenarios": {
            name: [
                {"without": moved(x)} if k in study.undone[name] else moved(x)
                for k, x in enumerate(tables)
            ]
            for name, tables in study.scenarios.items()
        },
        "parameters": study.parameters,
        "hold": study.hold,
        "each": study.each,
    }
    inputs: dict[str, Path] = {}
    for path, name in places.items():
        if (source := Path(path)).is_dir():
            files = (file for file in sorted(source.rglob("[!.]*")) if file.is_file())
            inputs |= {f"{name}/{file.relative_to(source).as_posix()}": file for file in files}
        else:
            inputs |= {f"{name.rpartition('/')[0]}/{part.name}": part for part in parts_of(source)}
    kept = {key: value for key, value in values.items() if value}
    return yaml.safe_dump(kept, sort_keys=False, allow_unicode=True), inputs
