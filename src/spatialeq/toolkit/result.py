"""One kind of result for every model: labelled arrays, pictures, a record and a report."""

import hashlib
import os
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr
from matplotlib.figure import Figure

from spatialeq import __version__
from spatialeq.errors import ConfigError
from spatialeq.packages import numerical_versions
from spatialeq.report.html_kit import with_pictures
from spatialeq.report.saving import save_figure
from spatialeq.report.sheet import SYNTHETIC, Sheet, stamp
from spatialeq.report.tables import display, latex, write_csv
from spatialeq.sources.user.notes import listed
from spatialeq.storage import parts_of, write_arrays, write_record, write_text
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.drawing import draw_maps, draw_paths, draw_people, title_of
from spatialeq.toolkit.estimates import AT_ENDS, BAND
from spatialeq.toolkit.folder import hash_of, replacing
from spatialeq.toolkit.grouping import aggregate_arrays
from spatialeq.toolkit.page.build import NOISE, page
from spatialeq.toolkit.places import Places, group_name
from spatialeq.toolkit.scenario import LAST_YEAR, Scenario
from spatialeq.toolkit.totals import WHOLE, summary_table, years_shown

if TYPE_CHECKING:
    from spatialeq.toolkit.boundaries import Boundaries

FILES = ("result.nc", "locations.csv", "record.json", "report.html")
"""What every release has written."""
LATER_FILES = (
    "summary.csv",
    "figures/maps.pdf",
    "figures/paths.pdf",
    *(f"figures/{x}.{suffix}" for x in ("people", "climate") for suffix in ("png", "pdf", "csv")),
    "tables/locations.tex",
    "tables/summary.tex",
)
WEIGHTS = "baseline_weight"
"""The places' people, in a result that has no population of its own."""
_DIRECT = ("local_warming", "productivity_damage", "amenity_damage", "land_lost")
MOST_PLOTTED, MOST_LISTED = 4, 5


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """What a scenario does, against the baseline. `solve_scenario` returns one.

    Parameters
    ----------
    model : str
    arrays : Dataset
        Paths lie on `year` and `location`, and `welfare` on `location`; either may also lie on
        `sector`. Each has its `units`: log points are 100 × the change in the log. A band around
        `x` is `x_low` and `x_high`. The baseline's levels are `baseline_population` and so on, and
        the whole economy's changes `total_welfare` and so on.
    residual : float
        The largest error in any condition of equilibrium.
    parameters : dict
        The parameters and options that were used.
    places : Places
        The locations, with their names and groups in `places.table`.
    baseline : Baseline, optional
    scenario : Scenario, optional
    notes : sequence of str, optional
        Sentences for the summary.
    details : object, optional
        The model's own solution.
    asked : sequence of str, optional
        The scenario in words.
    """

    model: str
    arrays: xr.Dataset
    residual: float
    parameters: Mapping[str, Any]
    places: Places
    baseline: Baseline = field(default_factory=Baseline)
    scenario: Scenario | None = None
    notes: Sequence[str] = ()
    details: Any = None
    asked: Sequence[str] = ()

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

    def totals(self) -> pd.DataFrame:
        """The whole economy's welfare, output and people moved: each one's `value` and `unit`.

        Rows such as `welfare:Canada` follow for each country, if there are several.
        """
        return summary_table(self.arrays)

    def _own_totals(self) -> pd.DataFrame:
        table = self.totals()
        numbers = table.columns.intersection(["value", "low", "high"])
        table[numbers] = _denoised(table[numbers])
        return table[table["country"].isna()] if "country" in table else table

    def shown_totals(self) -> pd.DataFrame:
        """`totals`, in a reader's words."""
        table = self._own_totals().reindex(columns=["description", "value", "low", "high", "unit"])
        table = table.dropna(axis=1, how="all").reset_index(drop=True)
        return table.rename(columns={"description": "quantity"}).rename(columns=str.capitalize)

    def heading(self, column: str) -> str:
        """A column of `table` in a reader's words, with its year and its unit."""
        if column.endswith(BAND):
            return f"95% band, {column.rpartition('_')[2]}"
        when = f", in year {int(years_shown(self.arrays)[-1])}" if column in self.paths else ""
        return title_of(self.arrays[column]) + when

    def extremes(self, count: int = MOST_LISTED) -> pd.DataFrame:
        """The `count` places that gain most and that lose most, with the first few columns."""
        table = self.table()
        if not len(table.columns):
            return table
        ranked = _denoised(table).iloc[:, :6].dropna(subset=table.columns[0])
        ranked = ranked.sort_values(table.columns[0], ascending=False)
        if (moved := ranked.abs().gt(0).any(axis=1)).any():
            ranked = ranked[moved]
        if len(ranked) > 2 * count:
            ranked = pd.concat([ranked[:count], ranked[-count:]])
        return ranked.rename(index=self.places.names, columns=self.heading).rename_axis("Place")

    def in_sector(self, sector: str) -> "Result":
        """One sector's part of the result: the variables that lie on `sector`, for that one."""
        if sector not in self.sectors:
            raise ConfigError(
                f"There is no sector {sector}. The result has: {listed(self.sectors)}."
            )
        own = [name for name in self.arrays if "sector" in self.arrays[name].dims]
        arrays = self.arrays[own].sel(sector=sector, drop=True)
        return replace(self, arrays=arrays).with_outlines(self.boundaries)

    @property
    def sectors(self) -> list[str]:
        """The labels of the sectors; none if the result has no such axis."""
        return list(self.arrays.indexes.get("sector", ()))

    def by(self, group: str, outlined: bool = True) -> "Result":
        """The result for a group of places, such as `state`, as `aggregate_arrays` adds it up.

        Unless it is `outlined`, it cannot be mapped, and comes sooner.
        """
        if group not in self.places.groups:
            raise ConfigError(
                f"There is no group {group}. The places have: "
                f"{', '.join(self.places.groups) or 'none'}."
            )
        from spatialeq.toolkit.boundaries import dissolve

        table = self.places.table
        groups = (
            table[group].str.replace(r"^(\w+)#\d+$", r"\1", regex=True)
            if group == "country"
            else table[group]
        )
        people = table.get("population", pd.Series(1.0, groups.index))
        arrays = aggregate_arrays(self.arrays, groups, people)
        grouped = (
            people.groupby(groups).sum().to_frame("population").loc[arrays.indexes["location"]]
        )
        grouped["name"] = [group_name(group, str(label)) for label in grouped.index]
        whole = {name: x for name, x in self.arrays.items() if str(name).startswith(WHOLE)}
        result = replace(self, arrays=arrays.assign(whole), places=Places(grouped))
        if "population" not in table and not any(str(x).startswith("baseline_") for x in arrays):
            warnings.warn("The places have no population, so all count alike.", stacklevel=2)
        outlines = self.boundaries if outlined else None
        return result.with_outlines(outlines and dissolve(outlines, groups.to_dict()))

    def plot(self, *variables: str) -> Figure:
        """Paths, with the locations that move most named, and their bands."""
        if unknown := [name for name in variables if name not in self.paths] or not self.paths:
            raise ConfigError(
                f"There is no path of {unknown}. The result has: {', '.join(self.paths) or 'none'}."
            )
        shown = list(variables or self._moving_paths[:MOST_PLOTTED])
        return self._stamped(draw_paths(self.arrays, shown, self.places.names))

    def map(self, *variables: str, year: int | None = None) -> Figure:
        """Maps of welfare and of the first path, or of `variables`; by default in the last year."""
        if not self.can_map:
            raise ConfigError(
                "A map needs outlines (--map), or places with lat and lon (--places)."
            )
        panels = {}
        for name in variables or dict.fromkeys(
            [*self.table().columns[:1], *self._moving_paths[:1]]
        ):
            if name not in self.table():
                raise ConfigError(
                    f"There is no {name} to map. The result has: {', '.join(self.table())}."
                )
            array, when = self.arrays[name], ""
            if "year" in array.dims:
                years = array["year"] if year and year <= LAST_YEAR else years_shown(array)
                nearest = -1 if year is None else abs(years.to_numpy() - year).argmin()
                array = array.isel(year=nearest)
                when = f", in year {int(years_shown(array))}"
            panels[title_of(array) + when] = pd.Series(array.to_numpy(), self.places.locations)
        return self._stamped(draw_maps(panels, self.places, self.boundaries))

    @cached_property
    def boundaries(self) -> "Boundaries | None":
        if "map" not in self.baseline.files or not self._variables:
            return None
        from spatialeq.toolkit.boundaries import read_boundaries

        return read_boundaries(self.baseline.files["map"], self.places)

    def with_outlines(self, outlines: "Boundaries | None") -> "Result":
        """This result with outlines that are already at hand, so that no map is read."""
        result = replace(self)
        vars(result)["boundaries"] = outlines
        return result

    @property
    def can_map(self) -> bool:
        return bool(self.boundaries) or bool(
            self.places.table.reindex(columns=["lat", "lon"]).notna().all(axis=1).any()
        )

    def data_note(self) -> str:
        """Whether the data are real."""
        about = self.baseline.record
        if self.synthetic:
            return f"{SYNTHETIC}."
        return (
            f"Real data: {about['name']} in {about['year']}."
            if "name" in about
            else "Your own data."
        )

    def caveats(self) -> list[str]:
        """What the measures mean, what in the data is imputed, and the solver's residual."""
        residual = f"The solver's residual is {self.residual:.1e}."
        return [*self.notes, *self.baseline.notes(self.model), residual]

    def unmapped(self) -> list[str]:
        """Sentences on what a map leaves out."""
        table = self.places.table
        drawn = (
            table.index.isin(list(self.boundaries))
            if self.boundaries
            else table[["lat", "lon"]].notna().all(axis=1)
        )
        lacking = (
            [f"The map leaves out {listed(self.places.names[~drawn])}."] if not drawn.all() else []
        )
        if (attribute := getattr(self.boundaries, "attribute", "location")) != "location":
            lacking.append(f"Outlines were joined to places on the map's attribute {attribute}.")
        return lacking + list(self.baseline.options("places").get("unmapped", ()))

    def summary(self) -> str:
        """A few lines: the scenario, the totals, the largest changes and the caveats."""
        lines = [self.data_note(), *self.asked]
        for _, row in self._own_totals().iterrows():
            value = display(row["value"]) + _band(row.get("low"), row.get("high"))
            lines.append(f"{row['description']}, in all: {value} {row['unit']}.")
        if len(table := _denoised(self.table()).dropna(how="all")) and len(table.columns):
            first, name = table.iloc[:, 0], table.columns[0]
            ends = dict.fromkeys([first.idxmin(), first.idxmax()])
            bands = table.reindex(columns=[name + end for end in BAND])
            values = (
                f"{display(first[at])} in {self.places.names[at]}{_band(*bands.loc[at])}"
                for at in ends
            )
            lines.append(
                f"{self.heading(name)}: {'from ' if len(ends) > 1 else ''}{' to '.join(values)}."
            )
        return "\n".join([*lines, *self.caveats()])

    def save(self, folder: str | PathLike[str]) -> None:
        """Write the arrays, tables, figures and page. Only an earlier result's are replaced."""
        inputs = [
            Path(file)
            for file in self.baseline.files.values()
            if not isinstance(file, pd.DataFrame)
        ]
        with replacing(Path(folder), inputs, FILES, LATER_FILES) as staged:
            self.write(staged)

    def write(
        self, folder: Path, exhibits: Sequence[Mapping[str, Any]] = (), for_a_paper: bool = True
    ) -> None:
        """`exhibits` are those of a sheet in the same folder, which the report then shows too.

        Unless it is `for_a_paper`, the PDF and LaTeX files are left out.
        """
        about = {"model": self.model, "residual": self.residual, "spatialeq": __version__}
        notes = {"data_set": "synthetic"} if self.synthetic else {}
        notes |= {"notes": " ".join(own)} if (own := self.baseline.notes(self.model)) else {}
        write_arrays(self.arrays.assign_attrs(about | notes), folder / "result.nc")
        labels = self.places.table.drop(columns="population", errors="ignore")
        table = self.table()
        labels = labels.rename(columns={name: f"{name}_of_place" for name in (*table, *notes)})
        write_csv(labels.assign(**table, **notes), folder / "locations.csv")
        marked = {"data_set": "synthetic"} if self.synthetic else {}
        write_csv(self.totals().assign(**marked), folder / "summary.csv")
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
            "asked": list(self.asked),
            "notes": list(self.notes),
            "packages": numerical_versions(),
        }
        write_record(record, folder / "record.json")
        shown = with_pictures([*self._own_exhibits(folder), *exhibits], folder, shrink=False)
        paths = self.plot() if self.paths else None
        if for_a_paper:
            self._write_for_a_paper(folder, paths)
        write_text(page(self, record, shown, paths), folder / "report.html")
        if self.parameters.get("each") and self.boundaries:
            from spatialeq.toolkit.boundaries import write_boundaries

            write_boundaries(self.boundaries, folder / "groups.geojson")

    def _own_exhibits(self, folder: Path) -> list[Any]:
        """For a history, its people. For a change of climate, its maps beside the outcome's."""
        sheet, table = Sheet(folder, self.synthetic), self.table()
        if {"calendar_year", "population"} <= set(self.arrays.variables):
            note = (
                "The baseline is the data, and after their last year a projection at a fixed total."
            )
            title = "People, with and without the scenario"
            sheet.figure(
                "people", *draw_people(self.arrays, self.places.names), title=title, note=note
            )
        if (direct := [name for name in _DIRECT if name in table]) and self.can_map:
            shown = table[[*direct, *table.columns.drop(direct)[:1]]]
            panels = {self.heading(name): shown[name] for name in shown}
            harms = [self.heading(name) for name in direct if not name.endswith("damage")]
            figure = draw_maps(panels, self.places, self.boundaries, harms=harms)
            sheet.figure("climate", figure, shown, title="The direct effects, and the outcome")
        return list(sheet.exhibits)

    def _write_for_a_paper(self, folder: Path, paths: Figure | None) -> None:
        if self.can_map and len(self.table().columns):
            save_figure(self.map(), folder / "figures/maps.pdf", **{"savefig.dpi": 300})
        if paths:
            save_figure(paths, folder / "figures/paths.pdf")
        most = 30 if len(self.places) <= 60 else 15
        places = (
            "Changes by place"
            if most == 30
            else f"The {most} places that gain most and that lose most"
        )
        tables = {
            "locations": (self.extremes(most), places),
            "summary": (self.shown_totals(), "The whole economy"),
        }
        for name, (table, caption) in tables.items():
            note = " ".join([self.data_note(), *self.asked])
            write_text(latex(table, caption, note), folder / "tables" / f"{name}.tex")

    def __sub__(self, other: "Result") -> "Result":
        """One result less another on the same places, in the years of both, without bands."""
        same_places = self.places.locations.equals(other.places.locations)
        if not same_places or self.sectors != other.sectors:
            raise ConfigError("Only results on the same places and sectors can be subtracted.")
        ours, theirs = xr.align(self.arrays, other.arrays, join="inner")
        levels = [
            x for x in map(str, ours) if x.startswith("baseline_") and not x.endswith(AT_ENDS)
        ]
        counts = WHOLE + "people_moved", WHOLE + "share_moved"  # Those do not subtract.
        changes = {
            name: (array - theirs[name]).assign_attrs(array.attrs)
            for name, array in ours.items()
            if name in theirs
            and not str(name).endswith((*BAND, AT_ENDS))
            and name not in levels
            and not str(name).startswith(counts)
            and array.attrs == theirs[name].attrs
        }
        arrays = ours[levels].assign(changes)
        for name in changes:  # Groups then add up along the second result's path.
            is_total = theirs[name].attrs.get("adds_up") == "total"
            if is_total and (level := f"baseline_{name}") in theirs:
                arrays[level] = theirs[level].copy(data=theirs[level] * np.exp(theirs[name] / 100))
        apart = f", in {other.model} and not {self.model}" * (other.model != self.model)
        apart += ", from another baseline" * (other.baseline.record != self.baseline.record)
        asked = [*self.asked, f"Less{apart}:", *other.asked]
        notes = [
            "Changes are against the second result, and not against the baseline. The people moved "
            "are left out, and so are totals that the two take in different years."
        ]
        result = replace(self, arrays=arrays, notes=notes, details=None, asked=asked)
        residual = max(self.residual, other.residual)
        return replace(result, residual=residual).with_outlines(self.boundaries)

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return page(self, None, (), self.plot() if self.paths else None)

    @property
    def _moving_paths(self) -> list[str]:
        """The paths that the scenario changes by more than rounding, if there are any."""
        return [name for name in self.paths if abs(self.arrays[name]).max() > NOISE] or self.paths

    @property
    def _variables(self) -> list[str]:
        return [
            name
            for name in map(str, self.arrays)
            if not name.endswith((*BAND, AT_ENDS)) and not name.startswith(("baseline_", WHOLE))
        ]

    def _stamped(self, figure: Figure) -> Figure:
        if self.synthetic:
            stamp(figure)
        return figure


def _denoised(table: pd.DataFrame) -> pd.DataFrame:
    return table.mask(table.abs() < NOISE, 0.0)


def _band(low: float | None, high: float | None) -> str:
    return "" if pd.isna(low) else f" ({display(low)} to {display(high)})"


def _described(file: Any) -> dict[str, Any]:
    source = getattr(file, "source", file)
    if isinstance(source, pd.DataFrame):
        digest = hashlib.sha256(pd.util.hash_pandas_object(source).to_numpy().tobytes())
        return {"rows": len(source), "sha256": digest.hexdigest()}
    whole, *others = map(hash_of, parts_of(Path(source)))
    return {"file": os.fspath(file), "sha256": whole} | ({"beside_it": others} if others else {})
