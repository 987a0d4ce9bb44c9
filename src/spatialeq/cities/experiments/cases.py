"""The cases of Section 5.1, and their responses to a shock."""

import pandas as pd

from spatialeq.cities.model.equilibrium import SteadyState
from spatialeq.cities.model.linearised import linear_response
from spatialeq.cities.model.responses import average_response, impulse_response
from spatialeq.cities.parameters import Parameters


def case_responses(cases: dict[str, SteadyState], years: int) -> pd.DataFrame:
    found = {case: average_response(state.distribution, years) for case, state in cases.items()}
    policy = cases["Benchmark"].free_policy
    found["No barrier"] = impulse_response(policy, years)
    p = policy.parameters
    linear = linear_response(p, policy.process, policy.resting_surplus, p.tfp_volatility, years)
    found["Linearised"] = pd.DataFrame({"population": 100 * linear})
    return pd.concat(found, names=["case", "year"])


def benchmark_parameters(summary: pd.DataFrame) -> Parameters:
    row = summary.loc["Benchmark"]
    return Parameters.checked({name: float(row[name]) for name in Parameters.model_fields})
