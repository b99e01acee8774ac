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
from tests.register.rounds.support import hand, new_wells
from tests.register.support import new_office, new_user, plain_report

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


def test_wells_of_a_list_fitted_offline_are_submitted_once(open_page, signal, monkeypatch, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(submitting, "report_pdf", plain_report)
    office, installer = new_office(), new_user("installatore")
    hand(new_wells(office, "Zanussi Prova", "", "Non affidato")[:2], new_user("funzionaria", office), installer)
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

    Session.objects.all().delete()
    steps.regain_signal(page, signal)
    expect(steps.listed(page, "held")).to_have_count(2)
    expect(page.locator("#unreachable")).to_be_hidden()
    assert not Case.objects.exists()

    steps.sign_in(page, signal, installer)
    signal.replies_to_drop = 1
    page.get_by_role("button", name="Invia ora").tap()
    expect(page.locator("#send-status")).to_contain_text("Invio non riuscito")
    steps.regain_signal(page, signal)
    expect(steps.listed(page, "submitted")).to_have_count(2)
    expect(steps.listed(page, "submitted").last).to_contain_text(Revision.objects.earliest("pk").submission.protocol)
    visits = Visit.objects.order_by("pk").values_list("well__code", "work_done", "reducer_in", "flow_after_ls")
    assert list(visits) == [(code, "reducer", 0.75, 0.55) for code in ("P-1", "P-2")] and Revision.objects.count() == 2
    assert Case.objects.first().input["work_date"] >= str(timezone.localdate() - timedelta(days=1))

    page.evaluate(OF_THE_LAST_RELEASE)
    page.reload()
    expect(steps.listed(page, "saved")).to_have_count(2)
    assert Case.objects.filter(submission=None).count() == 1

    page.goto("/lists/")
    expect(steps.listed(page, "submitted")).to_have_count(2)
    with page.expect_navigation():
        ready(page).locator("form[data-sign-out]").evaluate("form => setTimeout(() => form.requestSubmit())")
    assert page.evaluate(KEPT) == "[]"
