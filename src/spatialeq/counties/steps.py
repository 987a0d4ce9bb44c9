"""What the rules in counties.smk call."""

from pathlib import Path

from spatialeq.counties import experiment
from spatialeq.counties.exhibits import show_levels
from spatialeq.counties.regions import Regions, build_counties
from spatialeq.counties.validation import out_of_sample
from spatialeq.report.sheet import Sheet
from spatialeq.sources.census.outlines import outlines
from spatialeq.storage import read_arrays, read_table, write_arrays
from spatialeq.toolkit.baseline import write_baseline
from spatialeq.toolkit.boundaries import dissolve


def make_counties(tables: list[Path], moves: list[Path], year: int, economy: Path) -> None:
    """`moves` has the IRS's county table, then its state table if the year has one."""
    tidy = {path.stem: read_table(path) for path in tables}
    by_county, by_state = (*map(read_table, moves), None)[:2]
    write_arrays(build_counties(tidy, by_county, by_state, year).to_arrays(), economy)


def write_part(economy: Path, shapes: Path, name: str, folder: Path) -> None:
    counties = _read(economy)
    groups = counties.places["zone"] if name == "us-zones" else counties.places.index.to_series()
    write_baseline(
        folder,
        (counties.by("zone") if name == "us-zones" else counties).tables(),
        year=int(str(counties.about["year"])),
        boundaries=dissolve(outlines(read_table(shapes)), groups.to_dict()),
        options={
            "capital": {"migration_years": 1, "money": "millions of dollars"},
            "places": {"coverage": {"state": counties.coverage()} if name == "us-zones" else {}},
        },
        notes=str(counties.about["notes"]).splitlines(),
        aliases={"flows": "migration"},
    )


def check_imputation(economy: Path, moves: list[Path], under: int, sheet: Sheet) -> None:
    by_county, by_state = (*map(read_table, moves), None)[:2]
    sheet.table(
        "imputation",
        out_of_sample(by_county, _read(economy).places, under, by_state),
        title=f"Imputed migration out of sample: the listed pairs of under {under} returns, hidden",
        note="A hidden pair is one that was large enough to be listed, so any fill tends to fall "
        "short of it. The naive fill spreads a county's unlisted departures by population.",
    )


def solve_case(
    economy: Path, case: str, county: str, size: float, periods: int, result: Path
) -> None:
    found = experiment.respond(_read(economy), experiment.CASES[case], county, size, periods)
    write_arrays(found, result)


def show(
    economy: Path, results: list[Path], shapes: Path, county: str, size: float, sheet: Sheet
) -> None:
    found = {path.stem: read_arrays(path) for path in results}
    show_levels(found, _read(economy).places, outlines(read_table(shapes)), county, size, sheet)


def _read(economy: Path) -> Regions:
    return Regions.from_arrays(read_arrays(economy))
