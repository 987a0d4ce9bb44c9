import numpy as np
import pytest

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.saddle_path import System, solve_saddle_path


@pytest.mark.parametrize("seed", range(4))
def test_paths_meet_both_equations_and_settle(seed):
    rng = np.random.default_rng(seed)
    A, F = 0.9 * rng.dirichlet(np.ones(6), 6), 0.8 * rng.dirichlet(np.ones(3), 3)
    B = 0.2 * rng.normal(size=(6, 3))
    system = System(A, B, -B.T, F)
    solution = solve_saddle_path(system)
    e, f = (rng.normal(size=(5, size))[np.arange(300).clip(max=4)] for size in (6, 3))
    x, v = solution.path(e, f)
    np.testing.assert_allclose(x[1:-1], x[:-2] @ A.T + v[1:] @ B.T + e[:-1], atol=1e-9)
    np.testing.assert_allclose(v[:-1], x[:-2] @ system.C.T + v[1:] @ F.T + f[:-1], atol=1e-9)
    np.testing.assert_allclose(x[-1], x[-2])
    fading = 0.5 ** np.arange(60)[:, None]
    first = solution.path(fading * e[0], fading * f[0])[0][1]
    np.testing.assert_allclose(solution.impact(e[:1], f[:1], 0.5)[0], first)


def test_roots_of_equal_size_have_no_saddle_path():
    system = System(*np.array([0.9, 1.0, 0.5, 0.9]).reshape(4, 1, 1))
    with pytest.raises(ConvergenceError, match="residual"):
        solve_saddle_path(system)
