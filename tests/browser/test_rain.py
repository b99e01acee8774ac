from playwright.sync_api import expect

from tests.browser.support import assert_accessible, calculate, download_report, ready
from tests.support import pdf_text


def test_from_a_developments_areas_to_its_storm_sewer_its_basin_and_the_report(page, undrawn):
    page.goto("/new/sewer/")
    page.get_by_role("link", name="la fognatura bianca di una lottizzazione").click()
    calculate(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("2,71 ha")
    expect(page.locator(".answer.pass")).to_be_visible()
    expect(page.get_by_text("ha scelto il diametro di ogni tratto a gravità")).to_be_visible()
    assert_accessible(page)
    network = page.url

    page.locator("#basins + .card button").click()
    expect(ready(page).locator("[name=area_ha]")).to_have_value("2,71")
    page.locator("[name=outflow_ls]").fill("30")
    calculate(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("m³")

    page.goto(network)
    expect(page.locator("#basins + .card a")).to_contain_text("Vasca")
    report = pdf_text(download_report(page))
    assert "Rete di fognatura bianca" in report and "Metodo della corrivazione" in report
