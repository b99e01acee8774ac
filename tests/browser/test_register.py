import re

from playwright.sync_api import expect

from hydro_site.register.models import Submission
from tests.browser.support import assert_accessible, download
from tests.register.support import PASSWORD, command, delivered, new_office, new_user
from tests.support import pdf_text


def press(page, name):
    page.get_by_role("button", name=name, exact=True).last.click()


def follow(page, name):
    page.get_by_role("main").get_by_role("link", name=name).first.click()


def upload(field, name, content):
    field.set_input_files({"name": name, "mimeType": "application/pdf", "buffer": content})


def expect_state(page, words):
    expect(page.locator(".record-head .status")).to_contain_text(words)


def sign_up_and_submit_a_well(phone):
    phone.goto("/")
    follow(phone, "Riduttore per pozzo artesiano")
    phone.get_by_label("Diametro della bocca").fill("1 1/4")
    phone.get_by_label("Volume del recipiente").fill("12")
    phone.get_by_label("Valore 1").fill("7,5")
    phone.locator("[name='fixtures.shower']").fill("2")
    press(phone, "Calcola")
    follow(phone, "Presenta a un ufficio")
    follow(phone, "Crea un account")
    phone.get_by_label("Nome e cognome").fill("Installatore Prova")
    phone.get_by_label("Indirizzo e-mail").fill("installatore@example.org")
    phone.get_by_label("Password").fill(PASSWORD)
    assert_accessible(phone)
    press(phone, "Crea l'account")
    phone.get_by_label("Proprietario").fill("Ditta Prova")
    phone.get_by_label("Comune").fill("Codroipo")
    phone.get_by_label("Indirizzo", exact=True).fill("Via Roma 1")
    upload(phone.get_by_label("Allegati"), "pianta.pdf", b"%PDF plan")
    assert_accessible(phone)
    phone.get_by_role("button", name="Presenta", exact=True).dblclick()
    expect_state(phone, "Presentata")


def take_on(desk, protocol):
    desk.goto("/desk/")
    follow(desk, protocol)
    press(desk, "Prendi in carico")
    expect_state(desk, "In istruttoria")


def test_a_well_is_submitted_returned_corrected_accepted_and_verified(phone, open_page, undrawn):
    officer, desk = new_user("funzionaria", new_office()), open_page()
    sign_up_and_submit_a_well(phone)
    protocol = Submission.objects.get().protocol
    first_report = download(phone, phone.get_by_role("link", name="Relazione protocollata"))

    desk.goto("/desk/")
    desk.get_by_label("Indirizzo e-mail").fill(officer.email)
    desk.get_by_label("Password").fill(PASSWORD)
    press(desk, "Accedi")
    expect(desk.get_by_role("row", name=protocol)).to_contain_text("arrivata oggi")
    assert_accessible(desk)
    take_on(desk, protocol)
    desk.get_by_text("Richiedi integrazioni").click()
    press(desk, "Sì, invia la richiesta")
    expect(desk.get_by_role("alert")).to_contain_text("Scrivi il motivo")
    assert_accessible(desk)
    desk.get_by_label("Nota per il richiedente").fill("Il secchio è da 15 litri.")
    press(desk, "Sì, invia la richiesta")
    expect_state(desk, "Restituita")

    phone.reload()
    expect(phone.locator(".notice.warning")).to_contain_text("Il secchio è da 15 litri.")
    press(phone, "Correggi il calcolo")
    phone.get_by_label("Volume del recipiente").fill("15")
    press(phone, "Calcola")
    follow(phone, "Invia la correzione")
    press(phone, "Invia la correzione")
    expect_state(phone, "Presentata")
    assert_accessible(phone)

    desk.goto("/desk/?show=mine")
    follow(desk, protocol)
    expect(desk.get_by_role("row", name="Volume del recipiente").get_by_role("cell")).to_have_text(["12", "15"])
    assert download(desk, desk.get_by_role("link", name="pianta.pdf")) == b"%PDF plan"
    expect(desk.get_by_role("button", name="Sì, accogli")).to_be_hidden()
    desk.get_by_text("Accogli", exact=True).click()
    press(desk, "Sì, accogli")
    expect_state(desk, "Accolta")
    assert [message.subject.split(": ")[1] for message in delivered()] == [
        *("presentata", "in istruttoria", "restituita"),
        *("presentata", "accolta"),
    ]

    receipt = pdf_text(download(phone, phone.get_by_role("link", name="Ricevuta (PDF)")))
    address, visitor = re.search(r"http://\S+/verify/\S+/", receipt)[0], open_page()
    assert address in pdf_text(first_report)
    visitor.goto(address)
    page = visitor.get_by_role("main")
    for shown in (protocol, "Accolta", re.search(r"[0-9a-f]{64}", receipt)[0]):
        expect(page).to_contain_text(shown)
    expect(page).not_to_contain_text("Installatore")
    for content, verdict in ((first_report, "revisione 1, inalterata"), (first_report + b" ", "Non è una relazione")):
        upload(visitor.get_by_label("Il PDF che hai ricevuto"), "copia.pdf", content)
        expect(page.locator("[data-report]:visible")).to_contain_text(verdict)
    assert_accessible(visitor)
    assert command("verify")[0]
