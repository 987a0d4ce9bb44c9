"""A sheet collects what one step shows: figures, tables and numbers for the scorecard."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from spatialeq.errors import DataError
from spatialeq.report import tables
from spatialeq.report.aside import Task, at_once
from spatialeq.storage import atomic, write_record, write_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from PIL.Image import Image

SYNTHETIC = "Synthetic demo data"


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
    start: Callable[[Task], None] = at_once
    """How a PDF gets written, which takes longest and which nothing reads back."""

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
        from matplotlib import rc_context

        # Journals want TrueType fonts in a PDF. Embedding them is a third of a figure's cost.
        fonts: Any = {"pdf.fonttype": 3 if self.synthetic else 42}
        if self.synthetic:
            stamp(figure)
        if engine := figure.get_layout_engine():  # Lay out once, or each format is drawn twice.
            engine.execute(figure)
            figure.set_layout_engine(None)

        def save(suffix: str, **metadata: None) -> None:
            with atomic(self.folder / "figures" / f"{name}.{suffix}") as partial, rc_context(fonts):
                figure.savefig(partial, metadata=metadata)

        save("png", Software=None)
        self.start(lambda: save("pdf", CreationDate=None))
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
        tables.write_csv(self._labelled(table), self.folder / "tables" / f"{name}.csv")
        caption = f"{title} ({SYNTHETIC.lower()})" if self.synthetic else title
        text = tables.latex(table, caption, note, digits)
        write_text(text, self.folder / "tables" / f"{name}.tex")
        shown = {"rows": tables.display_rows(table, digits), "right": tables.numeric_columns(table)}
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

    def score(self, target: str, value: float, note: str = "", *, needs_data: bool = True) -> None:
        """Give our value for a row of config/targets.csv, in that row's units.

        `note` gives this row's own cause in a sentence; what a paper's rows share is a `caveat`.
        The demo compares a row with the paper only if it does not need data.
        """
        if not math.isfinite(value):
            raise DataError(f"{target} came out as {value}.")
        if self.synthetic and needs_data:
            self.no_data(target, "Needs the real data; the demo's are synthetic.")
        else:
            self.scores.append({"id": target, "replicated": float(value), "note": note})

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
    ) -> None:
        """Give our values for one of the findings in the paper's paper.toml.

        Two steps may give one value each. An estimate from raw data has only `own_estimates`.
        """
        given = {"paper_parameters": paper_parameters, "own_estimates": own_estimates}
        values = {name: float(value) for name, value in given.items() if value is not None}
        self.findings.append({"id": target, **values})

    def choice(
        self,
        title: str,
        options: Mapping[str, Mapping[str, float]],
        *,
        default: str,
        why: str,
        after_miss: bool = False,
    ) -> None:
        """Show what a choice that the paper leaves open does to rows of the scorecard.

        `options` has, by each option's label, the rows' values by id. `why` says how the `default`
        follows the paper's words, or why it departs from them. `after_miss` says that it was
        chosen after another option had missed the published number.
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

    def _add(self, kind: str, number: str, title: str, note: str, **details: Any) -> None:
        self.exhibits.append(
            {"kind": kind, "number": number, "title": title, "note": note, **details}
        )

    def _labelled(self, table: pd.DataFrame) -> pd.DataFrame:
        if not self.synthetic:
            return table
        return tables.flat(table).assign(data_set="synthetic")


@contextmanager
def open_sheet(record: Path, rule: str, synthetic: bool) -> Iterator[Sheet]:
    """A sheet whose contents are listed in `record`, for the report, once its step succeeds."""
    sheet = Sheet(record.parents[1], synthetic)
    yield sheet
    parts = "exhibits", "scores", "caveats", "findings", "choices"
    write_record({"rule": rule, **{part: getattr(sheet, part) for part in parts}}, record)


def stamp(figure: Figure) -> None:
    strip = 0.16 / figure.get_figheight()
    engine: Any = figure.get_layout_engine()
    if engine is not None:
        engine.set(rect=(0, 0, 1, 1 - strip))
    figure.text(0.995, 0.995, SYNTHETIC, ha="right", va="top", color="#B00020", fontsize=7.5)
