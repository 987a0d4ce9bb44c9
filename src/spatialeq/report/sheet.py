"""A sheet collects what one step shows: figures, tables and numbers for the scorecard."""

from __future__ import annotations

import math
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeVar

import pandas as pd

from spatialeq.errors import DataError
from spatialeq.project import PACKAGE
from spatialeq.report import tables
from spatialeq.report.saving import save_figure
from spatialeq.storage import atomic, write_record, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL.Image import Image

SYNTHETIC = "Synthetic demo data"
VERDICT_PARTS = "scores", "findings", "choices", "checks", "benchmarks", "later"
OTHER_YEARS = (
    "The sample is not the paper's. The exhibits follow the sample, while every scored row and "
    "verdict uses the paper's own years, so the two may differ."
)
Data = TypeVar("Data")
Options = Mapping[str, Mapping[str, float]]


def _at_once(task: Callable[[], None]) -> None:
    task()


@dataclass
class Sheet:
    """Writes exhibits under `folder`. In the demo, each of them says that it is synthetic.

    An exhibit's `number` is the paper's own, like "Figure 3", or empty if the paper lacks it.
    Its `note` goes underneath, and names any substitute data.
    """

    folder: Path
    synthetic: bool = False
    exhibits: list[dict[str, Any]] = field(default_factory=list)
    scores: list[dict[str, Any]] = field(default_factory=list)
    caveats: list[str] = field(default_factory=list)
    findings: list[dict[str, Any]] = field(default_factory=list)
    choices: list[dict[str, Any]] = field(default_factory=list)
    start: Callable[[Callable[[], None]], None] = _at_once
    """What is handed the task of writing each PDF. By default it is written at once."""
    checks: list[dict[str, Any]] = field(default_factory=list)
    benchmarks: list[dict[str, Any]] = field(default_factory=list)
    later: list[dict[str, Any]] = field(default_factory=list)
    saves_exhibits: bool = True

    def by_years(self, sample: Data, papers: Data | None) -> list[tuple[Data, Sheet]]:
        """The data to show, each with the sheet to show them on.

        `papers` are the data of the paper's own years, or None if those are the `sample`. If they
        differ, the sample's sheet keeps only the exhibits, and theirs keeps only the verdicts.
        """
        if papers is None:
            return [(sample, self)]
        self.caveat(OTHER_YEARS)
        discarded: dict[str, Any] = {part: [] for part in VERDICT_PARTS}
        scoring = replace(self, exhibits=[], caveats=[], saves_exhibits=False)
        return [(sample, replace(self, **discarded)), (papers, scoring)]

    def figure(
        self,
        name: str,
        figure: Figure,
        data: pd.DataFrame,
        *,
        title: str,
        number: str = "",
        note: str = "",
    ) -> None:
        """Save a figure as PNG and PDF, and `data`, the numbers behind it, as CSV."""
        if not self.saves_exhibits:
            return
        # Embedding TrueType fonts is a third of a figure's cost, which the demo is spared.
        fonts = {"pdf.fonttype": 3} if self.synthetic else {}
        if self.synthetic:
            stamp(figure)
        self.start(lambda: save_figure(figure, self.folder / "figures" / f"{name}.pdf", **fonts))
        save_figure(figure, self.folder / "figures" / f"{name}.png")
        tables.write_csv(self._labelled(data), self.folder / "figures" / f"{name}.csv")
        self._add("figure", number, title, note, file=f"figures/{name}.png")

    def table(
        self,
        name: str,
        table: pd.DataFrame,
        *,
        title: str,
        number: str = "",
        note: str = "",
        digits: int = 3,
    ) -> None:
        """Save a table as CSV and LaTeX. A named index is kept; `digits` are significant ones."""
        if not self.saves_exhibits:
            return
        tables.write_csv(self._labelled(table), self.folder / "tables" / f"{name}.csv")
        caption = f"{title} ({SYNTHETIC.lower()})" if self.synthetic else title
        text = tables.latex(table, caption, note, digits)
        write_text(text, self.folder / "tables" / f"{name}.tex")
        shown = tables.display_grid(table, digits)
        self._add("table", number, title, note, file=f"tables/{name}.csv", **shown)

    def animation(
        self, name: str, frames: Sequence[Image], *, title: str, note: str = "", rate: float = 5
    ) -> None:
        """Save frames as a GIF that shows `rate` of them a second."""
        from PIL import ImageDraw

        first, *rest = (frame.convert("RGB") for frame in frames)
        for frame in (first, *rest) if self.synthetic else ():
            ImageDraw.Draw(frame).text((4, frame.height - 14), SYNTHETIC, fill="#B00020")
        with atomic(self.folder / "figures" / f"{name}.gif") as partial:
            first.save(partial, save_all=True, append_images=rest, duration=1000 / rate, loop=0)
        self._add("figure", "", title, note, file=f"figures/{name}.gif")

    def absent(self, *, number: str, title: str, reason: str) -> None:
        """List an exhibit of the paper that the data at hand cannot give."""
        self._add("absent", number, title, reason)

    def score(
        self,
        target: str,
        value: float,
        note: str = "",
        *,
        needs_data: bool = True,
        error: float | None = None,
        literal: float | None = None,
    ) -> None:
        """Give our value for a row of config/targets.csv, in that row's units.

        `note` gives this row's own cause in a sentence; what a paper's rows share is a `caveat`.
        The demo compares a row with the paper only if it does not need data. `error` is our
        standard error. `literal` is the value under the paper's literal words, if we depart from
        them.
        """
        if not math.isfinite(value):
            raise DataError(f"{target} came out as {value}.")
        if self.synthetic and needs_data:
            self.no_data(target, "Needs the real data; the demo's are synthetic.")
        else:
            numbers = _given(replicated=value, own_error=error, literal=literal)
            self.scores.append({"id": target, "note": note, **numbers})

    def no_data(self, target: str, note: str) -> None:
        """Mark a row whose input is missing."""
        self.scores.append({"id": target, "replicated": None, "note": note})

    def caveat(self, text: str) -> None:
        """Say what holds for the whole paper, such as substitute data. It is shown once."""
        self.caveats.append(text)

    def finding(
        self,
        target: str,
        *,
        paper_parameters: float | None = None,
        own_estimates: float | None = None,
        beside: str = "",
    ) -> None:
        """Give our values for one of the findings in the paper's paper.toml.

        Two steps may give one value each. An estimate from raw data has only `own_estimates`.
        `beside` is a sentence that a reader needs next to the values, such as a benchmark.
        """
        values = _given(paper_parameters=paper_parameters, own_estimates=own_estimates)
        self.findings.append({"id": target, "beside": beside, **values})

    def check(self, number: str, says: str, holds: object, found: str) -> None:
        """Test what the paper `says` in words about the exhibit of this `number`.

        `found` gives our numbers, and the threshold at which the words are taken to hold.
        """
        self.checks.append({"number": number, "says": says, "holds": bool(holds), "found": found})

    def lacks(self, number: str, reason: str) -> None:
        """Say that the exhibit of this `number` has only a part of the paper's."""
        self.checks.append({"number": number, "says": "", "holds": None, "found": reason})

    def benchmark(self, number: str, text: str) -> None:
        """Say how well a rule without any model does at the task of this exhibit."""
        self.benchmarks.append({"number": number, "text": text})

    def since(
        self,
        target: str,
        years: str,
        measure: str,
        value: float | None = None,
        *,
        error: float | None = None,
        implied: float | None = None,
        bound: Literal["", "above", "below"] = "",
        naive: tuple[str, float] | None = None,
        withheld: str = "",
        note: str = "",
    ) -> None:
        """Test a finding on the `years` after the paper's sample.

        The `value` of a `measure` is compared with what the finding `implied`, by default the
        published number, or with that as a `bound`. `naive` names a benchmark and gives its value.
        If no verdict is possible, `withheld` says why in a few words, and `note` in full.
        """
        label, level = naive or ("", None)
        words = {"id": target, "years": years, "measure": measure, "bound": bound}
        words |= {"benchmark": label, "withheld": withheld, "note": note}
        self.later.append(words | _given(value=value, error=error, implied=implied, naive=level))

    def choice(
        self,
        title: str,
        options: Options,
        *,
        default: str,
        why: str,
        after_miss: bool = False,
    ) -> None:
        """Show what a choice that the paper leaves open does to rows of the scorecard.

        `options` has, by each option's label, the rows' values by id. `why` says how the `default`
        follows the paper's words, or why it departs from them. `after_miss` says that it was
        chosen after another option had failed to match the published number.
        """
        if default not in options:
            raise KeyError(f"The default {default!r} is none of the options of {title!r}")
        values = [
            {"option": label, "id": target, "value": float(value)}
            for label, rows in options.items()
            for target, value in rows.items()
            if math.isfinite(value)
        ]
        about = {"title": title, "default": default, "why": why, "after_miss": after_miss}
        self.choices.append({**about, "values": values})

    def choice_in(
        self, paper: str, title: str, options: Options, why: str, after_miss: bool = False
    ) -> None:
        """A `choice` whose default is its first option, and whose ids lack the `paper`."""
        rows = {k: {f"{paper}.{name}": x for name, x in own.items()} for k, own in options.items()}
        self.choice(title, rows, default=next(iter(rows)), why=why, after_miss=after_miss)

    def _add(self, kind: str, number: str, title: str, note: str, **details: Any) -> None:
        caller = Path(sys._getframe(2).f_code.co_filename)
        source = (
            caller.relative_to(PACKAGE.parent) if caller.is_relative_to(PACKAGE) else caller.name
        )
        about = {"kind": kind, "number": number, "title": title, "note": note}
        self.exhibits.append({**about, "source": Path(source).as_posix(), **details})

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        if not self.synthetic:
            return table
        return tables.flat(table).assign(data_set="synthetic")


def _given(**numbers: float | None) -> dict[str, Any]:
    return {name: float(x) for name, x in numbers.items() if x is not None and not math.isnan(x)}


@contextmanager
def open_sheet(record: Path, rule: str, synthetic: bool) -> Iterator[Sheet]:
    """A sheet whose contents are listed in `record`, for the report, once its step succeeds."""
    sheet = Sheet(record.parents[1], synthetic)
    yield sheet
    parts = "exhibits", "caveats", *VERDICT_PARTS
    write_record({"rule": rule, **{part: getattr(sheet, part) for part in parts}}, record)


def stamp(figure: Figure) -> None:
    strip = 0.16 / figure.get_figheight()
    engine: Any = figure.get_layout_engine()
    if engine is not None:
        engine.set(rect=(0, 0, 1, 1 - strip))
    figure.text(0.995, 0.995, SYNTHETIC, ha="right", va="top", color="#B00020", fontsize=7.5)


def figure_files(*names: str) -> list[str]:
    """The files that `Sheet.figure` writes for these names."""
    return [f"figures/{name}.{kind}" for name in names for kind in ("png", "pdf", "csv")]
