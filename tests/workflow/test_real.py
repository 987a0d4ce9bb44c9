"""The real replication gives the results that come with the project."""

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
    assert {*differing["id"], *findings["id"]} - set(tried["id"]) == set()
    assert list(differing.query("note == ''")["id"]) == []


@pytest.mark.dag
def test_the_report_is_small_and_fits_a_phone(real_folder, open_page):
    report = real_folder.path / "results/public/report.html"
    assert report.stat().st_size < 10_000_000
    open_page(report, 360)
