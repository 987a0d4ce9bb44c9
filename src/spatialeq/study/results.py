"""A study from Python, and the results in its folder."""

import subprocess
import sys
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.errors import ConfigError, SpatialeqError
from spatialeq.storage import read_arrays, read_record
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.places import NUMBERS, Places
from spatialeq.toolkit.result import WEIGHTS, Result


@dataclass(frozen=True)
class StudyResult:
    """A finished study.

    Parameters
    ----------
    folder : Path
        Where `spatialeq study` or `run_study` wrote it.
    """

    folder: Path

    @property
    def summary(self) -> pd.DataFrame:
        """summary.csv: each run's scenario and parameters, then `quantity`, `value` and `unit`."""
        file = Path(self.folder, "summary.csv")
        return pd.read_csv(file, dtype={"scenario": str}, keep_default_na=False, na_values=[""])

    def result(self, scenario: str, **settings: Any) -> Result:
        """One run, by its scenario and by whichever parameters and `hold` tell it from the rest."""
        rows = self.summary
        for name, value in {"scenario": scenario, **settings}.items():
            if name not in rows:
                raise ConfigError(f"The study has no parameter {name}. See `summary`.")
            rows = rows[rows[name].isna() if value is None else rows[name] == value]
        if len(runs := rows["run"].unique()) != 1:
            raise ConfigError(f"{len(runs)} runs have {scenario} and {settings}. See `summary`.")
        return load_result(Path(self.folder, "runs", runs[0]))


def run_study(file: str | PathLike[str], out: str | PathLike[str], **options: Any) -> StudyResult:
    """Run a study as `spatialeq study` does, in a process of its own.

    Parameters
    ----------
    file : path
        The study's YAML file.
    out : path
        The folder for its results.
    **options
        The command's, such as `data="public"`, `mirror` or `dir`.

    Returns
    -------
    StudyResult

    Raises
    ------
    SpatialeqError
        If the file is refused, or any run fails. The other runs' results are then in `out`.
    """
    flags = [f"--{name}" if x is True else f"--{name}={x}" for name, x in options.items() if x]
    words = [sys.executable, "-m", "spatialeq", "study", str(file), f"--out={out}", *flags]
    done = subprocess.run(words, capture_output=True, text=True, errors="replace")
    if done.returncode:
        raise SpatialeqError(done.stderr.strip().rpartition("spatialeq: error: ")[2])
    return StudyResult(Path(out))


def load_result(folder: Path, baseline: Baseline | None = None) -> Result:
    """The result that a solve wrote. Its map is the `baseline`'s, or the one that it records."""
    arrays, record = read_arrays(folder / "result.nc"), read_record(folder / "record.json")
    table = pd.read_csv(folder / "locations.csv", dtype=str, keep_default_na=False)
    labels = table.drop(
        columns=[n for n in table if n in arrays or n in ("location", "notes", "data_set")]
    )
    labels = labels.apply(lambda x: pd.to_numeric(x, errors="coerce") if x.name in NUMBERS else x)
    if WEIGHTS in arrays:
        labels["population"] = arrays[WEIGHTS].to_numpy()
    outlines = Path(record["inputs"].get("map", {}).get("file", ""))
    baseline = baseline or Baseline(
        {"map": outlines} if outlines.is_file() else {}, record["baseline"]
    )
    places = Places(labels.set_axis(arrays.indexes["location"]))
    about = {"notes": record.get("notes", ()), "asked": record.get("asked", ())}
    result = Result(
        record["model"], arrays, record["residual"], record["parameters"], places, baseline, **about
    )
    if record["parameters"].get("each") and (own := folder / "groups.geojson").is_file():
        return replace(result, baseline=baseline.with_files(map=own))
    return result
