import math

import pandas as pd
import pytest

from spatialeq.errors import DataError
from spatialeq.report import exhibit_verdicts, findings, years_since
from spatialeq.report.exhibit_verdicts import exhibit_of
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
from spatialeq.report.story import tally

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
    assert "equals the project's reference run in all 3" in reproduction(
        with_expected(SCORES, expected)
    )
    expected.loc[1, "replicated"] = -12.1
    assert "in 1 of 3 scored rows: cities.b." in reproduction(with_expected(SCORES, expected))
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


def test_a_bound_is_met_by_any_value_beyond_it_and_by_none_short_of_it():
    targets = TARGETS.assign(published=10.0, tolerance=1.5, bound=["above", "above", "", ""])
    values = zip(targets["id"], (25, 9.9, 25, 9.9), strict=True)
    scores = score(targets, [{"id": i, "replicated": x, "note": ""} for i, x in values])
    assert list(scores["status"]) == ["match", "differs", "differs", "match"]


def test_z_takes_the_published_error_and_else_ours(tmp_path):
    sheet = Sheet(tmp_path)
    for target, error in zip(TARGETS["id"], (8, 4, None, None), strict=True):
        sheet.score(target, -12, error=error)
    scores = score(TARGETS.assign(std_error=[0.5, math.nan, 2, math.nan]), sheet.scores)
    assert list(scores["z"]) == pytest.approx([-4, -0.5, -1, math.nan], nan_ok=True)


def judged(tmp_path, fill):
    """The verdicts on three tables, of which the first holds the rows of `TARGETS`."""
    sheet = Sheet(tmp_path)
    fill(sheet)
    exhibits = [
        {"kind": "table", "number": f"Table {n}", "title": "", "rule": "r", "anchor": n}
        | {"file": f"tables/t{n}.csv"}
        for n in "123"
    ]
    scores = score(TARGETS.assign(exhibit="t1"), sheet.scores)
    checks = [{**check, "paper": "cities"} for check in sheet.checks]
    return exhibit_verdicts.exhibit_verdicts(scores, {"cities": exhibits}, checks, [], False)


def test_an_exhibit_counts_once_however_many_rows_it_has(tmp_path):
    def fill(sheet):
        for target in TARGETS["id"][:3]:
            sheet.score(target, -10, literal=-20)
        sheet.score("cities.d", 5)  # An identity, which never counts.
        sheet.check("Table 2", "It rises.", False, "It falls.")

    table = judged(tmp_path, fill)
    assert list(table["verdict"]) == ["Reproduced", "Differs", "Drawn, not compared"]
    assert list(table["cause"]) == ["", "It falls.", ""]
    assert exhibit_verdicts.exhibits_tally(table).startswith(
        "Of 2 exhibits compared, 1 are reproduced, 0 partial and 1 different; under the literal "
        "readings, 0, 0 and 2."
    )


def test_a_lacking_part_or_one_miss_makes_an_exhibit_partial(tmp_path):
    def fill(sheet):
        sheet.score("cities.b", -10)
        sheet.score("cities.c", -30, "Other data.")
        sheet.check("Table 2", "It rises.", True, "It does.")
        sheet.lacks("Table 2", "One row of four.")

    table = judged(tmp_path, fill)[:2]
    assert list(table["verdict"]) == ["Partial"] * 2
    assert list(table["cause"]) == ["Other data.", "One row of four."]
    with pytest.raises(DataError, match="Table 9"):
        judged(tmp_path, lambda sheet: sheet.lacks("Table 9", "It is not shown."))


@pytest.mark.parametrize(
    ("value", "error", "bound", "verdict"),
    [
        (0.7, 0.1, "", findings.HOLDS),
        (0.5, 0.3, "", years_since.UNDECIDED),
        (0.15, 0.17, "", findings.FAILS),
        (0.3, 0.05, "", findings.OTHER_SIZE),
        (-0.5, 0.1, "", findings.FAILS),
        (3.0, 0.1, "above", findings.HOLDS),
        (3.0, 0.1, "below", findings.FAILS),
        (0.85, math.nan, "", findings.HOLDS),
    ],
)
def test_later_years_are_judged_by_their_error_and_the_benchmark(value, error, bound, verdict):
    row = {"value": value, "error": error, "bound": bound}
    assert years_since.verdict(row | {"implied": 0.8, "naive": 0, "tolerance": 0.1}) == verdict


def test_another_sample_gives_the_exhibits_and_the_papers_years_give_the_scores(tmp_path):
    sheet = Sheet(tmp_path)
    for value, part in sheet.by_years(23.0, 15.0):
        part.table("t", pd.DataFrame({"years": [value]}), title="Years")
        part.score("cities.b", value)
    assert pd.read_csv(tmp_path / "tables/t.csv")["years"].item() == 23
    assert ([row["replicated"] for row in sheet.scores], len(sheet.exhibits)) == ([15], 1)
    assert "paper's own years" in sheet.caveats[0]
