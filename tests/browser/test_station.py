import re

import pytest
from playwright.sync_api import expect

from tests.browser.support import assert_accessible, calculate, download
from tests.support import pdf_text


def calculate_and_save(page):
    calculate(page)
    expect(page.get_by_role("link", name="Scarica la relazione (PDF)")).to_be_visible()


def test_from_the_example_network_through_its_station_to_the_joint_report(page, undrawn):
    page.goto("/new/sewer/?example=tirrenia")
    calculate_and_save(page)
    page.get_by_role("combobox", name="Recapito").select_option("I.S.1")
    page.get_by_role("button", name="Dimensiona un impianto di sollevamento").click()
    page.get_by_role("link", name="Tirrenia").click()
    expect(page.get_by_label("Portata di punta in arrivo")).to_have_value("38,82")
    expect(page.get_by_label("Portata di punta in arrivo")).not_to_be_editable()
    assert_accessible(page)
    calculate_and_save(page)
    expect(page.get_by_role("heading", level=1)).to_contain_text("14,58")
    assert_accessible(page)

    joint = page.get_by_role("link", name="Relazione unica di rete e impianto (PDF)")
    text = pdf_text(download(page, joint))
    for words in ("44,64", "P43-P41", "punta di 38,82 l/s", "Colpo d'ariete", "51,97", "Verifica al galleggiamento"):
        assert words in text

    page.get_by_role("link", name="Apri la rete").click()
    page.get_by_role("link", name="Modifica").click()
    page.locator("[name=water_supply_l_day]").fill("250")
    calculate_and_save(page)
    page.get_by_role("link", name="L'impianto al recapito «I.S.1»").click()
    expect(page.locator(".figures")).to_contain_text("32,35")


@pytest.mark.long
def test_a_flat_network_gets_a_station_and_a_joint_report(page, undrawn):
    page.goto("/new/sewer/?example=plain")
    calculate_and_save(page)
    page.get_by_role("button", name="Apri come impianto di sollevamento").click()
    expect(page.locator("[name=main_length_m]")).not_to_be_editable()
    expect(page.locator("[name=static_head_m]")).not_to_have_value("")
    inflow = page.get_by_label("Portata di punta in arrivo").input_value()
    calculate_and_save(page)

    joint = page.get_by_role("link", name="Relazione unica di rete e impianto (PDF)")
    disagreement = page.locator(".notice", has_text="le pompe mandano")
    expect(disagreement).to_contain_text("i tratti a valle non sono verificati")
    expect(joint).to_have_count(0)
    pumps = re.search(r"mandano (\S+) l/s", disagreement.inner_text())[1]
    page.get_by_role("button", name="Verifica la rete con queste pompe").click()
    expect(page.get_by_text("La rete è stata verificata di nuovo")).to_be_visible()
    expect(disagreement).to_have_count(0)
    assert_accessible(page)

    text = pdf_text(download(page, joint))
    for words in (f"punta di {inflow}", f"portata delle pompe, {pumps} l/s", "Livelli idrici", "Colpo d'ariete"):
        assert words in text
