"""Real journeys in the system's Chromium. A script error, a blocked resource or a 500 fails the test."""

import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.support import DESK, PHONE, launch_options

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def playwright():
    with pytest.MonkeyPatch.context() as patch, sync_playwright() as started:
        # Playwright runs an event loop in this thread, which Django would take for asynchronous code.
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield started


@pytest.fixture(scope="package")
def browser(playwright):
    with playwright.chromium.launch(**launch_options()) as launched:
        yield launched


@pytest.fixture
def open_page(live_server, browser):
    """Opens a page in a new browser profile. Takes the options of Playwright's `new_context`."""
    contexts, faults = [], []

    def watch(page):
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("response", lambda response: response.status == 500 and faults.append(response.url))

    def open_one(**options):
        defaults = {"base_url": live_server.url, "viewport": DESK, "service_workers": "block"}
        contexts.append(browser.new_context(**defaults | options))
        contexts[-1].set_default_timeout(60_000)
        contexts[-1].on("page", watch)
        return contexts[-1].new_page()

    yield open_one
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(open_page):
    return open_page()


@pytest.fixture
def phone(open_page):
    return open_page(viewport=PHONE, has_touch=True, is_mobile=True)
