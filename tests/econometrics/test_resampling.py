import numpy as np
import pandas as pd
import pytest

from spatialeq.econometrics.resampling import jackknife_error


def test_the_jackknife_of_a_mean_is_its_usual_standard_error():
    rows = pd.DataFrame({"x": np.random.default_rng(0).exponential(size=15)})
    assert jackknife_error(lambda part: part["x"].mean(), rows) == pytest.approx(rows["x"].sem())
