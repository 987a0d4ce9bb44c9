import numpy as np
import pandas as pd
import pytest

from spatialeq.errors import DataError
from spatialeq.report import tables
from spatialeq.report.comparison import half_life
from spatialeq.report.page import collect_exhibits, render
from spatialeq.report.provenance import provenance
from spatialeq.report.scorecard import movements, score
from spatialeq.report.sheet import Sheet, open_sheet
from spatialeq.report.style import canvas
from spatialeq.retrieval.registry import source
from spatialeq.sources import names

TARGETS = pd.DataFrame(
    {"id": [f"cities.{name}" for name in "abcd"], "where": "Sec. 1", "quantity": "q"}
).assign(published=1.0, tolerance=0.1)
HOSTILE = ["=1+1", "<script>alert(1)</script>", r"50% of $x_1$ & \input{y}", "-2+3", "Tromsø"]


def scored(**values):
    rows = [{"id": f"cities.{key}", "replicated": v, "note": ""} for key, v in values.items()]
    return score(TARGETS, rows)


def test_status_is_computed_and_an_unscored_row_is_left_out():
    assert list(scored(c=None, a=1.1, b=0.89)["status"]) == ["match", "differs", "no-data"]
    with pytest.raises(DataError, match=r"cities\.z"):
        scored(z=1)


def test_only_numbers_that_moved_are_listed():
    moved = movements(scored(a=1.0, b=1.0, c=None), scored(a=1.0, b=1.5, c=None, d=2.0))
    assert moved[["id", "change", "status_before"]].to_numpy().tolist() == [
        ["cities.b", 0.5, "match"]
    ]


def test_the_demo_scores_only_what_needs_no_data(tmp_path):
    sheet = Sheet(tmp_path, synthetic=True)
    sheet.score("a", 1.0)
    sheet.score("b", 2.0, needs_data=False)
    assert [row["replicated"] for row in sheet.scores] == [None, 2.0]
    with pytest.raises(DataError, match="nan"):
        sheet.score("c", np.nan)


def test_names_stay_text_and_synthetic_exhibits_say_so(tmp_path):
    table = pd.DataFrame({"location": HOSTILE, "value": -1.5})
    record = tmp_path / "cities/sheets/s.json"
    with open_sheet(record, "a_rule", synthetic=True) as sheet:
        sheet.table("t", table, title="Names", number="Table A2")
        for number in "Figure 10", "Figure 2":
            sheet.figure("f", figure := canvas()[0], table, title="Empty", number=number)
    assert figure.texts[0].get_text() == "Synthetic demo data"

    written = pd.read_csv(tmp_path / "cities/tables/t.csv")
    assert list(written["location"]) == ["'=1+1", *HOSTILE[1:3], "'-2+3", "Tromsø"]
    assert (set(written["value"]), set(written["data_set"])) == ({-1.5}, {"synthetic"})
    latex = (tmp_path / "cities/tables/t.tex").read_text()
    assert r"50\% of \$x\_1\$ \& \textbackslash{}input\{y\}" in latex
    assert "synthetic" in latex

    sections = collect_exhibits([record])
    assert [e["number"] for e in sections["cities"]] == ["Figure 2", "Figure 10", "Table A2"]
    page = render(scored(a=1), None, sections, [], provenance({"data": "demo"}, []))
    assert "<script>alert" not in page
    assert "&lt;script&gt;" in page
    assert page.count('src="data:image/webp') == page.count("src=") == 2


def test_another_vintage_is_recorded_and_shown():
    files = {names.CENTRES: source(names.CENTRES).sha256, names.DEFLATOR: "0" * 64}
    record = provenance({"data": "public", "housing": {"seed": 7}}, [{"files": files}])
    assert [row["vintage"] for row in record["inputs"]] == ["other", "registered"]
    assert record["seeds"] == {"housing.seed": 7}
    assert f"<li>{names.DEFLATOR}: other content." in render(scored(a=1), None, {}, [], record)


def test_the_half_life_of_an_exponential_approach():
    years = np.arange(0, 100, 0.25)
    response = pd.DataFrame({"years": years, "population": 3 * (1 - 0.5 ** (years / 12.3))})
    assert half_life(response, 3) == pytest.approx(12.3, abs=0.01)
    assert np.isnan(half_life(response, 7))


@pytest.mark.parametrize(
    ("value", "shown"),
    [(2000, "2000"), (12345.6, "12,346"), (0.012345, "0.0123"), (3e-7, "3e-07"), (np.nan, "")],
)
def test_numbers_are_shown_to_three_digits(value, shown):
    assert tables.display(value) == shown
