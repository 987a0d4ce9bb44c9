"""The vocabulary of the rule files: where files go, and how a rule names its step."""

from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from spatialeq import records
from spatialeq.packages import ENVIRONMENT, numerical_versions
from spatialeq.project import PROJECT
from spatialeq.retrieval.shelves import Shelves
from spatialeq.storage import sha256
from spatialeq.workflow.fingerprint import code_hash, source_files
from spatialeq.workflow.private_api import inputs_of


class Plan:
    """The paths of one run, and the tables and sheets that its rule files declare.

    `conda` says that jobs run in the environment that Snakemake makes from environment.yml.
    Paths have forward slashes on every system, as Snakemake wants.
    """

    def __init__(self, config: Mapping[str, Any], conda: bool = False) -> None:
        self.synthetic = config["data"] == "demo"
        self.data = Path("data", config["data"])
        self.results = Path("results", config["data"])
        self.logs = Path("logs", config["data"])
        self.records = self.data / records.FOLDER
        self.packages = (
            {ENVIRONMENT: sha256(PROJECT / ENVIRONMENT)[:16]} if conda else numerical_versions()
        )
        mirror = config["mirror"] if not self.synthetic else None
        self.shelves = Shelves(self.data, Path(mirror) if mirror else None, self.synthetic)
        self.optional_downloads = config.get("optional_downloads", False)
        self.tables: dict[str, dict[str, Any]] = {}
        self.used_tables: set[str] = set()
        self.sheets: list[str] = []
        self.sheets_with_findings: list[str] = []
        self._products: dict[str, None] = {}

    def step(self, function: str, **settings: Any) -> dict[str, Any]:
        """A rule's params: its function, that function's fingerprint, and the settings it takes."""
        return {
            "function": function,
            "code": code_hash(function),
            "settings": settings,
            "synthetic": self.synthetic,
            "packages": self.packages,
            "source_files": source_files(function),
            "records": self.records.as_posix(),
        }

    def table(self, name: str, reader: str, *files: str, **options: Any) -> None:
        """Declare the tidy table `family/name` as `reader(*files, **options)`."""
        self.tables[name] = {"reader": reader, "files": list(files), "options": options}

    def tidy(self, name: str, reported: bool = True) -> str:
        """The path of a declared table, for a rule's input. A baseline's rule is not `reported`."""
        if name not in self.tables:
            raise KeyError(f"No table {name} has been declared with plan.table")
        if reported:
            self.used_tables.add(name)
        return self.work(f"tidy/{name}.parquet")

    def has_optional(self, file: str) -> bool:
        """Whether the run reads a file that it can do without.

        One that the user supplies is read. A download is, for as long as its setting is on.
        """
        if self.optional_downloads and self.shelves.source(file).addresses:
            return True
        path = self.shelves.locate(file)
        return path.exists() and not path.is_relative_to(self.data / "fetched")

    def raw_files(self, wildcards: Any) -> list[str]:
        """Those of a table's raw files that a rule makes, which only the demo's are.

        All others count by their content, in `recipe`, and never by their date or their path.
        """
        files = self.tables[wildcards.table]["files"] if self.synthetic else []
        return [self.fetched(f) for f in files if self.shelves.locate(f) == Path(self.fetched(f))]

    def quality_notes(self) -> list[str]:
        """The notes of the tables that the rules so far read."""
        return [self.work(f"tidy/{name}.quality.json") for name in sorted(self.used_tables)]

    def recipe(self, wildcards: Any) -> dict[str, Any]:
        """All that decides a tidy table: its reader's code and the content of its raw files."""
        table = self.tables[wildcards.table]
        content = [self.shelves.fingerprint(file) for file in table["files"]]
        code = {"code": code_hash(table["reader"]), "source_files": source_files(table["reader"])}
        return {**table, **code, "content": content}

    def products(self, paper: str = "") -> list[str]:
        """The files in results/ that the rules so far make for one paper, or for all."""
        return [path for path in self._products if Path(path).parts[2].startswith(paper)]

    def lineage(self, workflow: Any) -> dict[str, list[str]]:
        """The raw files behind each sheet."""
        raw = {self.work(f"tidy/{n}.parquet"): t["files"] for n, t in self.tables.items()}
        inputs = inputs_of(workflow)

        @cache
        def behind(file: str) -> frozenset[str]:
            if file in raw:
                return frozenset(raw[file])
            return frozenset().union(*map(behind, inputs(file) or ()))

        return {sheet: sorted(behind(sheet)) for sheet in self.sheets}

    def fetched(self, file: str) -> str:
        """Where a download or a synthetic file goes."""
        return self.shelves.fetched(file).as_posix()

    def work(self, name: str) -> str:
        """The path of an intermediate file, named like `cities/panel.parquet`."""
        return (self.data / name).as_posix()

    def result(self, name: str) -> str:
        """The path of a file in results/. One in a paper's folder is among that paper's targets."""
        path = (self.results / name).as_posix()
        if "/" in name and "{" not in name:
            self._products[path] = None
        return path

    def baseline(self, name: str, paper: str, year: str = "{year}") -> str:
        """The folder of a paper's part of a baseline. The wildcard is a year or `default`."""
        return self.work(f"baselines/{name}/{year}/{paper}")

    def log(self, name: str) -> str:
        return (self.logs / f"{name}.log").as_posix()

    def sheet(
        self,
        name: str,
        figures: Iterable[str] = (),
        tables: Iterable[str] = (),
        animations: Iterable[str] = (),
        findings: bool = False,
    ) -> dict[str, Any]:
        """The outputs of a rule that puts exhibits and scores, as `paper/name`, in the report.

        A rule that reports any of its paper's main `findings` runs ahead of the others.
        """
        paper, stem = name.split("/")
        self.sheets.append(record := self.result(f"{paper}/sheets/{stem}.json"))
        self.sheets_with_findings += [record] if findings else []
        files = [f"figures/{f}.{suffix}" for f in figures for suffix in ("png", "pdf", "csv")]
        files += [f"tables/{table}.{suffix}" for table in tables for suffix in ("csv", "tex")]
        files += [f"figures/{animation}.gif" for animation in animations]
        return {"sheet": record, "exhibits": [self.result(f"{paper}/{file}") for file in files]}

    def choices(self, paper: str, names: Iterable[str], stem: str = "choice") -> dict[str, str]:
        """The output of a rule that runs once for each of `names`, as its wildcard `choice`.

        Each job reports through `Sheet.choice`. A paper's second such rule takes another `stem`.
        """
        self.sheets += [self.result(f"{paper}/sheets/{stem}_{name}.json") for name in names]
        return {"sheet": self.result(f"{paper}/sheets/{stem}_{{choice}}.json")}


def step_script() -> str:
    """The script of every rule. Snakemake takes single braces in its path for wildcards."""
    script = PROJECT / "workflow" / "scripts" / "step.py"
    return script.as_posix().replace("{", "{{").replace("}", "}}")


def needs(memory_mb: int, minutes: int, overhead_mb: int = 0) -> dict[str, Callable[..., int]]:
    """A rule's resources. The n-th attempt gets n times the memory and the time.

    `overhead_mb` is for what runs beside the step, as Snakemake does on a cluster's node.
    """
    return {
        "mem_mb": lambda wildcards, attempt: memory_mb * attempt + overhead_mb,
        "runtime": lambda wildcards, attempt: minutes * attempt,
    }
