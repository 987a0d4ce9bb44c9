"""One city whose whole path of TFP is announced in year 0, at the steady state's prices.

The city starts at rest and meets no other shock, so the planner's Euler equation has no
expectation. Newton's method solves it, and eq. 16, for all years at once.
"""

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.linalg import spsolve

from spatialeq.cities.model import gross_flows
from spatialeq.cities.model.linearised import stable_root
from spatialeq.cities.model.planner import resident_price
from spatialeq.cities.model.responses import outcomes
from spatialeq.cities.parameters import Parameters
from spatialeq.errors import ConvergenceError
from spatialeq.numerics.arrays import Array

TOLERANCE, MOST_STEPS = 1e-10, 200


def held_response(p: Parameters, log_tfp: Array) -> tuple[pd.DataFrame, float]:
    """`foreseen_response` when arrivals and departures stay as they are. It is exact."""
    rest = np.full(len(log_tfp), gross_flows.resting_value(p))
    path, at_rest = (
        pd.DataFrame(outcomes(p, -p.elasticity * x, rest, x)) for x in (log_tfp, 0 * log_tfp)
    )
    return (path - at_rest).rename_axis("year"), 0.0


def foreseen_response(p: Parameters, surplus: float, log_tfp: Array) -> tuple[pd.DataFrame, float]:
    """`outcomes` less those at rest, and the residual. The last of `log_tfp` lasts for ever.

    `surplus` is the steady state's `resting_surplus`.
    """
    slowest = max(stable_root(p, surplus), stable_root(p, surplus, p.attachment_spread))
    after = int(min(np.log(TOLERANCE) / np.log(p.discount * slowest**2), 5000)) + 100
    level = np.pad(log_tfp, (0, after), mode="edge")
    rest, price, years = gross_flows.resting_value(p), resident_price(p, surplus), len(level)

    def errors(x: Array) -> Array:
        size, value = np.split(x, 2)
        ahead = gross_flows.incumbent_value(np.append(value[1:], rest), p)
        flow = surplus * np.exp(-p.crowding * (size - p.elasticity * level))
        grown = np.log1p(gross_flows.net_migration(value, p))
        euler = (flow - price + p.discount * ahead - value) / surplus
        return np.concatenate([np.diff(size, prepend=0) - grown, euler])

    def jacobian(x: Array) -> sparse.csc_array:
        size, value = np.split(x, 2)
        growth = 1 + gross_flows.net_migration(value, p)
        response = (value > 0) / p.recruiting_cost
        response += (value < p.attachment_shift) / p.attachment_spread
        crowding = p.crowding * np.exp(-p.crowding * (size - p.elasticity * level))
        eye, diagonal = sparse.eye_array(years), sparse.diags_array
        ahead = diagonal(p.discount * growth[1:], offsets=1)
        blocks = [
            [eye - sparse.eye_array(years, k=-1), diagonal(-response / (2 * growth))],
            [diagonal(-crowding), (ahead - eye) / surplus],
        ]
        return sparse.block_array(blocks, format="csc")

    x = np.repeat([0, rest], years)
    for _ in range(MOST_STEPS):
        if (residual := float(np.abs(now := errors(x)).max())) < TOLERANCE:
            break
        step = spsolve(jacobian(x), now)
        size_now = np.linalg.norm(now)
        with np.errstate(all="ignore"):
            while not np.linalg.norm(errors(x - step)) < size_now and abs(step).max() > 1e-14:
                step /= 2
        x = x - step
    else:
        raise ConvergenceError("The city's path", residual, MOST_STEPS, "Try a smaller change.")
    size, value = np.split(x, 2)
    path = pd.DataFrame(outcomes(p, size - p.elasticity * level, value, level))
    at_rest = pd.DataFrame(outcomes(p, np.zeros(1), np.array([rest]), np.zeros(1))).iloc[0]
    return (path - at_rest)[: len(log_tfp)].rename_axis("year"), residual
