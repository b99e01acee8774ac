import re
from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone
from playwright.sync_api import expect

from hydro_site.cases.models import Case
from hydro_site.register import submitting
from hydro_site.register.inventory.models import Visit
from hydro_site.register.models import Revision
from tests.browser import installer_steps as steps
from tests.browser.relay import signal_to
from tests.browser.support import assert_accessible, ready
from tests.register.support import new_office, new_user, plain_report

LIST = """Codice pozzo;Proprietario;Comune;Indirizzo;Lat;Lon
P-1;Zanussi Prova;S. Vito al Tagl.;Via Roma 1;45,915;12,857
P-2;;San Vito al Tagliamento;Via Roma 2;45,917;12,860
P-3;Non affidato;Codroipo;Via Roma 3;45,961;12,977
"""
CACHED = """async () => {
    const cache = await caches.open((await caches.keys())[0]);
    return (await Promise.all((await cache.matchAll()).map((kept) => kept.text()))).join();
}"""
# One that waits and one that was uploaded, as the last release wrote them, in the database of its version.
OF_THE_LAST_RELEASE = """async () => {
    const ended = (request) => new Promise((resolve, reject) => {
        request.onsuccess = () => resolve(request.result);
        request.onerror = () => reject(request.error);
    });
    const outbox = (await ended(indexedDB.open("portata", 1))).transaction("outbox", "readwrite").objectStore("outbox");
    const old = { version: 1, savedAt: Date.now(), address: "/outbox/well/", form: "/new/well/", answer: "½″" };
    const entries = Object.entries({ outlet_diameter_in: "1", current_flow_ls: "1", target_flow_ls: "0,25" });
    outbox.put({ ...old, key: crypto.randomUUID(), state: "waiting", entries });
    const sent = { state: "sent", entries: [], url: "/cases/a/", report_url: "/cases/a/report.pdf" };
    await ended(outbox.put({ ...old, key: crypto.randomUUID(), ...sent }));
}"""
KEPT = "import('/static/offline/device.js').then(({ details }) => details.all()).then(JSON.stringify)"


@pytest.fixture
def signal(live_server):
    with signal_to(live_server.url) as relay:
        yield relay


def go(desk, name):
    desk.get_by_role("link", name=name, exact=True).first.click()
    desk.wait_for_load_state()


def import_and_hand_two_wells(desk, installer):
    desk.goto("/desk/wells/")
    go(desk, "Importa")
    desk.locator("#list_files").set_input_files({"name": "pozzi.csv", "mimeType": "text/csv", "buffer": LIST.encode()})
    desk.get_by_role("button", name="Mostra l'anteprima").click()
    desk.get_by_role("button", name="Importa 3 pozzi").click()
    expect(desk.locator(".figures div", has_text="Pozzi aggiunti").locator("dd")).to_have_text("3")
    desk.goto("/desk/wells/")
    go(desk, "Affida a un installatore")
    desk.get_by_label("E-mail dell'installatore").fill(installer.email)
    desk.get_by_label("Nome dell'elenco").fill("San Vito")
    desk.get_by_label("P-3").uncheck()
    with desk.expect_navigation():
        desk.get_by_role("button", name="Affida l'elenco").click()


def expect_fitted(desk, count, saved):
    """On the map, and in the progress with the water that is measured as saved."""
    desk.goto("/desk/wells/")
    go(desk, "Mappa")
    drawn = desk.locator(".wells-seen li")
    expect(drawn).to_have_count(3)
    expect(drawn.filter(has_text="Regolato")).to_have_count(count)
    expect(desk.locator(".wells-legend li", has_text="Regolato").locator("b")).to_have_text(str(count))
    go(desk, "Avanzamento")
    figures = [f"^{count}su 3 ", f"^{saved}pozzi: {count}", "^0pozzi: 0"]
    expect(desk.locator(".figures dd")).to_have_text([re.compile(figure) for figure in figures])
    expect(desk.get_by_role("row", name=f"San Vito al Tagliamento {count} 0 2 ")).to_be_visible()


def accept_together(desk):
    desk.goto("/desk/")
    desk.get_by_role("button", name="Accogli tutta la pagina").click()
    with desk.expect_navigation():
        desk.get_by_role("button", name="Sì, accogli queste 2").click()


def test_a_list_is_imported_fitted_offline_and_accepted(open_page, signal, monkeypatch, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(submitting, "report_pdf", plain_report)
    installer, desk = new_user("installatore"), open_page()
    steps.sign_in(desk, signal, new_user("funzionaria", new_office()))
    import_and_hand_two_wells(desk, installer)

    page = steps.phone_of(open_page, signal, installer)
    expect(steps.listed(page, "new")).to_have_count(2)
    assert "Zanussi Prova" not in page.evaluate(CACHED) and "Zanussi Prova" in page.evaluate(KEPT)

    signal.is_up = False
    steps.fit_and_submit_offline(page, "P-1")
    page.get_by_role("link", name="Pozzo successivo").tap()
    expect(steps.listed(page, "marked")).to_contain_text("P-1")
    assert_accessible(page)
    page.get_by_role("link", name="P-2").tap()
    steps.fit(ready(page))
    steps.press_submit(page)
    expect(page.locator("#error-list")).to_contain_text("Manca il proprietario")
    page.locator("[name=owner]").fill("Bianchi")
    steps.press_submit(page)
    expect(steps.listed(page, "marked")).to_have_count(2)
    expect(page.locator("#unreachable")).to_be_visible()

    Session.objects.get(
        pk=next(each["value"] for each in page.context.cookies() if each["name"] == "sessionid")
    ).delete()
    steps.regain_signal(page, signal)
    expect(steps.listed(page, "held")).to_have_count(2)
    expect(page.locator("#unreachable")).to_be_hidden()
    assert not Case.objects.exists()

    signal.replies_to_drop = 1
    steps.sign_in(page, signal, installer)
    page.get_by_role("button", name="Invia ora").tap()
    expect(page.locator("#send-status")).to_contain_text("Invio non riuscito")
    steps.regain_signal(page, signal)
    expect(steps.listed(page, "submitted")).to_have_count(2)
    # A round that is under way at the sign-in may send the second well first.
    for code, protocol in Visit.objects.values_list("well__code", "submission__protocol"):
        expect(steps.listed(page, "submitted").filter(has_text=f"{code} ·")).to_contain_text(protocol)
    visits = Visit.objects.order_by("well__code").values_list("well__code", "work_done", "reducer_in", "flow_after_ls")
    assert list(visits) == [(code, "reducer", 0.75, 0.55) for code in ("P-1", "P-2")] and Revision.objects.count() == 2
    assert Case.objects.first().input["work_date"] >= str(timezone.localdate() - timedelta(days=1))

    expect_fitted(desk, 0, "0")
    accept_together(desk)
    # Twice 0.45 l/s, for a year.
    expect_fitted(desk, 2, r"28\D?382")

    page.evaluate(OF_THE_LAST_RELEASE)
    page.reload()
    expect(steps.listed(page, "saved")).to_have_count(2)
    assert Case.objects.filter(submission=None).count() == 1

    page.goto("/lists/")
    expect(steps.listed(page, "submitted").filter(has_text="Accolta")).to_have_count(2)
    with page.expect_navigation():
        ready(page).locator("form[data-sign-out]").evaluate("form => setTimeout(() => form.requestSubmit())")
    assert page.evaluate(KEPT) == "[]"
