import pytest
from playwright.sync_api import expect

from tests.browser.support import assert_accessible, calculate, download_report, ready
from tests.sewer.test_swmm import MODEL
from tests.support import pdf_text


@pytest.mark.long
def test_size_from_ground_levels_apply_and_get_the_report(page, undrawn):
    page.goto("/new/sewer/")
    page.get_by_role("link", name="un paese da dimensionare").click()
    calculate(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("29,44 l/s al recapito Depuratore")
    expect(page.get_by_text("ha scelto il diametro di ogni tratto a gravità")).to_be_visible()
    assert_accessible(page)

    page.get_by_role("button", name="Applica il dimensionamento").click()
    expect(page.get_by_role("button", name="Applica il dimensionamento")).to_have_count(0)
    report = pdf_text(download_report(page))
    assert "A8-Depuratore 80,60 250 235,4 3,76 46,10 45,70 43,978 43,675" in report
    assert "Profilo longitudinale da A1 a Depuratore" in report

    page.get_by_label("Profilo e sezione di un altro tratto").fill("D2-A7")
    page.get_by_role("button", name="Mostra il tratto").click()
    expect(page.get_by_role("img", name="Profilo longitudinale da D1 a A7")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("link", name="Torna alla rete").click()
    page.get_by_role("link", name="Modifica").click()
    expect(page.locator("#id_reaches_table").get_by_role("gridcell", name="188,2").first).to_be_visible()


def test_a_swmm_model_opens_in_the_grids_to_be_mended(page):
    page.goto("/new/sewer/")
    ready(page).get_by_text("Parti da un file").click()
    model = {"name": "rete.inp", "mimeType": "text/plain", "buffer": MODEL.replace("egg", "ARCH").encode("cp1252")}
    page.locator("[name=import_file]").set_input_files(model)
    calculate(page)
    expect(page.get_by_text("Vasche, lette come nodi semplici: Well.").first).to_be_visible()
    calculate(page)
    grid = page.locator("#id_reaches_table")
    expect(grid.get_by_text("Il tratto two non ha diametro").first).to_be_visible()
    grid.locator(".has-error").click()
    page.keyboard.type("400")
    page.keyboard.press("Enter")
    calculate(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("2,00 l/s")
