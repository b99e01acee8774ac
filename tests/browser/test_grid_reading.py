"""The grid's side of the server's reading: annotated headers, the panel, and the pastes that are sent to be read."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.grid_page import open_grid, serve
from tests.browser.support import assert_accessible, ready

HEADERS = ["Reach ← Cod.", "From", "To", "Length (km) ← SVIL, tot ?", "Slope (‰) ← i", "Users", "Material", "- ← Note"]
ANNOTATED = ";".join(HEADERS) + "\nR;A;B;0,5;;;;\n"
PANEL = """<details data-part="reading" open><summary>Reading</summary>
<select id="meaning" name="reaches-meaning" aria-label="Meaning"><option>one</option><option>two</option></select>
<button data-settle="meaning" value="two" hidden>Settle</button></details>"""


@pytest.fixture
def grid(page, live_server, settings):
    return open_grid(page, serve(live_server, settings), "slope_permille", "material")


@pytest.fixture
def asked(page):
    """What each question to the server posted. The answers have our panel in place of the server's."""
    questions = []

    def answer(route):
        parts = re.findall(r'name="([^"]+)"\r\n\r\n(.*?)\r\n--', route.request.post_data, re.DOTALL)
        questions.append(dict(parts))
        html = route.fetch().text().replace('data-part="reading"', "hidden")
        html = html.replace('<div class="table-bar">', PANEL + '<div class="table-bar">')
        route.fulfill(body=html, content_type="text/html")

    page.route("**/grid/*", answer)
    return questions


def write(grid, text):
    fill = "(area, text) => { area.value = text; area.dispatchEvent(new Event('change')) }"
    grid.page.locator("textarea").evaluate(fill, text)


def test_annotated_headers_are_placed_shown_and_kept_exactly(grid):
    headers = ['"- ← Note; ""old""\nones"', "Slope (‰) ← i", "Length (km) ← SVIL, tot ?", "Reach ← 2024"]
    write(grid, ";".join(headers) + "\n;;0,5;R\n")
    grid.cell(1, 2).click()
    grid.type("A")
    written = [headers[3], "From", "To", headers[2], headers[1], "Users", "Material", headers[0]]
    assert grid.page.input_value("textarea") == ";".join(written) + "\nR;A;;0,5;;;;\n"
    assert grid.headers == ["Reach", "From", "To", "Length", "Slope", "Users", 'Note; "old"\nones']
    expect(grid.page.locator(".tabulator-col.is-unsettled")).to_have_text("Length (km) SVIL, tot da confermare")
    expect(grid.page.locator(".tabulator-col .origin")).to_have_text(["2024", "SVIL, tot", "i"])
    assert_accessible(grid.page)


def test_more_rows_under_the_users_own_headers_are_added_at_the_end(grid, asked):
    write(grid, ANNOTATED)
    grid.cell(2, 1).click()
    grid.paste("SVIL, tot\tCod.\tNote\n0,7\tS\tnew\n")
    assert (grid.lines, asked) == (["R;A;B;0,5", "S;;;0,7;;;;new"], [])


def test_a_choice_in_the_panel_is_sent_with_the_rest_of_the_form(grid, asked):
    page = grid.page
    other = '<input name="nodes" value="other table" aria-label="Nodes">'
    page.locator("#send").evaluate("(button, html) => button.insertAdjacentHTML('beforebegin', html)", other)
    grid.cell(1, 1).click()
    grid.paste("Tratto\tDa\tA\tLunghezza\nR\tA\tB\t5\n")
    page.get_by_label("Meaning").focus()
    page.get_by_label("Meaning").select_option("two")
    # The panel that comes back has its first option chosen.
    expect(ready(page).get_by_label("Meaning")).to_have_value("one")
    expect(page.get_by_label("Meaning")).to_be_focused()
    grid.click("Settle")
    expect(ready(page).get_by_label("Meaning")).to_be_focused()
    assert [(each.get("reaches-meaning"), each["nodes"]) for each in asked] == [
        (None, "other table"),
        ("two", "other table"),
        ("two", "other table"),
    ]
    page.get_by_label("Meaning").evaluate("select => (select.id = 'gone')")
    page.get_by_label("Meaning").select_option("two")
    expect(ready(page).get_by_text("Reading", exact=True)).to_be_focused()


def test_the_panel_goes_with_the_headers_that_it_speaks_of(grid, asked):
    grid.cell(1, 1).click()
    grid.paste("Tratto\tDa\tA\tLunghezza (km)\nR\tA\tB\t5\n")
    expect(grid.page.get_by_label("Meaning")).to_be_visible()
    ready(grid.page)
    grid.click("Svuota")
    expect(grid.page.get_by_label("Meaning")).to_have_count(0)
    grid.click("Annulla")
    expect(grid.page.get_by_label("Meaning")).to_be_visible()


@pytest.mark.parametrize(
    ("text", "is_sent"),
    [
        ("Length (m)\tReach\tFrom\tTo\n5\tR\tA\tB\n", False),
        ("Lunghezza\tReach\tFrom\tTo\n5\tR\tA\tB\n", True),
        ("Qwe\tRty\nR\t5\n", True),
        ("R\t4\nS\t5\n", False),
    ],
)
def test_only_a_paste_that_needs_reading_goes_to_the_server(grid, asked, text, is_sent):
    grid.cell(1, 1).click()
    grid.paste(text)
    ready(grid.page)
    assert [each["reaches"].replace("\r", "") for each in asked] == [text] * is_sent


def test_a_paste_in_which_the_server_finds_no_table_stays(grid):
    def refuse(route):
        html = re.sub(r"(<textarea[^>]*>).*?</", r"\1</", route.fetch().text(), flags=re.DOTALL)
        html = html.replace('"errors": [', '"errors": [{"row": null, "column": null, "message": "No header."}, ')
        route.fulfill(body=html.replace("}, ]", "}]"), content_type="text/html")

    grid.page.route("**/grid/*", refuse)
    grid.cell(1, 1).click()
    grid.paste("Qwe\tRty\nR\t5\n")
    ready(grid.page)
    assert grid.lines == ["Qwe;Rty", "R;5"]
    expect(grid.focused).to_have_value("Qwe")
