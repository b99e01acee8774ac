"""An engineer's journeys through the gas calculator."""

import pytest
from playwright.sync_api import expect

from tests.browser.support import assert_accessible, calculate, download_report, ready
from tests.gasnet.services.cases import SCHUTTERWALD, read_csv
from tests.gasnet.support import VERONA_NODES, VERONA_PIPES
from tests.support import pdf_text


def cell(page, table, row, column):
    return page.locator(f'#field-{table} [data-row="{row - 1}"] [data-column="{column - 1}"]')


def paste(page, table, text):
    cell(ready(page), table, 1, 1).click()
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    page.keyboard.press("Control+v")


def find(page, name):
    page.get_by_label("Trova per identificativo").fill(name)
    page.get_by_role("button", name="Trova", exact=True).click()
    return page.locator(".network-details")


def test_paste_mend_a_cell_and_get_the_report(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto("/new/gas/")
    paste(page, "nodes", VERONA_NODES)
    paste(page, "pipes", VERONA_PIPES.replace("3\t3\t4\t", "3\t3\t44\t"))
    page.get_by_label("Materiale predefinito").select_option("pe_sdr11")
    page.get_by_label("Coefficiente di contemporaneità").fill("1")
    calculate(page)

    expect(page.get_by_role("alert")).to_contain_text("«44»")
    marked = page.locator("#field-pipes .has-error")
    expect(marked).to_have_text("44")
    assert_accessible(page)
    marked.click()
    page.keyboard.press("4")
    page.keyboard.press("Enter")
    calculate(page)

    expect(page.get_by_role("heading", level=1)).to_contain_text("resta da chiarire: gas in uscita")
    assert_accessible(page)
    text = pdf_text(download_report(page))
    assert "3 3 4 PE De 225 SDR 11 184,0" in text
    assert "Una pressione fissata pari a 0" in text


@pytest.mark.long
def test_size_verona_apply_and_get_the_report(page, undrawn):
    page.goto("/new/gas/?example=verona")
    ready(page).get_by_text("Dimensionamento, fuori servizio e capacità residua").click()
    page.get_by_label("Dimensiona i rami con").select_option("pe_sdr11")
    page.get_by_label("Dimensiona anche i rami che hanno già un diametro").check()
    calculate(page)

    expect(page.get_by_text("Il risparmio è di")).to_be_visible()
    sizes = page.get_by_role("table", name="Diametri scelti").get_by_role("cell", name="PE De").all_inner_texts()
    assert len(sizes) == 7
    assert set(sizes) != {"PE De 225 SDR 11"}
    page.get_by_role("button", name="Applica questi diametri").click()

    expect(page.get_by_role("heading", level=1)).to_contain_text("La rete è verificata")
    expect(page.get_by_role("table", name="Diametri scelti")).to_have_count(0)
    text = pdf_text(download_report(page))
    assert all(f"{n} {n} {n + 1} {size}" in text for n, size in enumerate(sizes, 1))


def test_a_network_that_cannot_deliver_shows_the_place_and_is_sized_in_one_click(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto("/new/gas/")
    paste(page, "nodes", "Nodo\tPressione (mbar)\tUtenze\nA\t23\t\nB\t\t5\nC\t\t40")
    paste(page, "pipes", "Ramo\tDa\tA\tL (m)\tCondotto\n1\tA\tB\t80\tPE 160\n2\tB\tC\t400\tPE 32")
    calculate(page)

    expect(page.get_by_role("alert")).to_contain_text("ramo «2»")
    expect(find(page, "2")).to_contain_text("Da correggere")
    assert_accessible(page)
    page.get_by_role("button", name="Proponi i diametri").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("è verificata")
    expect(page.get_by_role("table", name="Diametri scelti")).to_contain_text("PE De 125 SDR 11")


def test_explore_the_district_on_a_phone(phone):
    phone.goto("/new/gas/?example=district")
    calculate(phone)
    expect(find(phone, "grf2")).to_contain_text("Gruppo GRF2")
    expect(find(phone, "13")).to_contain_text("Punto più sfavorito")
    # A search centres what it finds, so a tap there picks it again.
    phone.locator("canvas").press("Escape")
    expect(phone.locator(".network-details")).to_contain_text("Seleziona")
    phone.locator("canvas").tap()
    expect(phone.locator(".network-details")).to_contain_text("Nodo 13")
    phone.get_by_label("Colora per").select_option("Verifiche")
    expect(phone.get_by_role("list", name="Legenda")).to_contain_text("Verificato")
    assert_accessible(phone)


@pytest.mark.skipif(not SCHUTTERWALD.exists(), reason="needs the shared networks")
def test_upload_and_explore_a_town(page):
    page.goto("/new/gas/")
    for table in ("nodes", "pipes"):
        ready(page).set_input_files(f"#id_{table}_file", SCHUTTERWALD / f"{table}.csv")
        expect(cell(page, table, 2, 1)).to_have_text(f"{table[0].upper()}1")
    ready(page).get_by_text("Caratteristiche del gas").click()
    gas = {"Massa molare": "16,399876", "Viscosità": "0,01069725", "compressibilità": "0,995605", "Temperatura": "10"}
    for label, value in gas.items():
        page.get_by_label(label).fill(value)
    calculate(page)

    lowest = min(read_csv(SCHUTTERWALD / "expected.csv"), key=lambda row: row["pressure_mbar"])
    details = find(page, lowest["id"])
    shown = details.locator("dd").first.inner_text()
    assert float(shown.replace(",", ".")) == pytest.approx(lowest["pressure_mbar"], abs=0.025)
    nodes = page.get_by_role("table", name="Risultati nei nodi")
    nodes.get_by_role("link", name="Pressione").click()
    expect(nodes.locator("tbody tr").first).to_contain_text(shown)


@pytest.mark.long
def test_map_an_unguessable_header_and_get_a_report_with_no_warning(page):
    def choose(table, text):
        file = {"name": f"{table}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        ready(page).set_input_files(f"#id_{table}_file", file)

    nodes = "Nodo;Pressione (mbar);K7;Note\nA;22;;cabina\nB;;12;\nC;;6;"
    page.goto("/new/gas/")
    choose("nodes", nodes)
    panel = page.locator("#field-nodes [data-part=reading]")
    expect(panel).to_contain_text("1 da chiarire")
    expect(panel.locator(".is-doubt")).to_contain_text("12 · 6")
    assert_accessible(page)
    panel.get_by_label("K7").select_option("users")
    expect(panel).not_to_contain_text("da chiarire")
    choose("pipes", "Da;A;Lungh.;Diametro\nA;B;90;160\nB;C;70;110")
    page.locator("#field-pipes").get_by_role("button", name="Conferma").click()
    expect(page.locator("#field-pipes [data-part=reading]")).not_to_contain_text("da chiarire")
    calculate(page)

    expect(page.get_by_role("heading", level=1)).to_contain_text("La rete è verificata")
    text = " ".join(pdf_text(download_report(page)).split())
    assert [words for words in ("Serve 18 utenze", "PE De 160 SDR 11", "calcolo: «Note»") if words not in text] == []
    assert "Attenzione" not in text

    page.goto("/new/gas/")
    choose("nodes", nodes.replace("12", "15"))
    expect(page.locator("#field-nodes")).to_contain_text("come hai scelto per l'ultimo file")
    expect(page.locator("#field-nodes .is-doubt")).to_have_count(0)
