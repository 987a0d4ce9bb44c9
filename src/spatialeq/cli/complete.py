"""Fill in the flows that a table leaves out, or impute them all from sizes and distances.

Listed pairs are kept. The rest follow gravity, stay under --threshold, and meet the departures and
arrivals in --places. It writes flows.csv (Parquet past 1,000 locations), whose column `imputed`
marks what was filled in, and record.json.
"""

import argparse
from pathlib import Path

from spatialeq import __version__
from spatialeq.cli.inputs import add_reading_options, wrap_inputs
from spatialeq.errors import ConfigError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--flows", type=Path, metavar="FILE", help="the listed pairs: origin,destination,value")
    places = "location,lat,lon and size or population; optionally area, departures and arrivals"
    add("--places", type=Path, metavar="FILE", help=places)
    add("--threshold", type=float, metavar="X", help="what every unlisted flow lies under")
    add("--elasticity", type=float, metavar="X", help="to distance (default: estimated, or -1.5)")
    group = "impute nothing: keep the largest group of locations that all reach each other"
    add("--largest-group", action="store_true", help=group)
    add("--out", type=Path, required=True, metavar="DIR", help="where the files go")
    add_reading_options(parser)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.sources.user.notes import listed
    from spatialeq.storage import write_record
    from spatialeq.toolkit import completion
    from spatialeq.toolkit.baseline import write_sized
    from spatialeq.toolkit.folder import replacing

    how = {"threshold": arguments.threshold, "elasticity": arguments.elasticity}
    if arguments.largest_group:
        if not arguments.flows or arguments.places or set(how.values()) != {None}:
            raise ConfigError("--largest-group imputes nothing: give it --flows alone.")
    elif not arguments.places:
        raise ConfigError("Give --places, or --largest-group to keep only what is connected.")
    inputs = wrap_inputs(arguments)
    with replacing(
        arguments.out, inputs, ["record.json"], ["flows.csv", "flows.parquet"], command="complete"
    ) as staged:
        if arguments.largest_group:
            kept = completion.largest_group(arguments.flows)
            table, dropped = completion.long_flows(kept).query("value > 0"), kept.attrs["dropped"]
            said = f"Kept {len(kept):,} locations, and dropped {listed(dropped) or 'none'}."
            record = {"dropped": dropped}
        else:
            done = completion.complete_flows(arguments.places, arguments.flows, **how)
            table, said = done.long(), done.summary()
            record = how | {"elasticity": done.elasticity, "residual": done.residual}
        file = write_sized(table.reset_index(drop=True), staged, "flows")
        about = {"spatialeq": __version__, "inputs": list(map(str, inputs)), "summary": said}
        write_record(about | record, staged / "record.json")
    print(said, f"The flows are in {arguments.out / file}.", sep="\n")
    return 0
