"""Estimate an elasticity on your own flows, for `solve --estimates`."""

import argparse
from importlib import import_module
from pathlib import Path

from spatialeq.cli.inputs import add_reading_options, wrap_inputs
from spatialeq.cli.options import add_set_option, parse_assignments
from spatialeq.cli.solve import ticking

RESULT = "estimates.csv"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    kinds = parser.add_subparsers(dest="kind", required=True)
    gravity = kinds.add_parser("gravity", help="PPML with fixed effects, on a long table")
    add = gravity.add_argument
    flows = "origin,destination,value, any year, and the regressors"
    add("--flows", type=Path, required=True, metavar="FILE", help=flows)
    for name, text in (
        ("regressors", "columns, which enter as they are: take logs first"),
        ("effects", "such as origin:year,destination:year,pair (default: the first two)"),
        ("cluster", "such as pair, or origin,destination for two ways (default: robust errors)"),
    ):
        add(f"--{name}", type=_names, action="extend", default=[], metavar="A,B", help=text)
    cost = "a regressor that is the log of a trade cost; minus its slope is trade_elasticity"
    add("--cost", metavar="COLUMN", help=cost)
    add("--weights", metavar="COLUMN", help="of the rows")
    small = "correct errors for the number of slopes and effects, as pyfixest does by default"
    add("--small-sample", action="store_true", help=small)

    migration = kinds.add_parser("migration", help="the migration elasticity, from yearly flows")
    add = migration.add_argument
    flows = "origin,destination,year,value, with stayers"
    add("--flows", type=Path, required=True, metavar="FILE", help=flows)
    add("--wages", type=Path, required=True, metavar="FILE", help="real: location,year,value")
    add("--model", choices=["capital", "housing"], default="capital", help="default: capital")
    add_set_option(migration, "for capital, annual_discount_factor, or the flows' period_years")
    for each in gravity, migration:
        each.add_argument("--out", type=Path, required=True, metavar="DIR", help=f"for {RESULT}")
        add_reading_options(each)


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.report.tables import write_csv
    from spatialeq.toolkit.folder import replacing
    from spatialeq.toolkit.gravity import estimate_gravity

    inputs = wrap_inputs(arguments)
    with (
        replacing(arguments.out, inputs, [RESULT], command="estimate") as staged,
        ticking("Estimating"),
    ):
        if arguments.kind == "gravity":
            names = "regressors", "cost", "effects", "weights", "cluster", "small_sample"
            table = estimate_gravity(arguments.flows, **{n: getattr(arguments, n) for n in names})
        else:
            estimate = import_module(f"spatialeq.{arguments.model}").estimate_migration
            table = estimate(arguments.flows, arguments.wages, **parse_assignments(arguments.set))
        write_csv(table, staged / RESULT)
    print(table.to_string(index=False, float_format="{:.4g}".format))
    print(f"The estimates are in {arguments.out / RESULT}.")
    return 0


def _names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
