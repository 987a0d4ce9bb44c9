"""The capital model's solvers against SciPy's QZ and against the supplement's shooting."""

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from capital_economies import gravity_economy
from capital_peer import Spatial
from capital_shooting import HORIZON, TOLERANCE, Shooting, best_damping
from harness import (
    OURS,
    Limit,
    Measure,
    Race,
    operations_a_second,
    publish,
    race,
    stopwatch,
)
from scipy.linalg import ordqz
from threadpoolctl import threadpool_limits

from spatialeq.capital import Economy, Model, Parameters, Shock
from spatialeq.capital.data.panel import economy_in
from spatialeq.numerics.arrays import Array
from spatialeq.numerics.saddle_path import System, solve_saddle_path
from spatialeq.storage import read_arrays

SHOWN = 40
PEER = "sequence-jacobian"
PEER_HORIZON = 20
"""At 400 locations. Its dense Jacobian over the whole horizon would take 11.6 GB."""


def by_qz(system: System) -> Array:
    """The policy G from the ordered generalised Schur form of the same system."""
    A, B, C, F = system
    n, m = B.shape
    ahead = np.block([[np.eye(n), -B], [np.zeros((m, n)), F]])
    now = np.block([[A, np.zeros((n, m))], [-C, np.eye(m)]])
    vectors = ordqz(now, ahead, sort="iuc", check_finite=False)[-1]
    return np.linalg.solve(vectors[:n, :n].T, vectors[n:, :n].T).T


def against_qz() -> tuple[Race, list[Measure]]:
    system = Model(gravity_economy(400)).linear.system()
    solution, policy = solve_saddle_path(system, TOLERANCE), []
    sides = {
        OURS: stopwatch(lambda: solve_saddle_path(system, TOLERANCE)),
        "SciPy's QZ": stopwatch(lambda: policy.append(by_qz(system))),
    }
    found = race("Capital, transition matrix, 400 locations", sides, runs=1)
    return found, [Measure("Largest gap to QZ", np.abs(policy[0] - solution.policy).max(), "")]


def paths(economy: Economy, horizon: int, runs: int) -> tuple[list[Race], list[Measure]]:
    economy, size = Model(economy).steady_state(), len(economy.regions)
    shock = np.random.default_rng(0).normal(0, 0.1, size)
    change, peer = (
        Shock(productivity=pd.Series(shock, economy.regions)),
        Spatial(economy, TOLERANCE),
    )
    races, measures, found = [], [], {}
    for method, words in {"nonlinear": "non-linear", "linear": "linear"}.items():

        def ours(method: str = method) -> None:
            found[OURS] = Model(economy, TOLERANCE).path(change, SHOWN, method)

        def theirs(method: str = method) -> None:
            found[PEER] = peer.population(shock, horizon, method)

        ours()
        sides, targets, limit = {OURS: stopwatch(ours)}, {PEER: 1}, None
        if method == "nonlinear" and horizon == HORIZON:
            shooting = Shooting(economy, np.exp(shock))
            for name, inexact in {
                "Shooting, inexact wages": True,
                "Shooting, as in S.2.2": False,
            }.items():
                sides[name] = stopwatch(
                    partial(shooting.solve, *best_damping(shooting, inexact), inexact)
                )
            targets["Shooting, inexact wages"] = 20
            people = shooting.solve(*best_damping(shooting, False))[0][: SHOWN + 1]
            gap = np.abs(people - found[OURS].population.to_numpy()).max()
            measures.append(Measure("Largest gap to shooting", gap, "", at_most=1e-6))
            # Eight doublings of four products, and each step's products over all periods.
            operations = 64 * (2 * size) ** 3 + 40 * found[OURS].iterations * HORIZON * size**2
            limit = Limit(operations / operations_a_second(), "its matrix products")
        work = f"Capital, {words} path, {size} locations"
        races.append(race(work, sides | {PEER: stopwatch(theirs)}, targets, limit, runs))
        shared = min(SHOWN, horizon // 4)
        gap = np.abs(found[PEER][:shared] - found[OURS].population.to_numpy()[:shared]).max()
        about = f"Largest gap to {PEER}: {words}, {size} locations, first {shared} periods"
        measures.append(Measure(about, gap, "", at_most=1e-6 if horizon == HORIZON else None))
    return races, measures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--workdir", type=Path, help="a finished run on the real data")
    workdir = parser.parse_known_args()[0].workdir
    if workdir:
        panel = read_arrays(workdir / "data" / "public" / "capital" / "panel.nc")
        states, data = economy_in(panel, 2000, Parameters()), "the US states of 2000"
    else:
        states, data = gravity_economy(49), "49 synthetic locations"
    with threadpool_limits(1):
        small, large = paths(states, HORIZON, 5), paths(gravity_economy(400), PEER_HORIZON, 1)
        qz, checks = against_qz()
    method = (
        f"One thread; all to a residual of {TOLERANCE:g}. A path covers {HORIZON} periods after "
        f"productivity shocks with a standard deviation of 10%, from the steady state of {data}, "
        "or of 400 synthetic locations. Each side's time includes its Jacobian. Shooting has warm "
        f"starts and the best of ten dampings. At 400 locations {PEER} gets only {PEER_HORIZON} "
        "periods, since all would take 11.6 GB; that favours it, and its truncation is the gap "
        "there."
    )
    measures, races = [*small[1], *large[1], *checks], [*small[0], *large[0], qz]
    publish("capital", "capital: the linear and non-linear solvers", method, measures, races)


if __name__ == "__main__":
    main()
