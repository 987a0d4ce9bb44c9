from .baseline import Baseline as Baseline
from .baseline import load_baseline as load_baseline
from .gravity import estimate_gravity as estimate_gravity
from .result import Result as Result
from .scenario import Scenario as Scenario
from .scenario import read_scenario as read_scenario
