"""The steps that solve and show the variations in the config."""

from pathlib import Path
from typing import Any

import pandas as pd

from spatialeq.capital.data.groups import frame
from spatialeq.capital.data.panel import REFERENCE_YEAR, economy_in
from spatialeq.capital.data.sectors import Counts, input_output_economy, sector_economy
from spatialeq.capital.exhibits import common, extensions
from spatialeq.capital.exhibits.extensions import SOURCES, describe_economy
from spatialeq.capital.experiments.variations import (
    california_facts,
    migration_half_life,
    uniqueness_checks,
)
from spatialeq.capital.model.solution import Model
from spatialeq.capital.model.variations import vary
from spatialeq.capital.parameters import Parameters
from spatialeq.capital.settings import Variation
from spatialeq.report.sheet import Sheet
from spatialeq.storage import read_arrays, read_table, write_table


def solve_state_variations(
    panel: Path,
    parameters: Parameters,
    variations: list[Variation],
    starts: int,
    seed: int,
    spectra: Path,
) -> None:
    data = read_arrays(panel)
    measured = {name: float(data.attrs[name]) for name in ("labour_share", "tradable_share")}
    note = common.substitutes(data, REFERENCE_YEAR)
    tables, facts = {}, {}
    for variation in variations:
        changes = (measured if variation.measured_shares else {}) | variation.parameters
        economy = economy_in(data, REFERENCE_YEAR, parameters.replace(**changes))
        model = Model(vary(economy, variation))
        tables[variation.name] = model.spectrum.table()
        facts[variation.name] = california_facts(model) | {"note": note}
        if not variation.participation:
            facts[variation.name]["uniqueness"] = uniqueness_checks(model, starts, seed)
    _store(tables, facts, spectra)


def solve_sector_variation(
    tables: list[Path], panel: Path, parameters: Parameters, variation: Variation, spectra: Path
) -> None:
    """These data cover services, so all goods count as traded unless the variation says not."""
    parameters = parameters.replace(**{"tradable_share": 1, **variation.parameters})
    moves, workers, trade, *technology = map(read_table, tables)
    state_rates = frame(read_arrays(panel).state_rates)
    counts = None if variation.surveyed_migration else Counts(state_rates, workers)
    if technology:
        economy = input_output_economy(trade, technology[0], moves, parameters, variation, counts)
    else:
        economy = sector_economy(trade, moves, parameters, variation, counts)
    model = Model(vary(economy, variation), solver="dense")  # The roots need P in any case.
    facts = {
        **california_facts(model),
        "note": f"{SOURCES[variation.economy]} {describe_economy(economy)}",
        "migration_years": migration_half_life(economy),
    }
    # Eigenvectors cost as much again as the roots, and only a figure needs them.
    drawn = variation.figure or variation.name == "sectors"
    roots = model.spectrum.table() if drawn else model.half_lives.to_frame()
    _store({variation.name: roots}, {variation.name: facts}, spectra)


def _store(tables: dict[str, pd.DataFrame], facts: dict[str, Any], path: Path) -> None:
    table = pd.concat(tables, names=["variation"])
    table.attrs = {"facts": facts}
    write_table(table, path)


def show_variations(spectra: list[Path], variations: list[Variation], sheet: Sheet) -> None:
    extensions.show_variations([read_table(path) for path in spectra], variations, sheet)
