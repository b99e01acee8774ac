"""The desk's pages at 5,000 and at 500,000 submissions to one office, on SQLite. They may take twice as long at most.

The rows are made up and written straight into the tables, with their log, revisions and search terms but no files. The
submission that is opened is a real one. The two registers are asked in turns, so that both meet the same machine.
"""

import os
import random
import statistics
import sys
import time
from datetime import UTC, datetime, timedelta
from itertools import accumulate, product

import django

os.environ.pop("DATABASE_URL", None)
os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connections, transaction  # noqa: E402

from hydro_site.register import housekeeping, search  # noqa: E402
from hydro_site.register.models import Counter, Submission, protocol_number  # noqa: E402
from tests.register.support import client_of, new_case, new_office, new_user, send  # noqa: E402

SIZES = (5_000, 500_000)
LIMIT = 2
RUNS = 15
START, SPAN = datetime(2015, 1, 2, tzinfo=UTC), timedelta(days=3645)
SYLLABLES = ["ba", "co", "de", "fi", "gu", "la", "me", "ni", "po", "ru", "sa", "to", "vi", "ze"]
NAMES = ["".join(parts) for parts in product(SYLLABLES, repeat=4)]
random.Random(0).shuffle(NAMES)
TOWNS, FIRMS, STREETS, OWNERS = NAMES[:215], NAMES[215:615], NAMES[615:2615], NAMES[2615:]
KINDS = {"well": 85, "pump": 8, "sewer": 4, "gas": 2, "lift-station": 1}
DECIDED, OPEN = {"accepted": 90, "rejected": 7, "returned": 3}, {"submitted": 3, "under_review": 1}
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
}


def draws(chance, options, size):
    """By their weights, or else by Zipf's law, as names and places occur."""
    weights = options.values() if isinstance(options, dict) else (1 / rank for rank in range(1, len(options) + 1))
    return chance.choices(list(options), cum_weights=list(accumulate(weights)), k=size)


def rows(size, office, counters):
    chance = random.Random(size)
    states = draws(chance, DECIDED, size - size // 20) + draws(chance, OPEN, size // 20)
    drawn = (draws(chance, options, size) for options in (KINDS, TOWNS, FIRMS, STREETS, OWNERS))
    for serial, (state, kind, town, firm, street, owner) in enumerate(zip(states, *drawn, strict=True)):
        at = START + SPAN * (serial / size)
        number = counters[at.year] = counters.get(at.year, 0) + 1
        firm = "cessata" if serial < size // 10 and serial % 8 == 0 else firm
        moment, submitter = f"{at:%Y-%m-%d %H:%M:%S}", f" impianti {firm}"
        yield {
            "office_id": office.pk,
            "year": at.year,
            "month": at.month,
            "number": number,
            "protocol": protocol_number(office.code, at.year, number),
            "public_token": f"{chance.getrandbits(96):024x}",
            "submitted_at": moment,
            "updated_at": moment,
            "waiting_since": moment if state in OPEN else None,
            "kind": kind,
            "state": state,
            "revision_number": 1,
            "digest": "0" * 64,
            "log_digest": "0" * 64,
            "is_likely_duplicate": False,
            "title": f"{owner} · {town}",
            "check_status": "pass",
            "municipality": town,
            "municipality_key": town,
            "address": f"via {street}",
            "cadastral_reference": "",
            "latitude": chance.uniform(45.7, 46.2),
            "longitude": chance.uniform(12.5, 13.6),
            "submitter_name": submitter,
            "submitter_email": f"{firm}@example.org",
            "fiscal_code": "",
            "vat_number": "",
            "text_words": f" {owner} {town} via {street} {number}{submitter}",
            "submitter_words": submitter,
        }


def fill(database, size, office):
    """Indexes are built afterwards, which is several times quicker."""
    counters, names = {}, list(next(rows(1, office, {})))
    indexes = database.execute("SELECT name, sql FROM sqlite_master WHERE sql LIKE 'CREATE INDEX % ON \"register%'")
    indexes = indexes.fetchall()
    for name, _sql in indexes:
        database.execute(f"DROP INDEX {name}")
    insert = f"INSERT INTO register_submission ({', '.join(names)}) VALUES ({', '.join('?' * len(names))})"
    database.executemany(insert, (tuple(row.values()) for row in rows(size, office, counters)))
    database.execute(
        "INSERT INTO register_revision (submission_id, number, submitted_at, manifest, digest, request_key)"
        " SELECT id, 1, submitted_at, '{}', digest, protocol FROM register_submission"
    )
    database.execute(
        "INSERT INTO register_event (submission_id, at, state, revision_number, actor_name, actor_email, note, digest)"
        " SELECT id, submitted_at, state, 1, submitter_name, submitter_email, '', digest FROM register_submission"
    )
    for mark, column in ((search.TEXT, "text_words"), (search.SUBMITTER, "submitter_words")):
        database.execute(
            "INSERT INTO register_term (office_id, submission_id, word) SELECT office_id, one.id, ? || value"
            f""" FROM register_submission one, json_each('["' || replace(trim({column}), ' ', '","') || '"]')""",
            [mark],
        )
    for _name, sql in indexes:
        database.execute(sql)
    Counter.objects.bulk_create(Counter(office=office, year=year, last=last) for year, last in counters.items())


class Register:
    def __init__(self, size):
        self.connection = connections["default"] = connections.create_connection("default")
        self.connection.settings_dict = self.connection.settings_dict | {"NAME": settings.DATA_DIR / f"{size}.sqlite3"}
        call_command("migrate", verbosity=0)
        office = new_office()
        with transaction.atomic():
            fill(self.connection.connection, size - 1, office)
        case = new_case(new_user("installatore"), owner="Introvabile", latitude=46, longitude=13)
        self.protocol = send(case, office).protocol
        housekeeping.run()
        assert Submission.objects.count() == size
        self.client = client_of(new_user("funzionaria", office))

    def ask(self, address):
        """The milliseconds taken, and the rows listed."""
        connections["default"] = self.connection
        began = time.perf_counter()
        response = self.client.get(address.format(protocol=self.protocol), SERVER_NAME="localhost")
        took = time.perf_counter() - began
        assert response.status_code == 200, address
        return 1000 * took, response.text.count('<th scope="row">')


def main():
    registers, worst = [Register(size) for size in SIZES], 0
    print(f"{f'median of {RUNS}, ms (rows listed)':<34}{SIZES[0]:>14,}{SIZES[1]:>14,}   ratio, target {LIMIT} at most")
    for name, address in PAGES.items():
        turns = [[register.ask(address) for register in registers] for _ in range(RUNS)]
        small, large = (statistics.median(took for took, _rows in column) for column in zip(*turns, strict=True))
        worst = max(worst, large / small)
        few, many = (listed for _took, listed in turns[0])
        print(f"{name:<34}{small:>9.1f} ({few:>2}){large:>9.1f} ({many:>2}){large / small:>8.2f}")
    small, large = ([register.ask("/desk/dashboard/")[0] for _ in range(2)][-1] for register in registers)
    print(f"{'dashboard, once (no target)':<34}{small:>9.1f}{large:>14.1f}{large / small:>13.2f}")
    return worst > LIMIT


if __name__ == "__main__":
    sys.exit(main())
