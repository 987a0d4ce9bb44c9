"""A study's summary, and the tables and figures that compare its runs."""

from collections.abc import Mapping
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from spatialeq.report.html_kit import fill, with_pictures
from spatialeq.report.sheet import Sheet
from spatialeq.report.style import PALETTE, canvas, plain
from spatialeq.report.tables import display, write_csv
from spatialeq.storage import write_text
from spatialeq.study.file import Run, Study
from spatialeq.study.results import load_result
from spatialeq.toolkit.baseline import Baseline
from spatialeq.toolkit.drawing import draw_maps, shortened
from spatialeq.toolkit.page.build import NOISE

HEADLINES = ("welfare", "best_welfare", "present_value_of_utility", "output", "people_moved")
MOST_MAPS = 8


def write_report(
    study: Study, baseline: Baseline, runs: Path, failed: Mapping[str, str], folder: Path
) -> None:
    """Write summary.csv, figures/, tables/ and report.html, from the results in `runs`."""
    done = [run for run in study.runs() if run.name not in failed]
    sheet = Sheet(folder, bool(baseline.record.get("synthetic")))
    keys = ["scenario", *study.parameters, *(["hold"] if study.hold else [])]
    rows = [
        pd.read_csv(runs / run.name / "summary.csv").assign(
            scenario=run.scenario, hold=run.hold, run=run.name, **run.settings
        )
        for run in done
    ]
    first = [*keys, "quantity", "value", "unit"]
    summary = pd.concat(rows, ignore_index=True) if rows else pd.DataFrame(columns=first)
    write_csv(
        summary[[*first, *summary.columns.difference([*first, "hold"], sort=False)]],
        folder / "summary.csv",
    )
    asked: dict[str, list[str]] = {}
    caveats: list[str] = []
    if done:
        _show_totals(study, summary[summary["quantity"].isin(HEADLINES)], keys, sheet)
        alike = [run for run in done if run.settings == done[0].settings]
        caveats = _show_maps(alike[:MOST_MAPS], baseline, runs, sheet, len(alike))
        for run in (run for run in alike if run.scenario not in asked):
            asked[run.scenario] = [
                x for x in load_result(runs / run.name).asked if "is held" not in x
            ]
    page = fill(
        Path(__file__).with_name("report.html"),
        title=Path(study.file).stem,
        model=Path(study.model).stem,
        about=baseline.record,
        asked=asked,
        failed=failed,
        exhibits=with_pictures(sheet.exhibits, folder),
        caveats=caveats,
        runs=done,
    )
    write_text(page, folder / "report.html")


def _case(scenario: str, hold: str) -> str:
    return scenario if hold == "nothing" else f"{scenario}, {hold} held"


def _show_totals(study: Study, summary: pd.DataFrame, keys: list[str], sheet: Sheet) -> None:
    if summary.empty:
        return
    titles = summary["quantity"].str.replace("_", " ").str.capitalize() + ", " + summary["unit"]
    rows = summary.assign(
        title=titles, value=summary["value"].mask(summary["value"].abs() < NOISE, 0)
    )
    for name in (name for name, values in study.parameters.items() if None in values):
        rows[name] = rows[name].map(lambda x: "default" if pd.isna(x) else display(x))
    wide = rows.pivot_table("value", keys, "title", sort=False).rename_axis(columns=None)
    note = "Output and the people moved are those of a century after a scenario's last date."
    heads = [key.replace("_", " ").capitalize() for key in keys]
    sheet.table(
        "totals", wide.rename_axis(heads), title="The whole economy, in each run", note=note
    )
    for name, values in study.parameters.items():
        if len(values) > 1:
            rows, others = wide.reset_index(), [x for x in study.parameters if x != name]
            rows = rows[(rows[others] == rows[others].iloc[0]).all(axis=1)]
            fixed = "".join(f" {other} is {rows[other].iloc[0]}." for other in others)
            title = f"The whole economy, against {name.replace('_', ' ')}"
            sheet.figure(
                f"against_{name}",
                _draw_against(rows, name, list(wide)),
                rows,
                title=title,
                note=note + fixed,
            )


def _draw_against(rows: pd.DataFrame, parameter: str, columns: list[str]) -> Figure:
    figure, axes = canvas(1, len(columns), 3, squeeze=False)
    cases = rows.groupby(
        list(map(_case, rows["scenario"], rows.get("hold", ["nothing"] * len(rows)))), sort=False
    )
    for ax, column in zip(axes.flat, columns, strict=True):
        for number, (_, own) in enumerate(cases):
            own = own.sort_values(parameter)
            ax.plot(own[parameter], own[column], marker="osD^"[number // len(PALETTE) % 4])
        ax.set(title=column, xlabel=parameter.replace("_", " ").capitalize())
    labels = [plain(shortened(str(case))) for case, _ in cases]
    figure.legend(axes[0, 0].lines[:12], labels[:12], loc="outside upper center", ncols=3)
    return figure


def _show_maps(
    shown: list[Run], baseline: Baseline, runs: Path, sheet: Sheet, count: int
) -> list[str]:
    """Each case's first result by place, and its difference from the first. Returns the caveats."""
    first = load_result(runs / shown[0].name, baseline)
    if not len(first.table().columns):
        return first.caveats()
    name, title = first.table().columns[0], first.heading(first.table().columns[0])
    values = pd.DataFrame(
        {_case(run.scenario, run.hold): load_result(runs / run.name).table()[name] for run in shown}
    )
    note = "".join(f"{key} is {value}. " for key, value in shown[0].settings.items())
    note += f"These are the first {len(shown)} of {count} cases." if count > len(shown) else ""
    parts = {
        "maps": (values, title),
        "differences": (
            values.iloc[:, 1:].sub(values.iloc[:, 0], axis=0),
            f"{title}, less that of {values.columns[0]}",
        ),
    }
    for stem, (table, caption) in parts.items():
        if len(table.columns) and first.can_map:
            panels = {plain(shortened(str(case), 45)): column for case, column in table.items()}
            figure = draw_maps(
                panels,
                first.places,
                first.boundaries,
                shared=True,
                columns=2,
                unit=first.arrays[name].attrs["units"],
            )
            sheet.figure(stem, figure, table, title=caption, note=note)
        elif len(table.columns):
            sheet.table(stem, table.rename(index=first.places.names), title=caption, note=note)
    return first.caveats()
