import numpy as np
import pytest

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.fixed_point import fixed_point


@pytest.mark.parametrize("seed", range(5))
def test_solves_a_slow_linear_map_faster_than_plain_iteration(seed):
    rng = np.random.default_rng(seed)
    matrix = 0.98 * rng.dirichlet(np.ones(20), 20)
    shift = rng.normal(size=(20, 2))
    fast = fixed_point(lambda x: matrix @ x + shift, np.zeros((20, 2)))
    plain = fixed_point(
        lambda x: matrix @ x + shift, np.zeros((20, 2)), memory=0, max_iterations=5000
    )
    np.testing.assert_allclose(fast.value, np.linalg.solve(np.eye(20) - matrix, shift), atol=1e-7)
    assert fast.residual == np.abs(matrix @ fast.value + shift - fast.value).max()
    assert 10 * fast.iterations < plain.iterations


def test_recovers_from_a_step_outside_the_domain():
    solution = fixed_point(lambda x: x - 20 * np.log(x), [3.0])
    assert solution.value == pytest.approx(1)


@pytest.mark.parametrize("update", [lambda x: x + 1, lambda x: x * np.nan])
def test_failure_raises_with_the_residual(update):
    with pytest.raises(ConvergenceError, match="Wages did not converge: residual"):
        fixed_point(update, np.zeros(3), max_iterations=20, what="Wages")
