"""Appendix A's estimators and readers, on invented ZIP codes."""

import gzip

import numpy as np
import pandas as pd
import pytest
import rdata

from spatialeq.errors import InputError
from spatialeq.growth.estimate import zip_codes
from spatialeq.sources.census.zip_codes import read_business_patterns, read_zip_codes
from spatialeq.sources.opening.r_data import read_r_frame


def saved(path, **columns):
    """A data frame as R's `save` writes it."""
    texts = {n: pd.Series(x, dtype=object) for n, x in columns.items() if isinstance(x[0], str)}
    rdata.write_rda(path, {"frame": pd.DataFrame(columns | texts)})
    return path


def test_the_three_files_are_joined_by_code(tmp_path):
    codes = ["00601", "01001", "02139"]
    table = read_zip_codes(
        saved(tmp_path / "a.rda", geoid=[2139, 601, 1001], aland=[4e6, 1e6, 3e7]),
        saved(tmp_path / "b.rda", region=["02139", "02139", "01001"], cbsa=["1", "2", None]),
        saved(
            tmp_path / "c.rda",
            region=codes,
            total_population=[1, 2, 3],
            per_capita_income=[4, 5, 6],
        ),
    ).table.set_index("zip")
    assert table.fillna("").T.to_dict("list") == {"02139": [4, 3, 6, "1"], "01001": [30, 2, 5, ""]}


def test_a_file_that_is_cut_short_is_named(tmp_path):
    whole = gzip.decompress(saved(tmp_path / "a.rda", x=[1.0, 2.0]).read_bytes())
    (tmp_path / "a.rda").write_bytes(whole[:-40])
    with pytest.raises(InputError, match=r"a\.rda.*not an R data file"):
        read_r_frame(tmp_path / "a.rda")


def test_business_patterns_keep_their_leading_zeros(tmp_path):
    (tmp_path / "z.txt").write_text(
        '"ZIP","NAME","EMP","AP"\n"01001","A, B",7,90\n"00501","C",0,0\n'
    )
    reading = read_business_patterns(tmp_path / "z.txt", 2000)
    assert reading.table.iloc[0].tolist() == ["01001", 7, 90, 2000]
    assert reading.suppressed == 1


def test_equation_a1_and_the_areas_slopes_recover_a_planted_relation():
    random = np.random.default_rng(0)
    area = np.repeat(np.arange(12), 6)
    codes = pd.DataFrame(
        {"cbsa": area, "density": random.normal(3, 2, 72), "area_pay": 3 + area / 10}
    )
    codes["pay"] = 2 + codes["density"] * (-0.2 + 0.07 * codes["area_pay"])
    fit = zip_codes.interaction_fit(codes)
    assert list(fit.coefficients[["density", "interaction"]]) == pytest.approx([-0.2, 0.07])
    assert zip_codes.slopes_by_area(codes)["slope"][5] == pytest.approx(-0.2 + 0.07 * 3.5)


def test_the_groups_are_by_income():
    income = np.arange(1.0, 41)
    people = np.where(income > 20, income, 1 / income)
    places = pd.DataFrame({"income": income, "population": people, "land_km2": 2.0})
    table = zip_codes.correlations_by_income(places)
    assert list(table["correlation"]) == pytest.approx([-1, -1, 1, 1, -1, 1])
    assert list(table["codes"]) == [10, 10, 10, 10, 20, 20]
