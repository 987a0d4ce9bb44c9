"""The synthetic economy's metro delineations and building permits, in the Census layouts."""

from pathlib import Path
from typing import Any

from spatialeq.demo.economy import economy
from spatialeq.demo.packing import csv_bytes, save, tar_bytes, xls_bytes

PERMIT_YEARS = range(1990, 2025)


def write_metros(delineation: Path, permits: Path, vintage: int, seed: int) -> None:
    save(xls_bytes({"List": delineation_rows(vintage, seed)}), delineation)
    files = {f"County/co{year}a.txt": csv_bytes(permit_rows(year, seed)) for year in PERMIT_YEARS}
    save(tar_bytes(files), permits)


def delineation_rows(vintage: int, seed: int) -> list[list[str]]:
    """List 1 from 2013 on, and List 3 before. Rural counties stand in for micropolitan areas."""
    header = ["CBSA Code", "CBSA Title", "Level of CBSA", "FIPS"]
    if vintage >= 2013:
        level = "Metropolitan/Micropolitan Statistical Area"
        header[2:] = [level, "FIPS State Code", "FIPS County Code"]
    rows = [[f"CORE BASED STATISTICAL AREAS (CBSAs), {vintage} (synthetic)"], header]
    for county, state, name, metro, title in economy(seed).counties.itertuples():
        level = f"{'Metro' if metro else 'Micro'}politan Statistical Area"
        codes = [state, county[2:]] if vintage >= 2013 else [county]
        rows.append([metro or f"8{state}00", title or name, level, *codes])
    return [*rows, [], ["Source: invented"]]


def permit_rows(year: int, seed: int) -> list[list[Any]]:
    """A fifth of the units are in buildings of five."""
    world, sizes = economy(seed), ["1-unit", "2-units", "3-4 units", "5+ units"]
    top = ["Survey", "FIPS", "FIPS", "Region", "Division", "County"]
    rows: list[list[Any]] = [
        top + [cell for size in sizes for cell in ("", size, "")],
        ["Date", "State", "County", "Code", "Code", "Name", *["Bldgs", "Units", "Value"] * 4],
        [" "],
    ]
    date = year if year >= 1999 else f"{year % 100}99"
    for county, units in world.permits.loc[year].astype(int).items():
        blocks = units // 25
        houses, place = units - 5 * blocks, [county[:2], county[2:], 1, 1, "Synthetic County"]
        flats = [blocks, 5 * blocks, 400_000 * blocks]
        rows.append([date, *place, houses, houses, 150_000 * houses, *[0] * 6, *flats])
    return rows
