"""An energy consultant's journeys, from an empty form to the PDF."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.support import assert_accessible, calculate, download, download_report, ready
from tests.support import pdf_text


def fill(page, **values):
    for name, value in values.items():
        control = page.locator(f"#id_{name}")
        if name in ("pump_type", "poles", "new_motor_class"):
            control.select_option(value)
        else:
            control.fill(value)


def test_from_the_nameplate_on_a_phone(phone):
    phone.goto("/new/pump/")
    expect(phone.get_by_role("heading", name="Analisi del fabbisogno")).to_be_hidden()
    fill(phone, pump_type="ESOB", units="2", flow_m3h="400", head_m="15", motor_power_kw="22,5", poles="4")
    fill(phone, motor_year="2002", hours_per_day="18", new_pump_efficiency_pct="0,881", new_motor_efficiency_pct="98,9")
    calculate(phone)
    expect(phone.locator("#error-list")).to_contain_text("Intendevi 88,1 %?")
    assert_accessible(phone)

    fill(phone, new_pump_efficiency_pct="88,1")
    calculate(phone)
    expect(phone.locator("h1")).to_contain_text("720,8 MWh in 25 anni: 360,4 MWh")
    assert_accessible(phone)
    text = pdf_text(download_report(phone))
    assert "720,8 MWh" in text
    assert "versione 1.0 (11.2024)" in text
    assert "PU-01a e non la sostituisce" in text


@pytest.mark.long
def test_a_needs_analysis_by_flow_and_then_by_pressure(phone, undrawn):
    phone.goto("/new/pump/")
    fill(phone, pump_type="ESCC", poles="6")
    expect(phone.locator("#id_old_pump_efficiency_pct")).to_be_visible()
    fill(phone, poles="2", flow_m3h="180", pressure_kpa="420", motor_power_kw="30", motor_year="2005")
    for choice in ("Con analisi del fabbisogno", "Correzione della portata", "Variatore di velocità"):
        phone.get_by_role("radio", name=choice).check()
    expect(phone.locator("#id_limiter_loss_kpa")).to_be_hidden()
    fill(phone, hours_per_year="5000", measured_power_kw="29,5", required_flow_m3h="130", static_pressure_kpa="120")
    fill(phone, new_pump_efficiency_pct="78", new_motor_efficiency_pct="92")
    calculate(phone)
    expect(phone.locator("h1")).to_contain_text("1375,9 MWh")
    phone.get_by_role("link", name="Mostra ogni formula").click(no_wait_after=True)
    expect(phone.get_by_role("heading", name="Funzionamento con variatore")).to_be_visible(timeout=90_000)
    assert_accessible(phone)
    text = pdf_text(download_report(phone))
    assert "1375,9 MWh" in text
    assert "Confronto delle soluzioni" in text

    phone.get_by_role("link", name="Modifica").click()
    for choice in ("Correzione della pressione", "Pompa ridimensionata"):
        phone.get_by_role("radio", name=choice).check()
    expect(phone.locator("#id_required_flow_m3h")).to_be_hidden()
    fill(phone, limiter_loss_kpa="110", new_pump_efficiency_pct="82")
    calculate(phone)
    expect(phone.locator(".answer.warn h1")).to_contain_text("839,4 MWh")
    expect(phone.locator("h1")).to_contain_text("Da controllare: classe del nuovo motore.")
    text = pdf_text(download_report(phone))
    assert "839,4 MWh" in text
    assert "Pompa esistente senza limitatore" in text


def test_a_site_from_a_file_to_its_workbook_and_report(page, undrawn):
    sheet = (
        "Sigla;Tipo;Stadi;Poli;Potenza (kW);Anno;Portata (m³/h);Prevalenza (m);Pressione (kPa);Ore annue;"
        "Rendimento nuova pompa;Rendimento nuovo motore;Quantità\n"
        "A;ESOB;1;4;22,5;2002;400;15;;6570;88,1;98,9;2\n"
        "B;MS-V;4;2;11;1995;32;;700;4000;76;92,6;1\n"
    )
    page.goto("/new/pump-site/")
    ready(page)
    page.set_input_files("#id_pumps_file", {"name": "pompe.csv", "mimeType": "text/csv", "buffer": sheet.encode()})
    # The button moves until the grid has taken in the file.
    expect(page.locator("#id_pumps_status")).to_contain_text("Righe lette dal file: 2")
    calculate(page)
    expect(page.locator("h1")).to_contain_text("798,8 MWh, con 3 sistemi")
    assert_accessible(page)

    book = openpyxl.load_workbook(io.BytesIO(download(page, page.get_by_role("link", name="Esporta le righe"))))
    assert [round(row[1], 1) for sheet in book for row in sheet.values if row[0] == "Totale"] == [798.8]
    assert "Totale 3 798,8" in pdf_text(download_report(page))

    page.get_by_label("Formule e diagrammi di una riga").select_option("B")
    page.get_by_role("button", name="Aprila come caso a sé").click()
    expect(page.locator("#id_pressure_kpa")).to_have_value("700")
