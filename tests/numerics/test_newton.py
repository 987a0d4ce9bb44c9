import numpy as np
import pytest

from spatialeq.errors import ConvergenceError
from spatialeq.numerics.complex_step import exp, jacobian, log
from spatialeq.numerics.newton import newton


def test_complex_step_is_exact_across_batches():
    rng = np.random.default_rng(0)
    weights, point = rng.random((500, 3)), rng.normal(size=500)
    terms = weights.T * np.exp(point)
    slopes = jacobian(lambda x: log(exp(x) @ weights), point)
    np.testing.assert_allclose(slopes, terms / terms.sum(axis=1, keepdims=True), rtol=1e-13)


def test_line_search_tames_a_step_that_overshoots():
    found = newton(lambda x: np.arctan(x - 1), np.array([30.0]), what="The root")
    np.testing.assert_allclose(found.value, 1)


def test_failure_raises_with_the_residual():
    with pytest.raises(ConvergenceError, match="The root did not converge: residual 1"):
        newton(lambda x: x**2 + 1, np.array([3.0]), what="The root")
