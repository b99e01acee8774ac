"""The bytes that reach a phone when it first opens the well form, headers included."""

import sys

from playwright.sync_api import sync_playwright

from tests.browser.relay import signal_to
from tests.browser.support import PHONE, launch_options, wait_until_installed
from tests.servers import Portata, own_environment, scratch_folder

TARGET_KB = 300


def first_load_kb(browser, site, install):
    options = {"viewport": PHONE, "service_workers": "allow" if install else "block"}
    with signal_to(site.url) as signal, browser.new_context(**options) as context:
        page = context.new_page()
        page.goto(f"{signal.url}/new/well/", wait_until="networkidle")
        if install:
            wait_until_installed(page)
        return signal.bytes_received / 1000


def main():
    met = []
    with (
        scratch_folder() as folder,
        Portata("serve", environment=own_environment(PORTATA_DATA_DIR=folder / "data"), log=folder / "log") as site,
        sync_playwright() as playwright,
        playwright.chromium.launch(**launch_options()) as browser,
    ):
        for label, install in [("The form", False), ("The form, and all that it keeps for offline use", True)]:
            size = first_load_kb(browser, site, install)
            met.append(size < TARGET_KB)
            print(f"{label:50}{size:6.0f} kB   < {TARGET_KB}: {'met' if met[-1] else 'MISSED'}")
    return all(met)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
