"""The synthetic counties' accounts, centres and commuting zones, in the agencies' layouts."""

from pathlib import Path

from spatialeq.demo.bea import regional_table
from spatialeq.demo.economy import economy
from spatialeq.demo.outlines import county_points
from spatialeq.demo.packing import csv_bytes, save, xls_bytes, zip_bytes


def write_counties(gdp: Path, income: Path, centres: Path, zones: Path, seed: int) -> None:
    world, unit = economy(seed), "Thousands of dollars"
    counties = world.counties
    markup = (world.gdp / world.compensation)[counties["state"]].to_numpy()
    product = world.wage * world.employment * markup / 1e3
    for path, name, lines in (
        (gdp, "CAGDP1", {3: (unit, product.loc[2001:2022])}),
        (income, "CAINC1", {1: (unit, 0.84 * product), 2: ("Number of persons", world.population)}),
    ):
        save(zip_bytes({f"{name}__ALL_AREAS.csv": regional_table(name, lines)}), path)

    points = county_points(seed).round(6)
    rows = [[county, lon, lat, lon, lat] for county, (lat, lon) in points.iterrows()]
    save(csv_bytes([["fips", "pclon00", "pclat00", "pclon10", "pclat10"], *rows]), centres)

    zone = counties["metro"].mask(counties["metro"] == "", counties.index.to_series())
    names = counties["metro_name"].replace("", "Synthetic Town")
    head = ["County FIPS Code", "CZ90", "Name of largest place in Commuting Zone"]
    listed = map(list, zip(counties.index, zone, names, strict=True))
    save(xls_bytes({"Sheet1": [], "CZLMA903": [head, *listed]}), zones)
