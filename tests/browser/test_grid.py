"""The grid, on a page of its own: typing, pasting, undo, errors, uploads and long tables."""

import json

import pytest
from django.http import HttpResponse
from django.template import engines
from django.urls import include, path
from playwright.sync_api import expect

from hydro_site.intake.tables import limits, show_table
from tests.browser.support import PHONE, assert_accessible, ready
from tests.intake.tables.samples import CSV, ROWS, NetworkForm, rows_of

PAGE = """{% extends "base.html" %}{% block head %}{{ form.media }}{% endblock %}{% block content %}<h1>Grid</h1>
<form method="post" enctype="multipart/form-data">{% csrf_token %}<a href="#field-reaches">Errors</a>
<div class="field" id="field-reaches">{{ form.reaches.as_field_group }}</div><button id="send">Send</button></form>
<output hidden>{{ stored }}</output>{% endblock %}"""


def grid_page(request):
    form = NetworkForm(request.POST, request.FILES) if request.POST else NetworkForm()
    if request.POST.get("action") == "table":
        return show_table(form)
    stored = json.dumps(form.cleaned_data["reaches"].rows()) if form.is_valid() else "null"
    return HttpResponse(engines["django"].from_string(PAGE).render({"form": form, "stored": stored}, request))


grid_page.login_required = False
urlpatterns = [path("grid/", grid_page), path("", include("hydro_site.urls"))]


class Grid:
    def __init__(self, page):
        self.page = page
        self.status = page.locator(".table-status")
        self.focused = page.locator(".tabulator input:focus")

    def cell(self, row, column):
        return self.page.locator(f'[data-row="{row - 1}"] [data-column="{column - 1}"]')

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)

    def type(self, text):
        self.press(*({"\t": "Tab", "\n": "Enter"}.get(key, key) for key in text))

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.press("Control+v")

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, text):
        self.page.set_input_files("[type=file]", {"name": "t.csv", "mimeType": "text/csv", "buffer": text.encode()})

    def upload(self, text):
        old = self.page.query_selector("[data-table]")
        self.choose(text)
        old.wait_for_element_state("hidden")
        ready(self.page)

    def send(self, scripted=True):
        with self.page.expect_navigation():
            self.page.click("#send")
        if scripted:
            ready(self.page)
        return json.loads(self.page.locator("output").text_content())

    @property
    def lines(self):
        return [line.rstrip(";") for line in self.page.input_value("textarea").splitlines()[1:]]


@pytest.fixture
def address(live_server, settings):
    settings.ROOT_URLCONF = type("Urls", (), {"urlpatterns": urlpatterns})
    return f"{live_server.url}/grid/"


@pytest.fixture
def grid(page, address):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(address)
    return Grid(ready(page))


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


def test_a_long_table_is_paged_and_kept(grid):
    count = limits.GRID_ROWS + 1
    text = "id,from,to,length_m\n" + "".join(f"R{row},A,B,{row}\n" for row in range(1, count + 1))
    grid.upload(text.replace(",4321\n", ",x\n"))
    assert grid.send() is None
    grid.page.locator(".table-errors button").click()
    expect(grid.focused).to_have_value("x")
    grid.click("Righe successive")
    expect(grid.cell(count, 1)).to_have_text(f"R{count}")
    grid.upload(text)
    assert len(grid.send()) == len(grid.send()) == count


def test_without_javascript_there_is_a_text_area_and_an_upload(browser, address):
    with browser.new_context(java_script_enabled=False, locale="it-IT") as context:
        grid = Grid(context.new_page())
        grid.page.goto(address)
        grid.choose(CSV.replace("40", "4o"))
        assert grid.send(scripted=False) is None
        expect(grid.page.locator(".table-errors")).to_contain_text("Riga 2")
        grid.page.fill("textarea", grid.page.input_value("textarea").replace("4o", "40"))
        assert grid.send(scripted=False) == ROWS
