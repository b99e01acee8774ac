"""The grid, on a page of its own: typing, pasting, undo, errors, uploads, searches and long tables."""

import pytest
from playwright.sync_api import expect

from hydro_site.intake.tables import limits
from tests.browser.grid_page import Grid, open_grid, serve
from tests.browser.support import PHONE, assert_accessible, ready
from tests.intake.tables.samples import CSV, ROWS, rows_of


@pytest.fixture
def address(live_server, settings):
    return serve(live_server, settings)


@pytest.fixture
def grid(page, address):
    return open_grid(page, address)


def numbered(count):
    return "id,from,to,length_m\n" + "".join(f"R{row},A,B,{row}\n" for row in range(1, count + 1))


def test_a_row_is_begun_in_any_column(grid):
    grid.cell(1, 2).click()
    grid.type("Nord\tSud")
    assert grid.lines == [";Nord;Sud"]


def test_a_table_is_typed_and_rearranged_from_the_keyboard(grid):
    grid.cell(1, 1).click()
    grid.type("".join(f"R{row}\tA\tB\t{row},5\n" for row in range(1, 15)))
    assert grid.lines == [f"R{row};A;B;{row},5" for row in range(1, 15)]
    grid.press("Control+Home", "F2", "ArrowLeft", "x", "Enter", "z", "Escape")
    assert grid.lines[:2] == ["Rx1;A;B;1,5", "R2;A;B;2,5"]
    grid.press("Control+Shift+ArrowDown")
    grid.click("Elimina riga")
    assert len(grid.lines) == 1
    grid.press("Control+z")
    assert len(grid.lines) == 14
    grid.press("Control+y", "Control+Home", "Shift+ArrowRight", "Shift+ArrowRight", "Shift+ArrowRight", "Control+c")
    grid.click("Aggiungi riga")
    grid.press("Control+v", "S")
    assert [(row["id"], row["length_m"]) for row in grid.send()] == [("Rx1", 1.5), ("S", 1.5)]


def test_tab_passes_over_the_grid_until_it_is_used_and_again_after_escape(grid):
    grid.page.get_by_role("button", name="Come testo").focus()
    grid.press("Tab")
    expect(grid.focused).to_have_attribute("aria-label", "Reach, Riga 1")
    grid.press("Tab")
    expect(grid.page.locator("summary")).to_be_focused()
    grid.press("Shift+Tab", "R", "Tab")
    expect(grid.focused).to_have_attribute("aria-label", "From, Riga 1")
    grid.press("Escape", "Tab")
    expect(grid.page.locator("summary")).to_be_focused()


def test_a_pasted_sheet_keeps_its_units_and_a_marked_cell_is_mended(grid):
    grid.page.set_viewport_size(PHONE)
    grid.cell(1, 1).click()
    grid.paste("Rete\t\t\r\nLunghezza\tNote\tTratto\r\nkm\t\t\r\n0,5\t<b>x</b>\tA - B\r\n1,2o\t\tB - C\r\n")
    expect(grid.focused).to_have_value("1,2o")
    assert grid.send() is None
    expect(grid.cell(1, 8)).to_have_text("<b>x</b>")
    expect(grid.page.locator(".has-error")).to_have_text("1,2o")
    grid.page.get_by_role("link", name="Errors").click()
    expect(grid.status).to_contain_text("1,2o")
    assert_accessible(grid.page)
    grid.type("1,2")
    expect(grid.page.locator(".has-error")).to_have_count(0)
    expect(grid.page.locator(".is-mended")).to_contain_text("1,2o")
    assert [(row["to"], row["length_m"]) for row in grid.send()] == [("B", 500), ("C", 1200)]


def test_a_faulty_upload_comes_up_in_the_grid_and_marks_follow_their_rows(grid):
    grid.upload(CSV.replace("40", "-4") + "X,A,B,1,,\n")
    expect(grid.page.locator(".table-errors")).to_be_focused()
    grid.cell(3, 0).click()
    grid.click("Elimina riga")
    grid.cell(1, 1).click()
    grid.click("Aggiungi riga")
    grid.click("Riga 2")
    expect(grid.focused).to_have_attribute("aria-label", "Length (m), Riga 3")
    grid.type("40")
    assert grid.send() == ROWS


def test_an_upload_is_undone_and_an_unreadable_one_loses_nothing(grid):
    grid.cell(1, 1).click()
    grid.type("R\tA\tB\t1\nS\tB")
    grid.press("Tab", "Shift+ArrowRight", "Control+d")
    grid.upload(CSV)
    expect(grid.status).to_have_text("Righe lette dal file: 2")
    expect(grid.cell(2, 4)).to_have_text("40")
    grid.click("Annulla")
    assert grid.lines == ["R;A;B;1", "S;B;B;1"]
    grid.upload("PK\x03\x04")
    expect(grid.page.locator(".table-errors")).to_contain_text("danneggiato")
    assert [row["id"] for row in grid.send()] == ["R", "S"]


def test_a_file_dropped_without_a_connection_goes_with_the_form(grid):
    grid.page.context.set_offline(True)
    drop = """(field, text) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], "t.csv"));
        field.dispatchEvent(new DragEvent("drop", { dataTransfer }));
    }"""
    grid.page.locator("[data-table]").evaluate(drop, CSV)
    expect(grid.status).to_contain_text("al momento del calcolo")
    grid.page.context.set_offline(False)
    assert grid.send() == ROWS


def test_a_choice_is_picked_from_the_whole_list_while_the_row_keeps_its_name_in_sight(grid):
    grid.page.set_viewport_size({"width": 600, "height": 740})
    grid.upload(CSV)
    grid.cell(1, 1).click()
    grid.press("End", "x")
    expect(grid.cell(1, 1)).to_be_in_viewport(ratio=1)
    grid.cell(1, 7).locator("select").select_option("Steel")
    expect(grid.focused).to_have_value("Steel")
    assert_accessible(grid.page)
    assert grid.send()[0]["material"] == "steel"


def test_going_back_finds_the_table_as_it_was_typed(grid):
    grid.cell(1, 1).click()
    grid.type("R\tA\tB\t1")
    grid.send()
    grid.page.go_back()
    expect(grid.cell(1, 4)).to_have_text("1")


def test_the_grid_and_the_text_area_follow_each_other(grid):
    area = grid.page.locator("textarea")
    area.evaluate("(area, text) => { area.value = text; area.dispatchEvent(new Event('change')) }", CSV)
    expect(grid.cell(2, 4)).to_have_text("40")
    area.evaluate("area => area.addEventListener('input', () => (window.heard = area.value))")
    grid.cell(2, 4).click()
    grid.type("7")
    assert rows_of(grid.page.evaluate("window.heard"))[1]["length_m"] == 7
    grid.click("Come testo")
    area.fill("R;X;Y;1")
    grid.click("Come testo")
    expect(area).to_be_visible()
    area.fill("id;from;to;length_m\nR;X;Y;1")
    grid.click("Come testo")
    expect(grid.cell(1, 3)).to_have_text("Y")


def test_empty_optional_columns_wait_until_they_are_wanted(page, address):
    grid = open_grid(page, address, "slope_permille", "material")
    assert grid.headers == ["Reach", "From", "To", "Length", "Users"]
    grid.cell(1, 1).click()
    grid.paste("R\tA\tB\t5\t12\tover\n")
    assert grid.lines == ["R;A;B;5;;12;;over"]
    grid.press("Control+z")
    grid.click("Altre colonne (2)")
    grid.cell(1, 5).click()
    grid.type("3\n")
    grid.click("Meno colonne")
    assert grid.headers == ["Reach", "From", "To", "Length", "Slope", "Users"]
    grid.cell(1, 5).click()
    grid.press("Delete")
    expect(grid.focused).to_have_attribute("aria-label", "Slope (‰), Riga 1")
    grid.upload("id;from;to;length_m;material\nR;A;B;1;steel")
    assert grid.headers == ["Reach", "From", "To", "Length", "Users", "Material"]


def test_an_empty_column_with_an_error_is_shown(page, address):
    grid = open_grid(page, address, "slope_permille", "material")
    page.route("**/grid/*", lambda route: route.fulfill(body=blame(route.fetch().text()), content_type="text/html"))

    def blame(html):
        return html.replace('"column": "length_m"', '"column": "slope_permille"')

    grid.upload(numbered(1).replace(",1\n", ",x\n"))
    assert grid.headers == ["Reach", "From", "To", "Length", "Slope", "Users"]


def test_a_search_narrows_the_rows_and_edits_spare_the_hidden_ones(grid):
    grid.upload(numbered(30).replace("R7,A", "R7,Città").replace("R21,A", "R21,CITTA alta").replace(",9\n", ",x\n"))
    search, count = grid.page.get_by_role("searchbox"), grid.page.locator('[data-part="count"]')
    for query, found in {"=r2": 1, "r2": 11, ">27,5": 3, "<=2": 2, "nowhere": 0, "citta": 2}.items():
        search.fill(query)
        expect(count).to_have_text(f"Righe: {found} su 30")
    assert_accessible(grid.page)
    search.press("Enter")
    expect(grid.focused).to_have_attribute("aria-label", "From, Riga 7")
    grid.paste("X\nY\n")
    expect(grid.cell(21, 2)).to_have_text("Y")
    assert [line for line in grid.lines if ";A;" not in line] == ["R7;X;B;7", "R21;Y;B;21"]
    grid.press("Shift+ArrowDown")
    grid.click("Elimina riga")
    expect(count).to_have_text("Righe: 0 su 28")
    search.fill("3")
    grid.page.get_by_label("Colonna in cui cercare").select_option("To")
    expect(grid.status).to_have_text("Nessuna riga corrisponde alla ricerca.")
    search.fill("")
    grid.click("Solo errori")
    expect(count).to_have_text("Righe: 1 su 28")
    grid.page.locator(".has-error").click()
    grid.type("9")
    assert len(grid.send()) == 28


def test_a_long_table_is_paged_searched_and_edited(grid):
    count = limits.GRID_ROWS + 2
    grid.upload(numbered(count).replace(",4321\n", ",x\n"))
    assert grid.send() is None
    grid.page.locator(".table-errors button").click()
    expect(grid.focused).to_have_value("x")
    grid.type("7")
    grid.click("Righe successive")
    grid.cell(5001, 1).click()
    grid.press("ArrowUp", "S")
    expect(grid.focused).to_have_attribute("aria-label", "Reach, Riga 5000")
    grid.page.get_by_role("searchbox").fill("=R1234")
    grid.cell(1234, 2).click()
    grid.type("Z")
    rows = grid.send()
    assert (len(rows), rows[4320]["length_m"], rows[4999]["id"], rows[1233]["from"]) == (count, 7, "S", "Z")
    assert grid.send() == rows


def test_the_edits_of_a_long_table_outlive_a_reload_and_it_can_be_emptied(grid):
    grid.upload(numbered(limits.GRID_ROWS + 1))
    grid.page.evaluate("() => addEventListener('input', () => setTimeout(() => (window.heard = true), 300))")
    grid.cell(2, 2).click()
    grid.type("Z")
    grid.page.wait_for_function("() => window.heard")
    grid.page.reload()
    expect(ready(grid.page).locator(".notice.draft")).to_be_visible()
    expect(grid.cell(2, 2)).to_have_text("Z")
    assert grid.send()[1]["from"] == "Z"
    grid.click("Svuota")
    assert grid.send() == []


def test_without_javascript_there_is_a_text_area_and_an_upload(browser, address):
    with browser.new_context(java_script_enabled=False, locale="it-IT") as context:
        grid = Grid(context.new_page())
        grid.page.goto(address)
        grid.choose(CSV.replace("40", "4o"))
        assert grid.send(scripted=False) is None
        expect(grid.page.locator(".table-errors")).to_contain_text("Riga 2")
        grid.page.fill("textarea", grid.page.input_value("textarea").replace("4o", "40"))
        assert grid.send(scripted=False) == ROWS
