"""Solve a scenario in one model. `spatialeq solve MODEL --help` lists its files and options."""

import argparse
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spatialeq.cli.inputs import add_reading_options, as_tables
from spatialeq.cli.options import add_set_option, parse_assignments
from spatialeq.errors import ConfigError
from spatialeq.project import MODELS

if TYPE_CHECKING:
    from spatialeq.toolkit.spec import ModelSpec


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("model", help=f"{', '.join(MODELS)}, or a Python file that defines SPEC")
    parser.add_argument("options", nargs=argparse.REMAINDER, help="the model's files and options")


def model_parser(spec: "ModelSpec") -> argparse.ArgumentParser:
    """The flags that follow from a model's declaration."""
    from spatialeq.toolkit.run import all_inputs, all_options

    parser = argparse.ArgumentParser(f"spatialeq solve {spec.name}", description=spec.description)
    add = parser.add_argument
    add("--out", type=Path, required=True, metavar="DIR", help="where results go")
    add("--baseline", metavar="DIR", help="from `spatialeq baseline`; a flag overrides its file")
    changes = (
        f"variable,location,value and more. It changes {', '.join(spec.declared('variables'))}"
    )
    add(
        "--scenario",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=f"{changes}. Several add up",
    )
    for name, each in all_inputs(spec).items():
        text = each.help.replace("%", "%%")
        add(f"--{name.replace('_', '-')}", type=Path, metavar="FILE", help=text)
    for option in all_options(spec):
        how: dict[str, Any] = {"type": option.kind, "choices": option.choices or None}
        if option.kind in (bool, list):
            how = {"action": "store_true" if option.kind is bool else "append"}
        default = "" if option.default in (None, False) else f" (default: {option.default})"
        add(option.flag, **how, help=option.help.replace("%", "%%") + default)
    add_set_option(parser, f"a parameter: {', '.join(spec.parameters.model_fields)}")
    add_reading_options(parser)
    return parser


def execute(arguments: argparse.Namespace) -> int:
    from spatialeq.report.saving import PdfProcess

    with PdfProcess() as pdfs:
        return _solve(arguments, pdfs.finish)


def _solve(arguments: argparse.Namespace, finish_pdfs: Callable[[], None]) -> int:
    from spatialeq.report.sheet import Sheet
    from spatialeq.toolkit.baseline import load_baseline
    from spatialeq.toolkit.folder import replacing
    from spatialeq.toolkit.result import FILES, LATER_FILES
    from spatialeq.toolkit.run import Setup, all_inputs, all_options, load_spec

    spec = load_spec(arguments.model)
    flags = model_parser(spec).parse_args(arguments.options)
    baseline, given = load_baseline(flags.baseline), vars(flags)
    scenarios, names = flags.scenario, ("scenario", *all_inputs(spec))
    given["scenario"] = scenarios and scenarios[0]
    paths = {name: path for name in names if (path := given[name] or baseline.files.get(name))}
    files, parameters = as_tables(paths, flags), parse_assignments(flags.set)
    table, options = files.pop("scenario", None), {o.name: given[o.name] for o in all_options(spec)}
    scenario = [replace(table, source=path) for path in scenarios] or None
    for name in parameters.keys() & (options | all_inputs(spec)).keys():
        raise ConfigError(f"--set {name}: this is no parameter. Give --{name.replace('_', '-')}.")
    always, sometimes = (getattr(spec.legacy, name, ()) for name in ("FILES", "OPTIONAL_FILES"))
    with replacing(
        flags.out, [*paths.values(), *scenarios], always, [*sometimes, *FILES, *LATER_FILES]
    ) as staged:
        setup = Setup(spec, baseline, scenario, (), files | options | parameters)
        setup.checkpoints = flags.out / ".checkpoints"
        with ticking(f"Solving {spec.name}"):
            result = setup.result()
            sheet = Sheet(staged, result.synthetic)
            if spec.legacy and not setup.options.each:
                spec.legacy.write(setup, result, sheet)
            result.write(staged, sheet.exhibits)
            finish_pdfs()
    print(result.summary(), f"The results are in {flags.out}: open report.html.", sep="\n")
    return 0


@contextmanager
def ticking(what: str) -> Iterator[None]:
    """After two seconds, show that work goes on: a clock on a terminal, else a line at times."""
    done, started = threading.Event(), time.monotonic()
    live = sys.stderr.isatty()

    def tick() -> None:
        wait = 2
        while not done.wait(wait):
            print(
                f"{what}: {time.monotonic() - started:.0f} s",
                end="\r" if live else "\n",
                file=sys.stderr,
            )
            wait = 1 if live else 20

    (clock := threading.Thread(target=tick, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        clock.join()
        print("\033[K" * live, end="", file=sys.stderr)
