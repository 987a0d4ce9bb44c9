"""Add up flows, places, outlines or a result to groups of locations, by a crosswalk.

Flows, population and gdp are summed, and centres are means by population. A result adds up as in
`Result.by`.
It writes whichever of flows.csv, places.csv, boundaries.geojson and result.nc it has inputs for.
"""

import argparse
import re
from pathlib import Path
from typing import TYPE_CHECKING

from spatialeq.cli.inputs import add_reading_options, wrap_inputs
from spatialeq.errors import ConfigError, DataError, InputError

if TYPE_CHECKING:
    import pandas as pd

_FILES = ["flows.csv", "flows.parquet", "places.csv", "boundaries.geojson", "result.nc"]
_CODE = re.compile(r"(^|_)(code|id|fips|year|state|region|division|district|zone|group|country)$")


def _is_measure(cells: "pd.Series") -> bool:
    """Whether text is numbers that neither their leading zeros nor their head mark as codes."""
    text = cells[cells.ne("")].dropna().astype(str)
    is_code = _CODE.search(str(cells.name)) or text.str.fullmatch(r"0\d+").any()
    return bool(len(text) and text.str.fullmatch(r"-?[\d.,]+(e[-+]?\d+)?").all() and not is_code)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for name, text in (
        ("crosswalk", "location,group"),
        ("flows", "origin,destination,value, or a square table"),
        ("places", "location, and any of name, lat, lon, population and groups"),
        ("map", "the locations' outlines, as GeoJSON, TopoJSON, a GeoPackage or a shapefile"),
        ("result", "the result.nc of a solve"),
    ):
        required = name == "crosswalk"
        parser.add_argument(f"--{name}", type=Path, required=required, metavar="FILE", help=text)
    sums = "further columns of --places that add up, such as area"
    parser.add_argument("--sum", nargs="+", default=[], metavar="COLUMN", help=sums)
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where the files go")
    add_reading_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.report.tables import write_csv
    from spatialeq.sources.user.margins import table_totals
    from spatialeq.sources.user.tables import column_name
    from spatialeq.storage import read_arrays, write_arrays
    from spatialeq.toolkit import aggregation, boundaries
    from spatialeq.toolkit.baseline import write_sized
    from spatialeq.toolkit.folder import replacing
    from spatialeq.toolkit.places import Places

    if len(inputs := wrap_inputs(arguments)) == 1:
        raise ConfigError("Give any of --flows, --places, --map and --result.")
    crosswalk = arguments.crosswalk
    with replacing(arguments.out, inputs, [], _FILES, command="aggregate") as staged:
        if arguments.flows:
            write_sized(aggregation.aggregate_table(arguments.flows, crosswalk), staged, "flows")
        if arguments.places:
            sums = list(map(column_name, arguments.sum))
            places = Places.of(None, arguments.places, numbers=sums).table
            if additive := [name for name in places if name in (*aggregation.ADDITIVE, *sums)]:
                totals = table_totals(
                    places[additive],
                    str(arguments.places),
                    lambda: aggregation.read_crosswalk(crosswalk).index,
                )
                places = places.drop(totals)
            groups = aggregation.read_crosswalk(crosswalk, places.index, arguments.places)
            if unclear := [
                n for n in places if places[n].dtype.kind != "f" and _is_measure(places[n])
            ]:
                problem = f"{', '.join(unclear)} hold numbers that may or may not add up"
                raise InputError(arguments.places, problem, "Name them in --sum, or remove them")
            try:
                summed = aggregation.aggregate_places(places, groups, sums)
            except DataError as error:
                raise DataError(f"{arguments.places}: {error}") from None
            write_csv(summed, staged / "places.csv")
        if arguments.map:
            groups = aggregation.read_crosswalk(crosswalk)
            outlines = boundaries.read_boundaries(arguments.map, Places.of(groups.index))
            merged = boundaries.dissolve(outlines, groups.to_dict())
            boundaries.write_boundaries(merged, staged / "boundaries.geojson")
        if arguments.result:
            arrays = read_arrays(Path(arguments.result))
            if "location" not in arrays.indexes:
                raise InputError(arguments.result, "it has no locations", "Give another result")
            locations = arrays.indexes["location"]
            people = Places.of(locations, arguments.places).table.get("population")
            groups = aggregation.read_crosswalk(crosswalk, locations, arguments.result)
            means = aggregation.aggregate_arrays(arrays, groups, people)
            write_arrays(means, staged / "result.nc")
        written = ", ".join(sorted(file.name for file in staged.iterdir()))
    print(f"The groups are in {arguments.out}: {written}.")
    return 0
