"""People who keep submitting, whatever happens to the servers."""

import itertools
import random
import threading
import time
import zlib
from collections import Counter

import requests

WELL = {"outlet_diameter_in": 2, "current_flow_ls": 3, "target_flow_ls": 0.5}
OFFICE = "PROVA"
CODES = ("NOTO-1", "NOTO-2", "NOTO-3")


def code_of(marker):
    """Most cases contend for a few known wells. The others give no code, and each makes a well."""
    return (*CODES, "")[zlib.crc32(marker.encode()) % (len(CODES) + 1)]


class Crowd:
    """Each client sends a case again, with the same key and to either site, until it is acknowledged."""

    def __init__(self, sites, token, size):
        self.sites, self.token = sites, token
        self.acknowledged, self.answers, self.faults = {}, Counter(), []
        self.is_enough, self.is_late = threading.Event(), threading.Event()
        self.threads = [threading.Thread(target=self._client, args=[number]) for number in range(size)]

    def __enter__(self):
        for thread in self.threads:
            thread.start()
        return self

    def __exit__(self, error, *details):
        """No new case is begun, and those under way get a bounded time to arrive."""
        self.is_enough.set()
        deadline = time.monotonic() + (0 if error else 120)
        for thread in self.threads:
            thread.join(max(0, deadline - time.monotonic()))
        self.is_late.set()
        for thread in self.threads:
            thread.join()

    def _client(self, number):
        chance = random.Random(number)
        for turn in itertools.count():
            if self.is_enough.is_set():
                return
            # tests/faults/site treats each sort in its own way.
            sort = "long" if number < 3 else "real" if number == 3 and turn % 10 == 1 else "short"
            marker = f"{sort} {number}-{turn}"
            while not (protocol := self._send(chance.choice(self.sites), marker)):
                if self.is_late.wait(chance.uniform(0.5, 1.5)):
                    self.faults.append(f"{marker} was never acknowledged")
                    return
            self.acknowledged[marker] = protocol
            # A reply may be lost on its way, too.
            if chance.random() < 0.2 and self._send(chance.choice(self.sites), marker) not in (None, protocol):
                self.faults.append(f"{marker} got a second protocol number")

    def _send(self, site, marker):
        well = WELL | {"owner": marker, "well_code": code_of(marker)}
        with requests.Session() as session:
            session.trust_env = False
            try:
                answer = session.post(
                    f"{site.url}/api/v1/cases",
                    json={"office": OFFICE, "kind": "well", "input": well},
                    headers={"Authorization": f"Bearer {self.token}", "Idempotency-Key": marker},
                    timeout=90,
                )
            except requests.RequestException:
                self.answers["no answer"] += 1
                return None
        self.answers[str(answer.status_code)] += 1
        if answer.status_code not in (201, 202, 429, 503):
            self.faults.append(f"{marker}: {answer.status_code} {answer.text[:200]}")
        return answer.json()["protocol"] if answer.status_code == 201 else None
