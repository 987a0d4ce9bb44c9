"""A coverage-guided fuzz of spatialeq's own parsers. It is run by hand, and needs atheris.

    pip install atheris
    python fuzz/parsers.py TARGET FOLDER [-max_total_time=600, or any option of libFuzzer]

`tables` has users' files, and `printed` only the square ones that offices print. `agencies` has the
IRS's, BEA's and others', with archives, binary tables and settings. `papers` has each paper's own
sources, and starts from the files of `make demo`.
A parser may refuse its bytes with one of spatialeq's errors. Any other exception is a fault: the
first input of each kind is kept in FOLDER/faults beside its traceback, and the run goes on.
"""

import gzip
import io
import logging
import sys
import traceback
import warnings
import zipfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import atheris
import pandas as pd
import pyarrow.compute
import pyarrow.csv
import pyarrow.parquet  # noqa: F401

with atheris.instrument_imports(include=["spatialeq"]):
    from spatialeq.cities.data.user_panel import read_panel
    from spatialeq.cli.options import parse_assignments, read_config
    from spatialeq.errors import SpatialeqError
    from spatialeq.growth.data.user_cells import read_world
    from spatialeq.housing.data.user_regions import read_regions
    from spatialeq.sources.bea.accounts import read_deflator
    from spatialeq.sources.census import five_year_flows
    from spatialeq.sources.census.geography import read_adjacency, read_centres
    from spatialeq.sources.census.metros import read_delineation
    from spatialeq.sources.census.permits import read_permits
    from spatialeq.sources.housing import amenities, cpi, land_use
    from spatialeq.sources.housing.house_prices import read_land_values, read_price_index
    from spatialeq.sources.housing.rents import read_rents
    from spatialeq.sources.recognise import read_any
    from spatialeq.sources.trade import klems, sector_flows, shipments, workers
    from spatialeq.sources.user import source
    from spatialeq.sources.user.flows import read_flows
    from spatialeq.sources.user.meaning import check_migration, read_log_changes
    from spatialeq.sources.user.panels import read_pairs
    from spatialeq.sources.world import countries, dnrh, gecon, metro_accounts, natural_earth
    from spatialeq.sources.world.names import WORLD_FILES
    from spatialeq.toolkit.aggregation import read_crosswalk
    from spatialeq.toolkit.boundaries import read_boundaries
    from spatialeq.toolkit.estimates import read_estimates
    from spatialeq.toolkit.places import Places
    from spatialeq.toolkit.scenario import read_scenario
    from spatialeq.workflow.config import load_config

ROOT = Path(__file__).parents[1]
EXAMPLES, FAULTS = ROOT / "docs/examples", ROOT / "tests/faults/files"
DEMO = ROOT / "data/demo/fetched"
Parser = tuple[Callable[[Path], object], list[bytes]]


def files(*patterns: str, size: int = 6000) -> list[bytes]:
    found = (f for folder in (EXAMPLES, FAULTS) for p in patterns for f in folder.glob(p))
    return [file.read_bytes()[:size].rpartition(b"\n")[0] + b"\n" for file in sorted(found)]


def flows(path: Path) -> None:
    check_migration(read_flows(path), path)


def flows_through_arrow(path: Path) -> None:
    before, source.LARGE_BYTES = source.LARGE_BYTES, 0
    try:
        flows(path)
    finally:
        source.LARGE_BYTES = before


def tables() -> list[Parser]:
    squares = files("*/trade.csv", "*/migration.csv", "*/flows.csv")
    squares += [b",,Destination,\n,,A,B\nOrigin,A,9,1\n,B,2,8\n", b'"A" "B"\n"A" 9 1\n"B" 2 8\n']
    squares += [b"origin,destination,kind,persons\n1,1,stayers,9\n1,2,flow,\n2,2,stayers,7\n"]
    return [
        (flows, squares),
        (flows_through_arrow, squares),
        (partial(read_log_changes, variables=["productivity", "amenity"]), files("*/shock.csv")),
        (partial(read_regions, flows=EXAMPLES / "housing/flows.csv"), files("*/regions.csv")),
        (read_panel, files("*/*panel.csv", size=2500)),
        (read_world, files("*/cells.csv")),
    ]


def printed() -> list[Parser]:
    """Square tables as statistical offices print them."""
    seeds = files("../published/dressed-matrix/*", "../published/corner-not-understood/*")
    spans = [b"origin,A,,B,\n,x,All,x,All\nA,4,9,1,3\nB,1,2,2,5\n", b",A All,B All\nA,9,3\nB,2,5\n"]
    stacked = [b",,A,B\n1,A,8,4\n,B,1,4\n2,A,9,3\n,B,2,5\n"]

    def given(**options: Any) -> Callable[[Path], object]:
        return lambda path: read_flows(source.Table(path, **options), whole=False)

    return [
        (given(), seeds + spans + stacked),
        (flows_through_arrow, seeds),
        (given(columns={"value": "All"}), spans),
        (given(sum_over="column 1", drop="B"), stacked),
    ]


def questions() -> list[Parser]:
    """Scenarios, places, outlines and estimates."""
    towns = pd.read_csv(EXAMPLES / "counties/places.csv")["location"]
    outline = b'{"type":"FeatureCollection","features":[{"type":"Feature","properties":{"id":"A"},'
    outline += b'"geometry":{"type":"Polygon","coordinates":[[[0,0],[1,0],[1,1],[0,0]]]}}]}'
    estimates = b"name,estimate,std_error,model,period_years\nelasticity,0.3,0.1,capital,1\n"
    return [
        (read_scenario, files("tutorial/*.csv", "growth/warming.csv")),
        (partial(Places.of, towns), files("counties/places.csv")),
        (partial(read_crosswalk, locations=towns), files("counties/crosswalk.csv")),
        (partial(read_boundaries, places=Places.of(["A"])), [outline]),
        (partial(read_estimates, model="capital", names=["elasticity"]), [estimates]),
        (partial(read_pairs, numbers=["log_tariff"], labels=[]), files("estimate/*", size=900)),
    ]


def agencies() -> list[Parser]:
    from spatialeq.demo.irs import state_files

    irs = [text[:900].rpartition(b"\n")[0] for y in (2009, 2014) for text in state_files(y, seed=1)]
    bea = b'GeoFIPS,GeoName,TableName,LineCode,Unit,2000,2001\n"01000",A,X,1,Number of jobs,5,(D)\n'
    county = b"y2_statefips,y2_countyfips,y1_statefips,y1_countyfips,y1_state,y1_countyname,"
    county += b"n1,n2,agi\n1,1,96,0,AL,Total,30,60,1\n1,1,1,1,AL,Non-migrants,90,200,1\n"
    fixed = b"01 001 96 000 AL Total Mig - US & For                  1999     4543       65131  9\n"
    text = b"01 001 Autauga  Total Migrants  Al   1,200 100.00   2,900 100.00\n"
    text += b"  01 101 Montgomery   Al   500 41.67   1,200 41.38\n"
    permits = b"Date,State,County,Units,Units,Units,Units\n2013,01,001,5,0,0,2\n"
    metros = b"CBSA Code,CBSA Title,Level of CBSA,FIPS\n10180,A,Metropolitan,48059\n"
    values = b"state,date,home_value,structure_cost,land_value,land_share\nAL,1975Q1,3,2,1,0.3\n"
    return [
        (read_any, [*irs, county, fixed, text, bea + b"Note\n", *files("acs*/table.csv")]),
        (read_any, [county, bea, *files("acs*/table.csv")]),
        (read_permits, [permits]),
        (read_delineation, [metros]),
        (read_price_index, files("*/hpi.csv")),
        (read_rents, files("*/fmr.csv")),
        (read_land_values, [values]),
        (read_deflator, [b"DATE,A\n2000-01-01,5.5\n2001-01-01,6\n"]),
        (read_centres, [b"STATEFP,LATITUDE,LONGITUDE\n01,+33.0,-086.7\n"]),
        (read_adjacency, [b'"A"\t01001\t"B"\t01021\n\t\t"C"\t13047\n']),
    ]


def papers() -> list[Parser]:
    """A parser for each file of each reader, whose other files stay whole."""
    cdp = "value_added_share", "io_coefficients", "structures_share", "sectoral_dispersion"
    readers: list[tuple[Callable[..., object], list[str]]] = [
        (cpi.read_cpi, ["housing/cpi*"]),
        (land_use.read_land_use, ["housing/MajorLandUse.csv"]),
        (amenities.read_natural_amenities, ["amenities/natamenf*"]),
        (amenities.read_degree_days, ["amenities/*-hddcst*", "amenities/*-cddcst*"]),
        (five_year_flows.read_five_year_flows, ["census/county_flows*"]),
        (klems.read_klems, ["klems/usa*"]),
        (shipments.read_census_shipments, ["census/CFS*"]),
        (shipments.read_sector_shipments, ["trade/ruv_CFS*"]),
        (partial(shipments.read_interstate_shipments, year=2017), ["trade/cfs2017*"]),
        (sector_flows.read_ruv_trade, ["trade/ruv_final*", "trade/ruv_sectors.csv"]),
        (sector_flows.read_ruv_migration, ["trade/ruv_mu*"]),
        (sector_flows.read_cdp_trade, ["trade/cdp2019/bilateral*", "trade/cdp2019/gross*"]),
        (sector_flows.read_cdp_technology, [f"trade/cdp2019/{name}.parquet" for name in cdp]),
        (workers.read_ruv_workers, ["trade/ruv_L*"]),
        (countries.read_happiness, WORLD_FILES["world/happiness"]),
        (partial(countries.read_populations, persons_per_unit=1e6), WORLD_FILES["world/penn"]),
        (dnrh.read_cells, WORLD_FILES["dnrh/cells"]),
        (metro_accounts.read_metro_accounts, WORLD_FILES["dnrh/accounts"]),
        (gecon.read_product, WORLD_FILES["gecon/product"]),
        (gecon.read_countries, WORLD_FILES["gecon/countries"]),
        (gecon.read_master, WORLD_FILES["gecon/master"]),
        *((natural_earth.read_lines, [name]) for name in WORLD_FILES["natural-earth/network"]),
    ]

    def swapped(read: Callable[..., object], paths: list[Path], at: int, path: Path) -> object:
        named = path.replace(path.with_name(paths[at].name))
        return read(*paths[:at], named, *paths[at + 1 :])

    found = [(read, [next(DEMO.glob(name)) for name in names]) for read, names in readers]
    return [
        (partial(swapped, read, paths, at), [path.read_bytes()])
        for read, paths in found
        for at, path in enumerate(paths)
    ]


def containers() -> list[Parser]:
    """Archives, encodings and binary tables, and settings."""
    table = pd.read_csv(EXAMPLES / "capital/migration.csv")
    text, packed = table.to_csv(index=False), [io.BytesIO() for _ in range(5)]
    table.to_parquet(packed[0]), table.to_feather(packed[1]), table.to_stata(packed[2])
    table.to_excel(packed[3])
    with zipfile.ZipFile(packed[4], "w") as archive:
        archive.writestr("flows.csv", text)
    saved = [text.encode("utf-16"), gzip.compress(text.encode()), *(p.getvalue() for p in packed)]
    configs = [b"seed: 1\npapers: [cities]\ncities:\n  sample: {last_year: 2012}\n"]
    configs += [b"papers: capital\ncapital:\n  parameters:\n    trade_elasticity: 1/3\n"]

    def assignments(path: Path) -> object:
        return parse_assignments(path.read_bytes().decode(errors="replace").split("\n"))

    return [
        (read_flows, saved),
        (lambda path: load_config({"papers": ["capital"]} | read_config(path)), configs),
        (assignments, [b"a.b=1e-3\na.c=[1, 2]\nd=06"]),
    ]


def main() -> None:
    _, target, name, *options = sys.argv
    groups = {"tables": [tables, questions], "agencies": [agencies, containers]}
    groups |= {"printed": [printed], "papers": [papers]}
    parsers = [parser for group in groups[target] for parser in group()]
    folder = Path(name)
    for part in "corpus", "faults":
        (folder / part).mkdir(parents=True, exist_ok=True)
    for number, (_, seeds) in enumerate(parsers):
        for i, seed in enumerate(seeds):
            (folder / "corpus" / f"seed-{number}-{i}").write_bytes(bytes([number]) + seed)
    warnings.simplefilter("ignore")
    logging.disable()

    def one(data: bytes) -> None:
        """The first byte picks a parser, and the rest is its file."""
        (path := folder / "input").write_bytes(data[1:])
        try:
            parsers[data[0] % len(parsers) if data else 0][0](path)
        except SpatialeqError:
            pass
        except Exception as error:
            ours = [f for f in traceback.extract_tb(error.__traceback__) if "spatialeq" in f[0]]
            kind = f"{type(error).__name__}-{Path(ours[-1][0]).stem}-{ours[-1].lineno}"
            if not (kept := folder / "faults" / kind).exists():
                kept.write_bytes(data)
                kept.with_suffix(".txt").write_text(traceback.format_exc(), errors="replace")

    defaults = [f"-artifact_prefix={folder}/faults/", "-print_final_stats=1", "-timeout=60"]
    atheris.Setup([sys.argv[0], str(folder / "corpus"), *defaults, *options], one)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
