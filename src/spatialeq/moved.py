"""Import paths of earlier releases. Each still gives its names, from wherever they now are."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

MOVED = {
    "capital.estimate": "capital.estimate.regressions",
    "capital.experiments": "capital.experiments.states",
    "capital.variations": "capital.model.variations",
    "cities.calibration": "cities.estimate.calibration",
    "cities.choice": "cities.model.choice",
    "cities.city_types": "cities.estimate.city_types",
    "cities.decline": "cities.experiments.decline",
    "cities.distribution": "cities.model.distribution",
    "cities.equilibrium": "cities.model.equilibrium",
    "cities.estimate": "cities.estimate.regressions",
    "cities.evidence": "cities.exhibits.evidence cities.estimate.regressions",
    "cities.figures": "cities.exhibits.figures",
    "cities.linearised": "cities.model.linearised",
    "cities.migration": "cities.model.gross_flows",
    "cities.migration_costs": "cities.estimate.recruiting",
    "cities.moving_costs": "cities.estimate.interstate",
    "cities.panel": "cities.data.panel",
    "cities.planner": "cities.model.planner",
    "cities.productivity": "cities.model.productivity",
    "cities.resampling": "cities.estimate.resampling",
    "cities.responses": "cities.model.responses",
    "cities.summary": "cities.model.summary",
    "cities.user_panel": "cities.data.user_panel",
    "growth.access": "growth.model.access",
    "growth.calibration": "growth.model.inversion",
    "growth.data": "growth.data.cells",
    "growth.dynamics": "growth.model.dynamics",
    "growth.estimate": "growth.estimate.estimators",
    "growth.experiments": "growth.experiments.scenarios",
    "growth.figures": "growth.exhibits.figures",
    "growth.long_run": "growth.model.long_run",
    "growth.maps": "growth.exhibits.maps",
    "growth.memory": "growth.model.memory numerics.memory",
    "growth.model": "growth.model.period",
    "growth.outcomes": "growth.model.outcomes",
    "growth.own_data": "growth.data.user_cells",
    "growth.simulation": "growth.model.simulation",
    "growth.trade_costs": "growth.model.trade_costs",
    "growth.validation": "growth.experiments.validation",
    "growth.world": "growth.model.world",
    "housing.data.panel": "housing.steps.panel",
    "housing.evaluation": "housing.experiments.evaluation",
    "housing.own_data": "housing.data.user_regions",
    "sources.acs": "sources.census.acs",
    "sources.amenities": "sources.housing.amenities",
    "sources.bea": "sources.bea.accounts",
    "sources.bea_areas": "sources.bea.areas",
    "sources.counties": "sources.census.counties",
    "sources.countries": "sources.world.countries",
    "sources.cpi": "sources.housing.cpi",
    "sources.dnrh": "sources.world.dnrh",
    "sources.files": "sources.opening.files",
    "sources.flow_tables": "sources.user.flows",
    "sources.gecon": "sources.world.gecon",
    "sources.geography": "sources.census.geography",
    "sources.grids": "sources.opening.grids",
    "sources.house_prices": "sources.housing.house_prices",
    "sources.klems": "sources.trade.klems",
    "sources.land_use": "sources.housing.land_use",
    "sources.locations": "sources.user.locations",
    "sources.metros": "sources.census.metros",
    "sources.natural_earth": "sources.world.natural_earth",
    "sources.numbers": "sources.opening.numbers",
    "sources.permits": "sources.census.permits",
    "sources.rasterise": "sources.opening.rasterise",
    "sources.regions": "sources.world.regions",
    "sources.rents": "sources.housing.rents",
    "sources.sector_flows": "sources.trade.sector_flows",
    "sources.shipments": "sources.trade.shipments",
    "sources.state_series": "sources.states",
    "sources.text": "sources.opening.text",
    "sources.user_tables": "sources.user.tables",
    "sources.vector_tiles": "sources.opening.vector_tiles",
    "sources.world_files": "sources.world.names",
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
                    return found[name]
            raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")

        def names() -> list[str]:
            return [n for each in self.successors for n in vars(import_module(f"spatialeq.{each}"))]

        vars(module)["__getattr__"] = forward
        if self.loader:
            self.loader.exec_module(module)
