import numpy as np
import pytest

from spatialeq.cities.model.productivity import Process, lattice


@pytest.mark.parametrize(("persistence", "step"), [(-0.4, 1.25), (0.28, 0.7), (0.8, 1.25)])
def test_the_invariant_distribution_is_that_of_the_whole_chain(persistence, step):
    tfp = lattice(Process(persistence, 0.013, -0.004), step, 1e-4)
    chance = tfp.transition()
    levels, width, _ = chance.shape
    chain = np.zeros((levels, width, levels, width))
    for level, growth, following in np.argwhere(chance):
        chain[level + tfp.growths[following], following, level, growth] = chance[
            level, growth, following
        ]
    size = levels * width
    mass = np.linalg.solve(np.eye(size) - chain.reshape(size, size) + 1, np.ones(size))
    np.testing.assert_allclose(tfp.invariant().ravel(), mass, rtol=1e-6, atol=1e-11)
