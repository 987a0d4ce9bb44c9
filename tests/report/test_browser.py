"""The demo's report, in Chromium."""

import re

import pytest

pytestmark = pytest.mark.dag


@pytest.fixture
def report(demo_folder):
    return demo_folder.path / "results/demo/report.html"


@pytest.mark.parametrize("width", [360, 1280])
def test_it_fits_the_screen_and_opens_on_the_findings(open_page, report, width):
    page = open_page(report, width)
    assert page.locator("#findings").bounding_box()["y"] < 400
    page.locator("#provenance").scroll_into_view_if_needed()
    assert page.locator("nav").bounding_box()["y"] == 0
    assert not re.search(r"\bnan\b", page.inner_text("body"))
    assert report.stat().st_size < 10e6


def test_filters_hide_rows_and_a_link_brings_its_row_back(open_page, report):
    page = open_page(report)
    shown = page.locator("#scores tr[data-paper]:visible")
    everything = shown.count()
    page.select_option("[name=paper]", "cities")
    page.select_option("[name=kind]", "identity")
    page.select_option("[name=status]", "match")
    assert shown.evaluate_all("rows => rows.map(row => row.id)") == ["cities.psi1", "cities.gamma"]
    page.click("#findings a[href='#growth.welfare_0']")
    page.wait_for_selector("[id='growth.welfare_0'] details[open]")
    assert shown.count() == everything
    page.click("[id='growth.welfare_0'] a:text('Table 3')")
    page.click("figure:target a:has-text('raw files')")
    page.wait_for_selector("details[open]:target a:text('dnrh/l.csv')")


def test_a_search_survives_a_visit_to_an_exhibit_and_a_hidden_row(open_page, report):
    page = open_page(report)
    shown = page.locator("#scores tr[data-paper]:visible")
    page.fill("[name=words]", "michigan PRODUCTIVITY")
    assert shown.evaluate_all("rows => rows.map(row => row.id)") == [
        "capital.michigan_productivity"
    ]
    shown.locator("a").first.click()
    assert "Michigan" in page.locator("figure:target figcaption").inner_text()
    assert page.locator("figure:target a[href='#capital.michigan_productivity']").count() == 1
    assert "capital/exhibits/shocks.py" in page.locator("figure:target").inner_text()
    page.click("#findings a[href='#cities.half_life']")
    page.wait_for_selector("[id='cities.half_life']:visible")
    page.go_back()
    page.wait_for_selector("[id='cities.half_life']", state="hidden")
    assert page.input_value("[name=words]") == "michigan PRODUCTIVITY"


def test_every_figure_has_its_numbers_or_says_where_they_are(open_page, report):
    figures = open_page(report).locator("figure:has(a:text-is('PNG'))").all_text_contents()
    embedded = ["The figure's numbers" in text for text in figures]
    assert sum(embedded) > 20
    assert all(
        has or "too many for this page" in text for has, text in zip(embedded, figures, strict=True)
    )


def test_it_reads_without_scripts_and_in_print(open_page, report):
    page = open_page(report, java_script_enabled=False)
    assert not page.locator("#filters").is_visible()
    assert page.locator("#scores tr[data-paper]:visible").count() > 140
    page.emulate_media(media="print")
    assert not page.locator("nav").is_visible()
