"""The desk's pages at 5,000 and at 500,000 submissions and wells, on SQLite and on PostgreSQL.

    python -m tests.benchmarks.bench_register [sqlite] [postgresql]

They may take twice as long at most. The two offices are asked in turns, so that both meet the same machine. A time is
processor time: ours and, on PostgreSQL, that of the server's process, whose parallel workers are turned off for this.
"""

import math
import os
import re
import statistics
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlencode

import django
import environ

os.environ.pop("DATABASE_URL", None)
os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.core.management import call_command  # noqa: E402
from django.db import connections  # noqa: E402
from django.db.utils import load_backend  # noqa: E402

from hydro_site.register import housekeeping  # noqa: E402
from hydro_site.register.models import Submission  # noqa: E402
from tests.benchmarks.made_up_office import CENTRES, FIRMS, OWNERS, TOWNS, fill  # noqa: E402
from tests.register.support import client_of, new_case, new_office, new_user, send  # noqa: E402
from tests.servers import Postgres, scratch_folder  # noqa: E402

SIZES = (5_000, 500_000)
LIMIT = 2
RUNS = 15
MAP, MAP_PIXELS = "/desk/wells/map/", (800, 540)
ON_SQLITE = connections["default"].settings_dict


def window(north, east, zoom):
    """What the map asks for around a point, on a desk's screen."""
    wide, tall = (1.1 * pixels * 180 / 256 / 2**zoom for pixels in MAP_PIXELS)
    tall *= math.cos(math.radians(north))
    sides = {"south": north - tall, "west": east - wide, "north": north + tall, "east": east + wide}
    return urlencode(sides | {"zoom": round(zoom)})


PAGES = {
    "inbox": "/desk/",
    "whole list": "/desk/search/",
    "by kind and state": "/desk/search/?kind=pump&state=accepted",
    "by municipality": f"/desk/search/?municipality={TOWNS[3]}",
    "by municipality, kind, state": f"/desk/search/?municipality={TOWNS[0]}&kind=well&state=accepted",
    "by state, in an early year": "/desk/search/?state=accepted&since=2016-01-01&until=2016-12-31",
    "by submitter": f"/desk/search/?submitter={FIRMS[5]}",
    "by a submitter who has retired": "/desk/search/?submitter=cessata",
    "by a common word": "/desk/search/?text=via",
    "by two words": f"/desk/search/?text={OWNERS[1]}+via",
    "by the beginning of a word": f"/desk/search/?text={OWNERS[2][:5]}",
    "by a rare word": "/desk/search/?text=introvabile",
    "by a word that none has": "/desk/search/?text=assente",
    "by number": "/desk/search/?number=FVG-2019-000123",
    "by number, of any year": "/desk/search/?number=123",
    "one submission": "/submissions/{protocol}/",
    "dashboard": "/desk/dashboard/",
    "dashboard by kind and state": "/desk/dashboard/?kind=well&state=accepted",
    "dashboard by municipality": f"/desk/dashboard/?municipality={TOWNS[0]}",
    "map, first view": MAP,
    "map by state": f"{MAP}?state=fitted",
    "map by municipality": f"{MAP}?municipality={TOWNS[0]}",
    "progress": "/desk/wells/progress/",
    "wells": "/desk/wells/",
    "wells by code": "/desk/wells/?text=PZ-001234",
    "wells by a common word": "/desk/wells/?text=via",
    "wells by two words": f"/desk/wells/?text={OWNERS[1]}+via",
    "wells by a less common owner": f"/desk/wells/?text={OWNERS[12]}",
    "wells by the beginning of a word": f"/desk/wells/?text={OWNERS[2][:5]}",
    "wells by a rare word": "/desk/wells/?text=introvabile",
    "wells by a word that none has": "/desk/wells/?text=assente",
}
WITHOUT_TARGET = {
    "map, among single wells": f"{MAP}view.json?{window(*CENTRES[TOWNS[20]], 17)}",
    "map by use": f"{MAP}?use=domestic",
    "dashboard by date": "/desk/dashboard/?since=2015-01-01",
}


class Register:
    def __init__(self, database):
        self.connection = connections["default"] = load_backend(database["ENGINE"]).DatabaseWrapper(database)

    def fill(self, size):
        call_command("migrate", verbosity=0)
        office = new_office()
        fill(office, size - 1, size)
        send(new_case(new_user("installatore"), owner="Introvabile", latitude=46, longitude=13), office)
        housekeeping.run()
        if self.connection.vendor == "postgresql":
            self.connection.cursor().execute("VACUUM ANALYZE")  # As the server does by itself in time.
        assert Submission.objects.count() == size
        return self.enter(new_user("funzionaria", office))

    def enter(self, officer):
        self.protocol, self.client = Submission.objects.latest("pk").protocol, client_of(officer)
        return self

    def clock(self):
        if self.connection.vendor == "sqlite":
            return time.process_time()
        server = Path(f"/proc/{self.connection.connection.info.backend_pid}/schedstat")
        return time.process_time() + int(server.read_text().split()[0]) / 1e9

    def get(self, address):
        response = self.client.get(address, SERVER_NAME="localhost")
        assert response.status_code == 200, address
        return response

    def first_view(self, page, query):
        """The request that the map's script then makes."""
        south, west, north, east = map(float, re.search(r'data-box="([^"]+)"', page.text)[1].split())
        spans = (east - west, (north - south) / math.cos(math.radians(north)))
        fits = min(pixels * 360 / 256 / span for pixels, span in zip(MAP_PIXELS, spans, strict=True))
        return f"{MAP}view.json?{query}&{window((south + north) / 2, (west + east) / 2, math.log2(fits))}"

    def ask(self, address):
        """The milliseconds taken, and the rows or marks shown."""
        connections["default"] = self.connection
        path, _mark, query = address.partition("?")
        began = self.clock()
        response = self.get(address.format(protocol=self.protocol))
        if path == MAP:
            response = self.get(self.first_view(response, query))
        took = 1000 * (self.clock() - began)
        if path.startswith(MAP):
            return took, len(response.json()["groups"] or response.json()["wells"])
        return took, response.text.count('<th scope="row"')


def compare(registers, pages, runs):
    """Prints a line for each page, and returns the worst ratio."""
    worst = 0
    for name, address in pages.items():
        turns = [[register.ask(address) for register in registers] for _ in range(runs)]
        small, large = (statistics.median(took for took, _rows in column) for column in zip(*turns, strict=True))
        worst = max(worst, large / small)
        few, many = (listed for _took, listed in turns[0])
        print(f"{name:<34}{small:>8.1f} ({few:>3}){large:>8.1f} ({many:>3}){large / small:>8.2f}", flush=True)
    return worst


def on_postgresql(url):
    options = {"OPTIONS": {"options": "-c max_parallel_workers_per_gather=0"}}
    return ON_SQLITE | environ.Env.db_url_config(url) | options


def measure(vendor):
    with ExitStack() as held:
        folder = held.enter_context(scratch_folder())
        if vendor == "postgresql":
            server = held.enter_context(Postgres(folder))
            databases = [on_postgresql(server.create_database(f"size{size}")) for size in SIZES]
        else:
            databases = [ON_SQLITE | {"NAME": folder / f"{size}.sqlite3"} for size in SIZES]
        registers = [Register(database).fill(size) for database, size in zip(databases, SIZES, strict=True)]
        title = f"{vendor}, ms (rows or marks)"
        print(f"\n{title:<34}{SIZES[0]:>14,}{SIZES[1]:>14,}   ratio, target {LIMIT} at most; median of {RUNS}")
        worst = compare(registers, PAGES, RUNS)
        print("With no target, median of 3:")
        compare(registers, WITHOUT_TARGET, 3)
        for register in registers:
            register.connection.close()
        return worst


if __name__ == "__main__":
    sys.exit(max(measure(vendor) for vendor in sys.argv[1:] or ["sqlite", "postgresql"]) > LIMIT)
