import pytest
from django.contrib.auth import get_user_model
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from hydro_site.cases.models import Case
from hydro_site.offline import release
from tests.browser.relay import signal_to
from tests.browser.support import PHONE, assert_accessible, download, launch_options, ready, wait_until_installed
from tests.support import pdf_text, picture


@pytest.fixture
def signal(live_server):
    with signal_to(live_server.url) as relay:
        yield relay


@pytest.fixture
def start_browser(playwright, signal, tmp_path):
    """Closes the browser if it is open, and starts it again on the same profile."""
    running, faults = [], []

    def start():
        if running:
            running.pop().close()
        options = {"base_url": signal.url, "viewport": PHONE, "has_touch": True, **launch_options()}
        running.append(playwright.chromium.launch_persistent_context(tmp_path, **options))
        page = running[0].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        return page

    yield start
    running.pop().close()
    assert faults == []


@pytest.fixture
def installed(start_browser):
    page = start_browser()
    page.goto("/new/well/")
    wait_until_installed(page)
    return ready(page)


def type_well(page, target, **texts):
    ready(page).get_by_role("button", name="1″", exact=True).tap()
    page.get_by_text("Sito, posizione e foto").evaluate("summary => summary.parentElement.open = true")
    for name, text in {"current_flow_ls": "1", "target_flow_ls": target, **texts}.items():
        page.locator(f"[name={name}]").fill(text)


def keep(page):
    page.get_by_role("button", name="Calcola").tap()
    page.wait_for_url("**/waiting/")


def cards(page, state):
    return page.locator(f"#on-device > [data-state={state}]")


def test_two_wells_recorded_offline_arrive_once_though_a_reply_is_lost(installed, start_browser, signal):
    page = installed
    signal.is_up = False
    page.reload()
    ready(page).get_by_text("Intestazione della relazione").tap()
    type_well(page, "0,6", owner="Primo", municipality="Zoppola", author="Idraulica", latitude="45,9", longitude="12,7")
    photo = {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    page.locator("#field-photos [capture]").set_input_files(photo)
    expect(page.locator("#field-photos img")).to_be_visible()
    expect(page.locator(".preview b")).to_have_text("Montare un riduttore da ¾″.")
    keep(page)
    page.get_by_role("link", name="Pozzo successivo").tap()
    type_well(page, "0,25", owner="Secondo")
    keep(page)
    expect(cards(page, "waiting")).to_have_count(2)
    assert_accessible(page)

    page = start_browser()
    page.goto("/")
    expect(cards(page, "waiting")).to_have_count(2)
    signal.replies_to_drop, signal.is_up = 1, True
    page.get_by_role("button", name="Invia ora").tap()
    expect(page.locator("#send-status")).to_contain_text("Invio non riuscito")
    assert Case.objects.count() == 1
    expect(cards(page, "waiting")).to_have_count(2)

    Session.objects.all().delete()
    signal.is_up = True
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(cards(page, "sent")).to_have_count(2)
    first, second = Case.objects.order_by("pk")
    assert [case.result["commercial_size_in"] for case in (first, second)] == [0.75, 0.5]
    assert (len(first.input["photos"]), first.input["latitude"]) == (1, 45.9)
    assert [second.input.get(name) for name in ("municipality", "author", "photos")] == ["Zoppola", "Idraulica", None]
    for owner, size in [("Primo", "¾″"), ("Secondo", "½″")]:
        link = cards(page, "sent").filter(has_text=owner).get_by_role("link", name="Scarica la relazione")
        text = pdf_text(download(page, link))
        assert owner in text and f"Montare un riduttore da {size}" in text
    page.goto("/")
    expect(page.locator(".listing li")).to_have_count(2)


@pytest.fixture
def two_waiting(installed, signal):
    """The list of waiting cases. The first round of sending is over, and the timer starts no other."""
    page = installed
    signal.is_up = False
    page.add_init_script("window.setInterval = () => {}")
    for owner in ("Primo", "Secondo"):
        page.goto("/new/well/")
        type_well(page, "0,6", owner=owner)
        keep(page)
    ready(page).evaluate("navigator.locks.request('portata-outbox', () => {})")
    signal.is_up = True
    return page


def owners():
    return [case.input["owner"] for case in Case.objects.order_by("pk")]


def fail_once(page, method):
    page.evaluate(
        """(method) => {
            const real = fetch;
            window.fetch = (url, options) => {
                if ((options.method ?? "GET") !== method) return real(url, options);
                window.fetch = real;
                return Promise.reject(new TypeError("Failed to fetch"));
            };
        }""",
        method,
    )


def test_a_signal_that_returns_during_a_round_keeps_the_cases_in_order(two_waiting):
    page = two_waiting
    fail_once(page, "GET")
    page.get_by_role("button", name="Invia ora").tap()
    expect(page.locator("#send-status")).to_contain_text("Invio non riuscito")
    page.get_by_role("button", name="Invia ora").tap()
    expect(cards(page, "sent")).to_have_count(2)
    assert owners() == ["Primo", "Secondo"]


def test_a_case_that_does_not_get_through_holds_up_no_other(two_waiting):
    page = two_waiting
    fail_once(page, "POST")
    page.get_by_role("button", name="Invia ora").tap()
    expect(page.locator("#send-status")).to_contain_text("Invio non riuscito")
    assert owners() == ["Secondo"]
    page.evaluate("dispatchEvent(new Event('online'))")
    expect(cards(page, "sent")).to_have_count(2)
    expect(page.locator("#send-status")).to_be_empty()


def test_send_now_waits_for_a_round_that_is_under_way(two_waiting):
    page = two_waiting
    page.evaluate("""new Promise((begun) =>
        navigator.locks.request("portata-outbox", () => new Promise((end) => begun(void (window.endRound = end)))))""")
    page.get_by_role("button", name="Invia ora").tap()
    page.evaluate("endRound()")
    expect(cards(page, "sent")).to_have_count(2)
    expect(page.locator("#send-status")).to_be_empty()


def test_a_refused_case_stays_with_its_reason_until_it_is_corrected(installed, signal):
    page = installed
    signal.is_up = False
    type_well(page, "0,6", latitude="95", longitude="12")
    keep(page)
    signal.is_up = True
    page.reload()
    expect(cards(page, "refused")).to_contain_text("Latitudine: Il valore deve essere al massimo 90")
    page.get_by_role("link", name="Modifica").tap()
    expect(page.locator("#field-latitude")).to_contain_text("al massimo 90")
    assert_accessible(ready(page))
    page.get_by_label("Latitudine").fill("45")
    page.get_by_role("button", name="Calcola").tap()
    expect(page.get_by_role("heading", level=1)).to_have_text("Montare un riduttore da ¾″.")
    assert Case.objects.get().input["latitude"] == 45
    page.goto("/new/well/")
    expect(ready(page).locator("[name=target_flow_ls]")).to_have_value("")


def test_a_new_release_replaces_the_cache_and_keeps_waiting_cases(installed, signal, monkeypatch):
    page = installed
    signal.is_up = False
    type_well(page, "0,6", latitude="95", longitude="12")
    keep(page)
    old = release.describe("it")
    monkeypatch.setattr(release, "describe", lambda language: old | {"cache": "portata-next"})
    signal.is_up = True
    page.goto("/cases/")
    page.evaluate("""async () => {
        await (await navigator.serviceWorker.ready).update();
        while ((await caches.keys()).join() !== "portata-next") await new Promise((resolve) => setTimeout(resolve, 50));
    }""")
    cached = page.evaluate("caches.open('portata-next').then(cache => cache.keys()).then(all => all.map(r => r.url))")
    assert {url.removeprefix(signal.url) for url in cached} == {*old["files"], *old["pages"].values()}
    signal.is_up = False
    page.goto("/waiting/")
    expect(page.locator("#on-device > li")).to_have_count(1)


def test_signing_out_warns_of_unsent_cases_and_then_clears_the_device(installed, signal, client):
    page = installed
    client.force_login(get_user_model().objects.create_user("installer@example.org"))
    page.context.add_cookies([{"name": "sessionid", "value": client.cookies["sessionid"].value, "url": signal.url}])
    type_well(page, "0,6", latitude="95", longitude="12")
    page.get_by_role("button", name="Calcola").tap()
    expect(page.locator("#error-list")).to_contain_text("Latitudine")
    page.goto("/waiting/")
    sign_out = "form => setTimeout(() => form.requestSubmit())"
    with page.expect_event("dialog") as asked:
        ready(page).locator("form[data-sign-out]").evaluate(sign_out)
    assert "non ancora inviati da questo dispositivo: 1" in asked.value.message
    asked.value.dismiss()
    page.reload()
    expect(cards(page, "refused")).to_have_count(1)
    page.once("dialog", lambda dialog: dialog.accept())
    with page.expect_navigation():
        ready(page).locator("form[data-sign-out]").evaluate(sign_out)
    page.goto("/waiting/")
    expect(ready(page).locator("#on-device > li, form[data-sign-out]")).to_have_count(0)


def test_a_draft_outlives_a_reload_and_a_dropped_connection_and_ends_when_saved(open_page, signal):
    page = open_page(base_url=signal.url, has_touch=True)
    page.goto("/new/well/")
    type_well(page, "0,6", owner="Comune")
    page.get_by_label("Ornamentale").check()
    photo = {"name": "a.jpg", "mimeType": "image/jpeg", "buffer": picture()}
    page.locator("#field-photos [capture]").set_input_files(photo)
    expect(page.locator("#field-photos img")).to_be_visible()
    signal.is_up = False
    with page.expect_event("requestfailed"):
        page.get_by_role("button", name="Calcola").click(no_wait_after=True)
    page.wait_for_url("chrome-error://**")
    signal.is_up = True
    page.goto("/new/well/")
    expect(page.locator(".notice.draft")).to_be_visible()
    expect(page.locator(".preview b")).to_contain_text("Chiudere")
    page.goto("/new/well/?example=house")
    expect(ready(page).get_by_label("Proprietario")).to_have_value("")
    page.goto("/new/well/")
    ready(page).get_by_role("button", name="Calcola").click()
    page.wait_for_url("**/cases/*/")
    stored = Case.objects.get().input
    assert (stored["owner"], stored["use"], len(stored["photos"])) == ("Comune", "ornamental", 1)
    ready(page).goto("/new/well/")
    expect(ready(page).get_by_label("Proprietario")).to_have_value("")


def test_the_form_says_when_https_is_missing(page):
    page.goto("/new/well/")
    expect(ready(page).locator("#needs-https")).to_be_hidden()
    page.add_init_script("Object.defineProperty(window, 'isSecureContext', { value: false })")
    page.reload()
    expect(page.locator("#needs-https")).to_be_visible()


# Keeps hold of the page's connections to IndexedDB. While `isBroken`, it opens none.
WATCH_CONNECTIONS = """
const open = indexedDB.open.bind(indexedDB);
window.connections = [];
indexedDB.open = (...given) => {
  if (sessionStorage.isBroken) throw new DOMException("Connection to Indexed Database server lost", "UnknownError");
  const request = open(...given);
  request.addEventListener("success", () => connections.push(request.result));
  return request;
};
"""
DROP = "connections.forEach((connection) => connection.close())"
BREAK = f"sessionStorage.isBroken = 'yes'; {DROP}"
MEND = "sessionStorage.removeItem('isBroken')"


@pytest.fixture
def watched(installed):
    installed.add_init_script(WATCH_CONNECTIONS)
    installed.reload()
    return ready(installed)


def test_a_well_is_kept_though_the_phone_dropped_its_connection_to_the_storage(watched, signal):
    signal.is_up = False
    type_well(watched, "0,6", owner="Primo")
    watched.evaluate(DROP)
    keep(watched)
    expect(cards(watched, "waiting")).to_have_count(1)
    watched.evaluate(DROP)
    signal.is_up = True
    watched.evaluate("dispatchEvent(new Event('online'))")
    expect(cards(watched, "sent")).to_have_count(1)
    assert owners() == ["Primo"]


@pytest.mark.parametrize("is_broken_at_load", [False, True])
def test_a_well_that_can_be_neither_kept_nor_sent_stays_on_the_form(watched, signal, is_broken_at_load):
    signal.is_up = False
    if is_broken_at_load:
        watched.evaluate(BREAK)
        watched.reload()
    type_well(watched, "0,6", owner="Primo")
    watched.evaluate(BREAK)
    watched.get_by_role("button", name="Calcola").tap()
    expect(watched.locator(".notice[role=alert]")).to_contain_text("Il calcolo non è salvato")
    expect(watched.locator("[name=owner]")).to_have_value("Primo")
    assert_accessible(watched)
    watched.evaluate(MEND)
    keep(watched)
    expect(cards(watched, "waiting")).to_have_count(1)


def test_a_well_that_cannot_be_kept_is_sent_once_though_a_reply_is_lost(watched, signal):
    type_well(watched, "0,6", owner="Primo")
    watched.evaluate(BREAK)
    signal.replies_to_drop = 1
    watched.get_by_role("button", name="Calcola").tap()
    expect(watched.locator(".notice[role=alert]")).to_contain_text("Il calcolo non è salvato")
    signal.is_up = True
    watched.get_by_role("button", name="Calcola").tap()
    watched.wait_for_url("**/cases/*/")
    assert owners() == ["Primo"]


def test_waiting_wells_are_sent_from_a_page_that_opened_without_its_storage(two_waiting, signal):
    page = two_waiting
    page.add_init_script(WATCH_CONNECTIONS)
    page.evaluate("sessionStorage.isBroken = 'yes'")
    signal.is_up = True
    page.goto("/")
    ready(page).evaluate(f"{MEND}; dispatchEvent(new Event('online'))")
    expect(page.locator("#outbox-banner [data-state=sent] b")).to_have_text("2")
    assert owners() == ["Primo", "Secondo"]


def test_persistent_storage_is_asked_for_once_a_well_is_begun(installed):
    installed.evaluate("window.asked = 0; navigator.storage.persist = async () => void asked++; null")
    type_well(installed, "0,6")
    assert installed.evaluate("asked") == 1
