"""One kind of result for every model: labelled arrays, pictures, a record and a report."""

import hashlib
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from spatialeq import PAPERS, __version__
from spatialeq.errors import ConfigError
from spatialeq.packages import numerical_versions
from spatialeq.report.html_kit import drawn, embedded, fill
from spatialeq.report.sheet import SYNTHETIC, stamp
from spatialeq.report.tables import display, display_rows, numeric_columns, write_csv
from spatialeq.storage import sha256, write_arrays, write_record, write_text
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.drawing import draw_maps, draw_paths, title_of
from spatialeq.toolkit.folder import replacing
from spatialeq.toolkit.places import Places
from spatialeq.toolkit.scenario import Scenario

if TYPE_CHECKING:
    from spatialeq.toolkit.boundaries import Boundaries

FILES = ("result.nc", "locations.csv", "record.json", "report.html")
MOST_PLOTTED, MOST_LISTED = 4, 5


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What a scenario does, against the baseline.

    In `arrays`, paths lie on `year` and `location`, and `welfare` on `location` alone. They are in
    100 × logs unless their `units` say otherwise. A band around `x` is `x_low` and `x_high`.
    """

    model: str
    arrays: xr.Dataset
    residual: float
    parameters: Mapping[str, Any]
    places: Places
    baseline: Baseline = field(default_factory=Baseline)
    scenario: Scenario | None = None
    notes: Sequence[str] = ()
    """Sentences for the summary: the model's own headlines, and what its measures mean."""
    details: Any = None
    """The model's own solution, for whoever wants more."""

    @property
    def synthetic(self) -> bool:
        return bool(self.baseline.record.get("synthetic"))

    @property
    def paths(self) -> list[str]:
        """The variables that have a path in each location."""
        return [
            name for name in self._variables if set(self.arrays[name].dims) == {"year", "location"}
        ]

    def table(self) -> pd.DataFrame:
        """By location: welfare, and each path's last year. The first column ranks the locations."""
        lone = [name for name in self._variables if self.arrays[name].dims == ("location",)]
        names = [name + end for name in (*lone, *self.paths) for end in ("", "_low", "_high")]
        last = self.arrays.isel(year=-1) if self.paths else self.arrays
        return pd.DataFrame(
            {name: last[name].to_numpy() for name in names if name in last}, self.places.locations
        )

    def by(self, group: str) -> "Result":
        """The means by a group of places, such as `state`, weighted by population if known."""
        if group not in self.places.groups:
            raise ConfigError(
                f"There is no group {group}. The places have: "
                f"{', '.join(self.places.groups) or 'none'}."
            )
        from spatialeq.toolkit.aggregation import aggregate_arrays
        from spatialeq.toolkit.boundaries import dissolve

        groups = self.places.table[group]
        people = self.places.table.get("population", pd.Series(1.0, groups.index))
        means = aggregate_arrays(self.arrays, groups, people)
        places = Places(
            people.groupby(groups).sum().to_frame("population").loc[means["location"].to_numpy()]
        )
        result = replace(self, arrays=means, places=places)
        vars(result)["boundaries"] = self.boundaries and dissolve(self.boundaries, groups.to_dict())
        return result

    def plot(self, *variables: str) -> Figure:
        """Paths, with the locations that move most named, and their bands."""
        if unknown := [name for name in variables if name not in self.paths] or not self.paths:
            raise ConfigError(
                f"There is no path of {unknown}. The result has: {', '.join(self.paths) or 'none'}."
            )
        return self._stamped(
            draw_paths(self.arrays, list(variables or self.paths[:MOST_PLOTTED]), self.places.names)
        )

    def map(self, *variables: str, year: int | None = None) -> Figure:
        """Maps of welfare and of the first path, or of `variables`; by default in the last year."""
        if not self.can_map:
            raise ConfigError(
                "A map needs outlines (--map), or places with lat and lon (--places)."
            )
        panels = {}
        for name in variables or dict.fromkeys([*self.table().columns[:1], *self.paths[:1]]):
            if name not in self.table():
                raise ConfigError(
                    f"There is no {name} to map. The result has: {', '.join(self.table())}."
                )
            array, when = self.arrays[name], ""
            if "year" in array.dims:
                array = (
                    array.isel(year=-1) if year is None else array.sel(year=year, method="nearest")
                )
                when = f", in year {int(array['year'])}"
            panels[title_of(array) + when] = pd.Series(array.to_numpy(), self.places.locations)
        return self._stamped(draw_maps(panels, self.places, self.boundaries))

    @cached_property
    def boundaries(self) -> "Boundaries | None":
        if "map" not in self.baseline.files or not self._variables:
            return None
        from spatialeq.toolkit.boundaries import read_boundaries

        return read_boundaries(self.baseline.files["map"], self.places)

    @property
    def can_map(self) -> bool:
        return bool(self.boundaries) or {"lat", "lon"} <= set(self.places.table)

    def summary(self) -> str:
        """A few lines: the largest changes, the notes and the solver's residual."""
        lines = [f"{SYNTHETIC}."] * self.synthetic
        if len(table := self.table().dropna(how="all")) and len(table.columns):
            first, name = table.iloc[:, 0], table.columns[0]
            when = f" in year {int(self.arrays['year'][-1])}" if name in self.paths else ""
            ends = dict.fromkeys([first.idxmin(), first.idxmax()])
            values = (
                f"{display(first[at])} in {self.places.names[at]}{_band(table.loc[at], name)}"
                for at in ends
            )
            lines.append(
                f"{title_of(self.arrays[name])}{when}: "
                f"{'from ' * (len(ends) > 1)}{' to '.join(values)}."
            )
        lines += [*self.notes, *self.baseline.notes(self.model)]
        return "\n".join([*lines, f"The solver's residual is {self.residual:.1e}."])

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the `FILES`, in place of an earlier result's and of no other file."""
        inputs = [
            Path(file)
            for file in self.baseline.files.values()
            if not isinstance(file, pd.DataFrame)
        ]
        with replacing(Path(folder), inputs, FILES) as staged:
            self.write(staged)

    def write(self, folder: Path, exhibits: Sequence[Mapping[str, Any]] = ()) -> None:
        """`exhibits` are those of a sheet in the same folder, which the report then shows too."""
        about = {"model": self.model, "residual": self.residual, "spatialeq": __version__}
        notes = {"data_set": "synthetic"} if self.synthetic else {}
        notes |= {"notes": " ".join(own)} if (own := self.baseline.notes(self.model)) else {}
        write_arrays(self.arrays.assign_attrs(about | notes), folder / "result.nc")
        labels = self.places.table.drop(columns="population", errors="ignore")
        write_csv(labels.assign(**self.table(), **notes), folder / "locations.csv")
        record = {
            **about,
            "baseline": {
                k: v
                for k, v in self.baseline.record.items()
                if k in ("name", "year", "synthetic", "notes")
            },
            "inputs": {name: _described(file) for name, file in self.baseline.files.items()},
            "scenario": self.scenario
            and {"source": self.scenario.source, **_described(self.scenario.rows)},
            "parameters": dict(self.parameters),
            "packages": numerical_versions(),
        }
        write_record(record, folder / "record.json")
        shown = [
            {**each, "picture": embedded(folder / each["file"], shrink=False)}
            if each["kind"] == "figure"
            else each
            for each in exhibits
        ]
        write_text(self._page(record, shown), folder / "report.html")

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return self._page(None, ())

    @property
    def _variables(self) -> list[str]:
        return [str(name) for name in self.arrays if not str(name).endswith(("_low", "_high"))]

    def _stamped(self, figure: Figure) -> Figure:
        if self.synthetic:
            stamp(figure)
        return figure

    def _page(self, record: Mapping[str, Any] | None, exhibits: Sequence[Mapping[str, Any]]) -> str:
        """The whole report if there is a `record`, and else its heart, for a notebook."""
        pictures, tables = {}, {}
        if self.can_map and len(self.table().columns):
            pictures["Maps"] = drawn(self.map())
        if self.paths:
            pictures["Paths"] = drawn(self.plot())
        many = len(self.places) > 100 and self.places.groups
        for kind, each in {
            "location": self,
            **({many[0]: self.by(many[0])} if many else {}),
        }.items():
            if len((table := each.table()).columns):
                ranked = table.dropna(subset=table.columns[0]).sort_values(
                    table.columns[0], ascending=False
                )
                if (moved := ranked.abs().gt(1e-9).any(axis=1)).any():
                    ranked = ranked[moved]
                ends = (
                    ranked
                    if len(ranked) <= 2 * MOST_LISTED
                    else pd.concat([ranked[:MOST_LISTED], ranked[-MOST_LISTED:]])
                )
                heads = {
                    n: n.rpartition("_")[2]
                    if n.endswith(("_low", "_high"))
                    else title_of(self.arrays[n])
                    for n in ends
                }
                ends = ends.rename(index=each.places.names, columns=heads).rename_axis(
                    kind.capitalize()
                )
                tables[f"The largest winners and losers, by {kind}"] = _grid(ends)
        return fill(
            Path(__file__).with_name("result.html"),
            result=self,
            citation=PAPERS[self.model],
            lines=self.summary().splitlines(),
            scenario=self.scenario and _grid(self.scenario.shown()[:20]),
            pictures=pictures,
            tables=tables,
            exhibits=exhibits,
            record=record,
        )


def _grid(table: pd.DataFrame) -> dict[str, Any]:
    return {"rows": display_rows(table), "right": numeric_columns(table)}


def _band(row: pd.Series, name: str) -> str:
    return (
        f" ({display(row[f'{name}_low'])} to {display(row[f'{name}_high'])})"
        if f"{name}_low" in row
        else ""
    )


def _described(file: Any) -> dict[str, Any]:
    source = getattr(file, "source", file)
    if isinstance(source, pd.DataFrame):
        digest = hashlib.sha256(pd.util.hash_pandas_object(source).to_numpy().tobytes())
        return {"rows": len(source), "sha256": digest.hexdigest()}
    return {"file": os.fspath(file), "sha256": sha256(Path(source))}
