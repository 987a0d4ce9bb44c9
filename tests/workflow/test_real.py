"""The real replication gives the results that come with the project."""

import numpy as np
import pandas as pd
import pytest

from spatialeq.project import CONFIG
from spatialeq.report.scorecard import read_scorecard, read_targets


def test_every_published_number_has_an_expected_result():
    rows = read_targets().merge(pd.read_csv(CONFIG / "expected.csv"), "outer", "id")
    assert rows[["published", "replicated"]].notna().all(axis=None)
    assert list(rows.query("expect == 'match' and status != 'match'")["id"]) == []


@pytest.mark.dag
def test_every_row_is_reproduced(real_folder):
    scores = read_scorecard(real_folder.path / "results/public/scorecard.csv")
    assert len(scores) == len(read_targets())
    assert (
        scores[scores["reproduced"].ne(True)][["id", "replicated", "expected"]].to_numpy().tolist()
        == []
    )


@pytest.mark.dag
def test_every_difference_has_a_cause_and_is_shown_over_the_open_choices(real_folder):
    results = real_folder.path / "results/public"
    differing = read_scorecard(results / "scorecard.csv").query("status == 'differs'")
    findings, tried = (
        pd.read_csv(results / f"summary/tables/{n}.csv") for n in ("findings", "fragility")
    )
    untried = {*differing["id"], *findings["id"]} - set(tried["id"])
    # These rest on substitute data alone, and on no open choice.
    assert [i for i in untried if not i.startswith(("growth.zip_", "growth.temperature_"))] == []
    assert list(differing.query("note == ''")["id"]) == []


@pytest.mark.dag
def test_every_miss_has_its_cause_and_every_row_its_exhibit(real_folder):
    results = real_folder.path / "results/public"
    findings, exhibits = (
        pd.read_csv(results / f"summary/tables/{n}.csv") for n in ("findings", "exhibits")
    )
    for table, name in (findings, "id"), (exhibits, "exhibit"):
        missed = table[~table["verdict"].isin(["Holds", "Reproduced", "Drawn, not compared"])]
        assert list(missed[name][missed["cause"].isna()]) == []
    assert np.isfinite(findings["own_estimates"]).all()
    for row in read_targets().dropna(subset="exhibit").itertuples():
        assert list(results.glob(f"{row.id.partition('.')[0]}/*/{row.exhibit}.csv")), row.id


@pytest.mark.dag
def test_a_verdict_and_its_rows_options_come_from_one_grid(real_folder):
    findings, tried = (
        pd.read_csv(real_folder.path / f"results/public/summary/tables/{n}.csv", index_col="id")
        for n in ("findings", "fragility")
    )
    for target in "cities.half_life", "cities.decline_model":
        for value in findings.loc[target, ["paper_parameters", "own_estimates"]]:
            assert np.isclose(tried.loc[target, "value"], value, rtol=1e-6).any(), target


@pytest.mark.dag
def test_the_report_is_small_and_fits_a_phone(real_folder, open_page):
    report = real_folder.path / "results/public/report.html"
    assert report.stat().st_size < 10_000_000
    open_page(report, 360)
