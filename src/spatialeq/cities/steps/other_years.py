"""The step that looks beyond the paper's panel: at states, at earlier years and at later ones."""

from pathlib import Path

from spatialeq.cities.exhibits import other_years
from spatialeq.cities.model.equilibrium import steady_state
from spatialeq.cities.parameters import Grid, Parameters
from spatialeq.cities.settings import Decline, Sample
from spatialeq.cities.steps.panel import joined
from spatialeq.report.sheet import Sheet
from spatialeq.sources.irs.interstate import read_state_matrices
from spatialeq.sources.reading import read_by_year


def show_other_years(
    tables: list[Path],
    flows: list[Path],
    irs_states: list[Path],
    acs_states: list[Path],
    sample: Sample,
    paper_years: tuple[int, int],
    published: Parameters,
    permit_lead: int,
    declining: Decline,
    search_grid: Grid,
    sheet: Sheet,
) -> None:
    """`sample` spans all the years of the accounts, and `flows` are those after the paper's."""
    sources = {"IRS": read_state_matrices(irs_states), "ACS": read_state_matrices(acs_states)}
    other_years.show_states(sources, sheet)
    panel = joined(tables, read_by_year(flows), sample)
    other_years.show_long_tfp(panel, paper_years, published, sheet)
    state = steady_state(published, search_grid)
    other_years.show_later(panel, state, paper_years, permit_lead, declining, sheet)
