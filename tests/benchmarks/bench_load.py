"""The well form under load, beside a view that does nothing, on one `portata serve` with its default processes.

Each client sends its next request when the last is answered, over a connection that it keeps. They share the machine.
"""

import http.client
import json
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from http.cookies import SimpleCookie
from urllib.parse import urlencode

from tests.servers import HOST, Portata, own_environment, scratch_folder

CLIENTS = 8
SECONDS = 8
WELL = {"outlet_diameter_in": "2", "bucket_litres": "10", "fill_times_s": "4,2", "target_flow_ls": "0,5"}


class Browser:
    def __init__(self, port):
        self.connection, self.cookies = http.client.HTTPConnection(HOST, port, timeout=60), SimpleCookie()
        self.form()

    def send(self, method, path, expected, body=None, media_type="application/x-www-form-urlencoded"):
        cookies = "; ".join(f"{name}={morsel.value}" for name, morsel in self.cookies.items())
        headers = {"Cookie": cookies, "Content-Type": media_type, "Accept-Encoding": "gzip"}
        self.connection.request(method, path, body, headers)
        answer = self.connection.getresponse()
        answer.read()
        assert answer.status == expected, (path, answer.status)
        for cookie in answer.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return answer

    def bare(self):
        self.send("GET", "/bare/", 200)

    def form(self):
        self.send("GET", "/new/well/", 200)

    def save(self):
        body = urlencode(WELL | {"csrfmiddlewaretoken": self.cookies["csrftoken"].value})
        self.case = self.send("POST", "/new/well/", 302, body).headers["Location"]

    def result(self):
        self.send("GET", self.case, 200)

    def api(self):
        self.send("POST", "/api/v1/calculate/well", 200, json.dumps(WELL), "application/json")


def repeat(browser, request, seconds):
    browser.connection.close()
    waits, deadline = [], time.perf_counter() + seconds
    while (began := time.perf_counter()) < deadline:
        request(browser)
        waits.append(time.perf_counter() - began)
    return waits


def load(browsers, request, seconds):
    """Requests a second, and the median and the 95th percentile of the wait in ms."""
    began = time.perf_counter()
    with ThreadPoolExecutor(CLIENTS) as pool:
        waits = [wait for own in pool.map(lambda browser: repeat(browser, request, seconds), browsers) for wait in own]
    cuts = statistics.quantiles(waits, n=20, method="inclusive")
    return len(waits) / (time.perf_counter() - began), 1000 * cuts[9], 1000 * cuts[18]


def main():
    requests = {
        "bare Django view": Browser.bare,
        "well form, opened": Browser.form,
        "well form, calculated and saved": Browser.save,
        "well result page": Browser.result,
        "API, calculate a well": Browser.api,
    }
    with scratch_folder() as folder:
        environment = own_environment(
            PORTATA_DATA_DIR=folder / "data",
            PORTATA_RATE_LIMIT=10**9,
            DJANGO_SETTINGS_MODULE="tests.benchmarks.bare_site.settings",
        )
        with Portata("serve", environment=environment, log=folder / "log") as site:
            browsers = [Browser(site.port) for _ in range(CLIENTS)]
            print(f"{f'{CLIENTS} clients, {SECONDS} s, 2 web processes':<36}{'req/s':>8}{'median ms':>11}{'p95 ms':>9}")
            for name, request in requests.items():
                load(browsers, request, 3)
                print("{:<36}{:>8.0f}{:>11.1f}{:>9.1f}".format(name, *load(browsers, request, SECONDS)), flush=True)


if __name__ == "__main__":
    main()
