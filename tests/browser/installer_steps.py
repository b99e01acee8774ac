"""What an installer does on a phone with an office's list, as steps for journeys."""

from playwright.sync_api import expect

from tests.browser.support import PHONE, ready, wait_until_installed
from tests.register.support import client_of


def sign_in(page, signal, user):
    page.context.add_cookies(
        [{"name": "sessionid", "value": client_of(user).cookies["sessionid"].value, "url": signal.url}]
    )


def phone_of(open_page, signal, user):
    """A phone that is signed in, reaches the site through `signal`, and keeps the site and the user's lists."""
    page = open_page(base_url=signal.url, viewport=PHONE, has_touch=True, service_workers="allow")
    sign_in(page, signal, user)
    page.goto("/lists/")
    wait_until_installed(page)
    expect(page.locator("#lists-kept")).to_be_visible()
    return page


def listed(page, standing):
    return page.locator(f"[data-standing={standing}]")


def open_well(page, code):
    page.goto("/lists/")
    page.get_by_role("link", name=f"{code} ·").tap()
    expect(page.locator("#errand")).to_contain_text(code)
    ready(page)


def fit(page, before="1", target="0,6", size="3/4", after="0,55"):
    """A 1″ outlet, with the reducer fitted today."""
    page.get_by_role("button", name="1″", exact=True).tap()
    page.get_by_label("Intervento eseguito").select_option("reducer")
    typed = {"current_flow_ls": before, "target_flow_ls": target, "fitted_size_in": size, "measured_flow_ls": after}
    for name, text in typed.items():
        page.locator(f"[name={name}]").fill(text)


def press_submit(page):
    page.get_by_role("button", name="Salva e presenta").tap()


def fit_and_submit_offline(page, code, **figures):
    open_well(page, code)
    fit(page, **figures)
    press_submit(page)
    page.wait_for_url("**/waiting/")


def regain_signal(page, signal):
    signal.is_up = True
    ready(page).evaluate("dispatchEvent(new Event('online'))")
