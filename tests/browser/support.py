import os
import shutil

from axe_playwright_python.sync_playwright import Axe

DESK = {"width": 1280, "height": 900}
PHONE = {"width": 360, "height": 740}


def launch_options():
    # A snap cannot read the tests' temporary files. With no other, Playwright uses its own browser.
    installed = (path for name in ("chromium", "google-chrome") if (path := shutil.which(name)))
    found = os.environ.get("CHROMIUM") or next((path for path in installed if not path.startswith("/snap/")), None)
    return {"executable_path": found, "args": ["--disable-background-networking", "--disable-component-update"]}


def ready(page):
    """Waits for the page's scripts. Until its grids are laid out, what is below them moves, and a click can miss."""
    page.wait_for_selector("html[data-ready]:not(:has([data-table]:not([data-ready])))")
    return page


def calculate(page):
    """Presses Calcola, and waits for the page that answers."""
    button = ready(page).get_by_role("button", name="Calcola", exact=True)
    with page.expect_navigation():
        button.click(no_wait_after=True)
    ready(page)


def assert_accessible(page):
    """axe finds no violation, and the page does not scroll sideways."""
    results = Axe().run(page)
    assert results.violations_count == 0, results.generate_report()
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"]


def download(page, link):
    with page.expect_download() as started:
        link.click()
    return started.value.path().read_bytes()


def download_report(page):
    return download(page, page.get_by_role("link", name="Scarica la relazione (PDF)"))


def wait_until_installed(page):
    page.evaluate("""() => navigator.serviceWorker.controller || new Promise((resolve) =>
        navigator.serviceWorker.addEventListener("controllerchange", () => resolve()))""")
