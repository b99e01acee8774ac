"""A catchment on the plan: drawn, reshaped, and kept with its reach through every edit of the network."""

import pytest
from playwright.sync_api import expect

from hydro_site.cases import store
from hydro_site.cases.calculation import calculate
from hydro_site.cases.registry import calculators
from tests.browser.test_plan_map import at, drag, saved


def test_a_catchment_is_drawn_reshaped_and_follows_its_reach(page):
    pipe = {"length_m": 100, "inner_diameter_mm": 600, "slope_permille": 5, "residents": 500}
    nodes = [{"id": name, "x": 100 * place, "y": 0} for place, name in enumerate("ABCD")]
    reaches = [{"id": start + end, "from": start, "to": end, **pipe} for start, end in ("AB", "BC", "CD")]
    data = {"rain_a_mm": 40, "rain_n": 0.4, "nodes": nodes, "reaches": reaches}
    page.goto(f"/cases/{store.create(calculate(calculators()['sewer'], data)).token}/plan/")
    page.wait_for_selector("#workspace:not([aria-busy])")

    def catchment():
        return saved(page, "catchments")["B1"]

    def enter(name, text):
        page.locator(f"#inspector-body [name={name}]").fill(text)
        page.keyboard.press("Enter")

    page.locator("[data-tool=catchment]").click()
    for corner in [(90, -40), (190, -40), (190, 40), (90, 40), (90, -40)]:
        page.mouse.click(*at(page, *corner))
    assert catchment()["reach"] == "BC"
    expect(page.locator("#findings")).to_contain_text("B1")
    enter("runoff_coefficient", "0,7")
    drag(page, (190, 40), (190, 60))
    assert catchment()["runoff_coefficient"] == 0.7
    shown = float(page.locator("#inspector-body dd").first.inner_text().split()[0].replace(",", "."))
    assert shown == pytest.approx(0.9, rel=0.02)
    found = calculate(calculators()["sewer"], data | {"catchments": [catchment()]})
    assert found.result["reaches"][1]["area_ha"] == pytest.approx(shown, abs=1e-4)

    page.mouse.click(*at(page, 130, 0))
    enter("id", "middle")
    assert catchment()["reach"] == "middle"
    page.locator("[data-action=remove]").click()
    assert "reach" not in catchment()
    expect(page.locator("#findings")).to_contain_text("B1")
    page.locator("[data-action=undo]").click()
    assert catchment()["reach"] == "middle"
    page.mouse.click(*at(page, 100, 0))
    drag(page, (100, 0), (200, 0))
    assert catchment()["reach"] == "CD"
    page.mouse.click(*at(page, 150, 25))
    page.locator("[data-action=remove]").click()
    expect(page.locator("#drawer-tabs button").last.locator(".count")).to_have_text("0")
