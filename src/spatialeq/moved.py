"""Import paths of earlier releases. Each still gives its names, with a `DeprecationWarning`."""

import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

_INTO = {
    "capital.model": "variations",
    "cities.data": "panel user_panel",
    "cities.estimate": "calibration city_types resampling",
    "cities.exhibits": "figures",
    "cities.experiments": "decline",
    "cities.model": "choice distribution equilibrium linearised planner productivity "
    "responses summary",
    "growth.exhibits": "figures maps",
    "growth.experiments": "validation",
    "growth.model": "access dynamics long_run outcomes simulation trade_costs world",
    "housing.experiments": "evaluation",
    "sources.census": "acs counties geography metros permits",
    "sources.housing": "amenities cpi house_prices land_use rents",
    "sources.opening": "files grids numbers rasterise text vector_tiles",
    "sources.trade": "klems sector_flows shipments",
    "sources.user": "locations",
    "sources.world": "countries dnrh gecon natural_earth regions",
}
"""Modules that kept their names, by the folder into which they went from the one above it."""
MOVED = {
    **{f"{to.split('.')[0]}.{name}": f"{to}.{name}" for to in _INTO for name in _INTO[to].split()},
    "capital.estimate": "capital.estimate.regressions",
    "capital.experiments": "capital.experiments.states",
    "cities.estimate": "cities.estimate.regressions",
    "cities.evidence": "cities.exhibits.evidence cities.estimate.regressions",
    "cities.migration": "cities.model.gross_flows",
    "cities.migration_costs": "cities.estimate.recruiting",
    "cities.moving_costs": "cities.estimate.interstate",
    "growth.calibration": "growth.model.inversion",
    "growth.data": "growth.data.cells",
    "growth.estimate": "growth.estimate.estimators",
    "growth.experiments": "growth.experiments.scenarios",
    "growth.memory": "growth.model.memory numerics.memory",
    "growth.model": "growth.model.period",
    "growth.own_data": "growth.data.user_cells",
    "housing.data.panel": "housing.steps.panel",
    "housing.own_data": "housing.data.user_regions",
    "sources.bea": "sources.bea.accounts",
    "sources.bea_areas": "sources.bea.areas",
    "sources.flow_tables": "sources.user.flows",
    "sources.state_series": "sources.states",
    "sources.user_tables": "sources.user.tables",
    "sources.world_files": "sources.world.names",
    **{f"{paper}.solving": f"{paper}.spec" for paper in ("capital", "cities", "growth", "housing")},
}
"""From an old module to those that hold its names now. The old name may be in use again."""


def install() -> None:
    sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        package, _, old = name.partition(".")
        if package != "spatialeq" or old not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = _Forwarder(MOVED[old].split(), spec.loader)
        return spec


class _Forwarder(Loader):
    """Loads the module of that name, if there is one, and looks up elsewhere what it lacks."""

    def __init__(self, successors: list[str], loader: Loader | None) -> None:
        self.successors, self.loader = successors, loader

    def __getattr__(self, name: str) -> Any:
        return getattr(self.loader, name)

    def exec_module(self, module: ModuleType) -> None:
        def forward(name: str) -> Any:
            if name == "__all__" and not self.loader:
                return [n for n in names() if n[0] != "_"]
            # `from package import room` asks for an attribute before it imports the submodule.
            own = name.startswith("__") or PathFinder.find_spec(
                name, vars(module).get("__path__", [])
            )
            for successor in () if own else self.successors:
                if name in (found := vars(import_module(f"spatialeq.{successor}"))):
                    message = f"{module.__name__}.{name} is now spatialeq.{successor}.{name}."
                    warnings.warn(message, DeprecationWarning, stacklevel=2)
                    return found[name]
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        def names() -> list[str]:
            return [n for each in self.successors for n in vars(import_module(f"spatialeq.{each}"))]

        vars(module)["__getattr__"] = forward
        if self.loader:
            self.loader.exec_module(module)
