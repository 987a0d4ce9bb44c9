import math

import pandas as pd
import pytest

from spatialeq.report import findings
from spatialeq.report.fragility import draw_fragility, fragility_table
from spatialeq.report.scorecard import (
    counts,
    movements,
    read_scorecard,
    read_targets,
    reproduction,
    score,
    with_expected,
)
from spatialeq.report.sheet import Sheet
from spatialeq.report.story import exhibit_of, tally

TARGETS = pd.DataFrame(
    {
        "id": ["cities.half_life", "cities.b", "cities.c", "cities.d"],
        "kind": ["solution", "estimate", "estimate", "identity"],
    }
).assign(where="Fig. 5", quantity="q", published=-10.0, tolerance=1.0)
SCORES = score(
    TARGETS,
    [
        {"id": i, "replicated": x, "note": ""}
        for i, x in zip(TARGETS["id"], (-10.5, -12, -9, -10), strict=True)
    ],
)


def test_kinds_are_counted_apart_and_identities_never():
    assert counts(SCORES).loc["cities"].to_numpy().tolist() == [[1, 1, 0], [1, 0, 0]]
    assert tally(SCORES, "cities").startswith(
        "1 of 2 estimates from raw files and 1 of 1 solutions"
    )
    assert list(SCORES["gap_percent"]) == pytest.approx([5, 20, -10, 0])


@pytest.mark.parametrize(
    ("theirs", "ours", "verdict"),
    [
        (-10.9, -9.1, findings.HOLDS),
        (math.nan, -9.1, findings.HOLDS),
        (-10, -5, findings.AT_THEIRS),
        (-5, -10, findings.AT_OURS),
        (-5, -math.inf, findings.OTHER_SIZE),
        (math.nan, -12, findings.OTHER_SIZE),
        (-5, 1, findings.FAILS),
    ],
)
def test_a_verdict_follows_from_the_numbers(theirs, ours, verdict):
    row = {"published": -10, "tolerance": 1, "paper_parameters": theirs, "own_estimates": ours}
    assert findings.verdict(row) == verdict


def test_two_steps_give_one_finding_and_the_demo_gives_no_verdict(tmp_path):
    sheet = Sheet(tmp_path)
    sheet.finding("cities.half_life", paper_parameters=-10.5)
    sheet.finding("cities.half_life", own_estimates=-5)
    verdicts = [
        findings.findings_table(SCORES, sheet.findings, demo)["verdict"].item()
        for demo in (False, True)
    ]
    assert verdicts == [findings.AT_THEIRS, findings.SYNTHETIC]


def test_fragility_covers_findings_and_differences_alone(tmp_path):
    sheet = Sheet(tmp_path)
    options = {
        label: dict.fromkeys(TARGETS["id"], x) for label, x in {"early": -12, "late": -10}.items()
    }
    sheet.choice("Timing", options, default="early", why="The paper says so.")
    table = fragility_table(SCORES, sheet.choices, ["cities.half_life"])
    assert list(table["id"].unique()) == ["cities.half_life", "cities.b"]
    assert table[["default", "matches"]].to_numpy().tolist() == [[True, False], [False, True]] * 2
    marks = [
        line for line in draw_fragility(table, False).axes[0].lines if line.get_marker() == "o"
    ]
    assert [mark.get_xdata()[0] for mark in marks] == [1.2, 1, 1.2, 1]


def test_a_run_says_whether_it_reproduced_the_expected_results():
    expected = SCORES[:3].assign(replicated=[-10.5001, -12, -9])
    assert "reproduced all 3" in reproduction(with_expected(SCORES, expected))
    expected.loc[1, "replicated"] = -12.1
    assert "not reproduce 1 of the project's 3 expected results: cities.b." in reproduction(
        with_expected(SCORES, expected)
    )
    assert reproduction(SCORES) == ""


def test_a_target_without_published_numbers_has_an_empty_scorecard(tmp_path):
    scored = with_expected(score(read_targets(), []), SCORES)
    scored.to_csv(tmp_path / "scorecard.csv", index=False)
    empty = read_scorecard(tmp_path / "scorecard.csv")
    assert reproduction(scored) == reproduction(empty) == ""
    assert movements(SCORES, empty).empty


def test_a_row_leads_to_the_exhibit_that_it_names():
    exhibits = [{"number": f"Figure {n}", "rule": "r", "anchor": n} for n in "45"]
    assert [exhibit_of({"where": where}, exhibits, "r") for where in ("Fig. 5", "Sec. 2")] == [
        "5",
        "4",
    ]


def test_no_tolerance_exceeds_a_quarter_of_its_number_unless_rounding_does():
    targets = read_targets()
    assert targets["id"].is_unique
    wide = targets[targets["tolerance"] > 0.2525 * targets["published"].abs()]
    assert list(wide["id"]) == ["growth.robust_omega_level"]
