"""What the rules in trade.smk call."""

from pathlib import Path
from typing import Any

import pandas as pd
import shapely

from spatialeq.capital.data.sectors import MANUFACTURING, Counts
from spatialeq.capital.model.networks import shares
from spatialeq.capital.parameters import Parameters
from spatialeq.errors import ConfigError
from spatialeq.report.sheet import Sheet
from spatialeq.sources.census.outlines import outlines
from spatialeq.sources.irs.interstate import rebuild_state_matrix
from spatialeq.sources.states import CONTIGUOUS, STATES
from spatialeq.storage import read_table
from spatialeq.toolkit.baseline import load_baseline, write_baseline
from spatialeq.toolkit.boundaries import dissolve
from spatialeq.trade import exhibits, experiments, tables


def write_nafta(tidy: Path, year: str, folder: Path) -> None:
    _write(tables.nafta_tables(read_table(tidy)), year, folder)


def write_canada(economy: Path, people: Path, provinces: Path, year: str, folder: Path) -> None:
    built = tables.canada_tables(read_table(economy), read_table(people))
    drawn = read_table(provinces)
    drawn = drawn[drawn["name"].isin(built.tables["places"]["location"])]
    shapes = shapely.simplify(shapely.from_wkb(drawn["outline"]), 0.05)
    _write(built, year, folder, dict(zip(drawn["name"], shapes, strict=True)))


def write_us_sectors(
    trade: Path,
    technology: Path,
    moves: Path,
    workers: Path,
    county_flows: Path,
    shapes: Path,
    year: str,
    folder: Path,
) -> None:
    flows, postal = rebuild_state_matrix(read_table(county_flows)), STATES["postal"]
    rates = pd.DataFrame(
        shares(flows.to_numpy()), postal[flows.index].to_numpy(), postal[flows.columns].to_numpy()
    )
    built = tables.us_tables(
        read_table(trade),
        read_table(technology),
        read_table(moves),
        Counts(rates, read_table(workers)),
    )
    names = STATES["name"][CONTIGUOUS].replace("District of Columbia", "Virginia")
    counties = outlines(read_table(shapes))
    states = dissolve(
        counties, {county: names[county[:2]] for county in counties if county[:2] in names}
    )
    _write(built, year, folder, {name: outline.simplify(0.02) for name, outline in states.items()})


def show_nafta(baseline: Path, published: Path, sheet: Sheet) -> None:
    effects = experiments.nafta_effects(load_baseline(baseline))
    exhibits.show_nafta(effects, pd.read_csv(published).query("result == 'nafta'"), sheet)


def show_china(
    baseline: Path, targets: Path, published: Path, exporter: str, years: int, sheet: Sheet
) -> None:
    economy, rises = load_baseline(baseline), read_table(targets).set_index("code")["rise"]
    sectors = pd.read_csv(economy.files["sectors"])["sector"]
    wanted = pd.Series(
        {name: rises[code] for name, code in MANUFACTURING.items() if name in set(sectors)}
    )
    responsive = 3 * Parameters().migration_elasticity
    parameters: dict[str, dict[str, float]] = {
        "Without capital": {"labour_share": 1},
        "With capital": {},
        "Without capital, thrice the migration elasticity": {
            "labour_share": 1,
            "migration_elasticity": responsive,
        },
    }
    cases = {
        case: experiments.china_shock(economy, wanted, exporter, years, **own)
        for case, own in parameters.items()
    }
    exhibits.show_china(
        cases, economy, pd.read_csv(published).query("result == 'china'")["published"].item(), sheet
    )


def show_canada(baseline: Path, rate: float, sheet: Sheet) -> None:
    names = {"No retaliation": False, "Retaliation": True}
    cases = {
        name: experiments.canada_tariff(load_baseline(baseline), rate, x)
        for name, x in names.items()
    }
    exhibits.show_canada(cases, rate, sheet)


def _write(built: tables.Tables, year: str, folder: Path, boundaries: Any = None) -> None:
    if year not in ("default", str(built.year)):
        raise ConfigError(f"This baseline is of {built.year} alone. Leave --year out.")
    write_baseline(
        folder,
        built.tables,
        year=built.year,
        boundaries=boundaries,
        parameters={"capital": built.parameters},
        options={"capital": {"migration_years": 1, "money": built.money}},
        notes=built.notes,
    )
