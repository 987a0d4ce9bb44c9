"""Files in a user's `raw/` folder that no job reads, and what would bring each in."""

from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from pathlib import Path

from spatialeq.retrieval.registry import registry
from spatialeq.retrieval.shelves import Shelves, find
from spatialeq.sources import names
from spatialeq.workflow.staleness import Job

_YEARS = range(1990, 2060)
_SERIES: dict[Callable[[int], list[str]], dict[str, str]] = {
    names.irs_county_files: {
        "cities": "cities.sample.last_year (and cities.sample.irs_years, if it is a list)",
        "capital": "capital.sample.irs_county_years",
        "housing": "housing.sample.irs_county_years",
        "counties": "counties.year",
    },
    names.irs_state_files: {
        "capital": "capital.sample.irs_state_years",
        "housing": "housing.sample.irs_state_years and housing.sample.last_year",
    },
    lambda year: [names.acs_file(year)]: {"capital": "capital.sample.acs_years"},
}
"""For each yearly series, the settings that choose its years in each paper."""


def unread_files(shelves: Shelves, jobs: Iterable[Job], papers: Collection[str]) -> list[str]:
    """A line for each file in `raw/` that none of `jobs`, a run of `papers`, reads."""
    raw = shelves.data / "raw"
    recipes = (job.conditions["params"].get("recipe", {}) for job in jobs)
    read = {shelves.locate(file) for recipe in recipes for file in recipe.get("files", ())}
    present = (path for path in sorted(raw.rglob("[!.]*")) if path.is_file())
    if not (unread := [path for path in present if read.isdisjoint([path, *path.parents])]):
        return []
    advice = {path: text for file, text in _advice(papers).items() if (path := find(raw, file))}

    def line(path: Path) -> str:
        known = next((each for each in (path, *path.parents) if each in advice), None)
        name = (known or path).relative_to(raw).as_posix()
        if known:
            return f"{name}: {advice[known]}"
        close = get_close_matches(name, registry(), n=1)
        return f"{name}: no source has this name" + (
            f". The nearest is {close[0]}" if close else ""
        )

    return list(dict.fromkeys(map(line, unread)))


def _advice(papers: Collection[str]) -> dict[str, str]:
    advice = {}
    for file, entry in registry().items():
        others = [paper for paper in entry.papers if paper not in papers]
        advice[file] = (
            f"add {' or '.join(others)} to the papers"
            if others
            else "only a baseline, or other settings of its paper, would read it"
        )
    for files_of, settings in _SERIES.items():
        own = [text for paper, text in settings.items() if paper in papers] or settings.values()
        for year in _YEARS:
            advice |= dict.fromkeys(files_of(year), f"to read it, put {year} in {' or '.join(own)}")
    return advice
