import numpy as np
from numpy.testing import assert_allclose, assert_equal

from spatialeq.numerics.elementary import exp, log


def test_they_agree_with_the_c_library_to_the_last_places():
    x = np.random.default_rng(0).uniform(-700, 700, 3000) * np.repeat([1, 1e-2, 1e-9], 1000)
    assert_allclose([exp(each) for each in x], np.exp(x), rtol=4.5e-16)
    assert_allclose([log(each) for each in np.exp(x)], np.log(np.exp(x)), rtol=4.5e-16)


def test_what_is_out_of_range_is_never_an_ordinary_number():
    assert_equal([exp(x) for x in (-1e4, 1e4, np.nan, -np.inf)], [0, np.inf, np.nan, 0])
    assert np.isnan([log(x) for x in (0.0, -1.0, np.inf, np.nan)]).all()
