"""Two sites and two workers on one database, with 20 clients submitting, and the audit of what is left."""

import json
import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from contextlib import ExitStack, contextmanager, suppress

from tests.faults.clients import CODES, OFFICE, Crowd, code_of
from tests.servers import ROOT, Portata, children, own_environment, wait_for

CLIENTS = 20
LISTED = 3000
SECONDS = int(os.environ.get("SECONDS_OF_FAULTS", "30"))


class Trial:
    def __init__(self, folder, **variables):
        self.log, self.list, self.imported = folder / "portata.log", folder / "pozzi.csv", 0
        self.environment = own_environment(
            **{"PORTATA_DATA_DIR": folder / "data"} | variables,
            PORTATA_JOB_LEASE_SECONDS=6,
            DJANGO_SETTINGS_MODULE="tests.faults.site.settings",
        )
        options = {"environment": self.environment, "log": self.log}
        self.sites = [Portata("serve", "--workers=1", "--jobs=0", **options) for _ in range(2)]
        self.workers = [Portata("worker", "--jobs=1", **options) for _ in range(2)]
        self.chance, self.done, self.faults = random.Random(1), Counter(), []

    def command(self, *arguments, **variables):
        command = [sys.executable, "manage.py", *map(str, arguments)]
        environment = self.environment | {name: str(value) for name, value in variables.items()}
        return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=300)

    def ledger(self, function):
        run = self.command("shell", "--no-imports", "-c", f"from tests.faults.site import ledger; ledger.{function}()")
        assert run.returncode == 0, run.stderr
        return json.loads(run.stdout)

    @contextmanager
    def running(self):
        token = self.ledger("open_account")
        with ExitStack() as services:
            for service in (*self.sites, *self.workers):
                services.enter_context(service)
            with Crowd(self.sites, token, CLIENTS) as self.crowd:
                self.wait_for_progress()
                yield
            wait_for(lambda: not self.ledger("read")["jobs unfinished"], "the last jobs")

    def wait_for_progress(self):
        before = len(self.crowd.acknowledged)
        try:
            wait_for(lambda: len(self.crowd.acknowledged) >= before + CLIENTS, "submissions to be acknowledged")
        except TimeoutError:
            print(_listed(self.done), _listed(self.crowd.answers), *self.crowd.faults[:3], sep="\n")
            print(self.log.read_text()[-6000:])
            raise

    def kill_web_process(self):
        self._kill_children(self.chance.choice(self.sites))

    def kill_job_process(self):
        self._kill_children(self._busy_worker())

    def kill_site(self):
        restart(self.chance.choice(self.sites))

    def kill_worker(self):
        restart(self._busy_worker())

    def kill_import(self):
        """An import dies midway while cases arrive, and the same list is imported again."""
        rows = (f"L-{n};Ditta {n};Codroipo;{45.9 + n / 1e5:.5f};12.98\n" for n in range(LISTED))
        self.list.write_text("Codice pozzo;Proprietario;Comune;Lat;Lon\n" + "".join(rows))
        script = f"from tests.faults.site import ledger; ledger.import_and_die({str(self.list)!r})"
        killed = self.command("shell", "--no-imports", "-c", script)
        again = self.command("import_wells", self.list, "--office", OFFICE)
        counts = json.loads(again.stdout or "{}")
        added, kept = counts.get("added", 0), counts.get("unchanged", 0)
        if killed.returncode != -signal.SIGKILL or not (added and kept and added + kept == LISTED):
            self.faults.append(f"the import: {killed.returncode} {killed.stderr}, then {counts} {again.stderr}")
        self.imported = LISTED
        self.done["kill import"] += 1

    def _busy_worker(self):
        with suppress(TimeoutError):
            return wait_for(lambda: next((one for one in self.workers if children(one.process.pid)), None), "a job", 3)
        return self.workers[0]

    def _kill_children(self, service):
        for pid in children(service.process.pid):
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)

    def inflict(self, *more):
        """Every fault in turn, and again until the time is up. Some work gets through between any two."""
        faults = [self.kill_web_process, self.kill_job_process, self.kill_site, self.kill_worker, *more]
        self.kill_import()
        deadline = time.monotonic() + SECONDS
        while time.monotonic() < deadline:
            for fault in self.chance.sample(faults, len(faults)):
                time.sleep(self.chance.uniform(0, 1))
                fault()
                self.done[fault.__name__.replace("_", " ")] += 1
                self.wait_for_progress()

    def audit(self):
        """Print what happened and what was found. Gives the exit code."""
        record, acknowledged = self.ledger("read"), self.crowd.acknowledged
        held, visits = record.pop("submissions"), record.pop("visits")
        wells = len(CODES) + self.imported + sum(not code_of(marker) for marker, *_ in held)
        copies = Counter(marker for marker, *_ in held)
        protocols = {marker: protocol for marker, protocol, *_ in held}
        years = Counter(year for _, _, year, _, _ in held)
        unbroken = {(year, number + 1) for year, count in years.items() for number in range(count)}
        verified = self.command("verify")
        found = {
            "acknowledged, but missing or renumbered": sum(protocols.get(m) != p for m, p in acknowledged.items()),
            "registered more than once": len(held) - len(copies) + sum(revisions > 1 for *_, revisions in held),
            "drafts beyond one a case": record["drafts"] - len(held),
            "gaps in the protocol numbers": len(unbroken - {(year, number) for _, _, year, number, _ in held}),
            "on no well, or on the wrong one": sum(code != (code_of(m) or f"AUTO-{p}") for m, p, code in visits),
            "wells missing or doubled": abs(record["wells"] - wells),
            "unsealed, or keys beyond one": len(held) - record["sealed"] + abs(record["seal keys"] - 1),
            "exit code of portata verify": verified.returncode,
            "other faults": len(faults := self.crowd.faults + self.faults),
        }
        print(f"{len(acknowledged)} submissions acknowledged to {CLIENTS} clients; {_listed(record)}")
        print(f"faults: {_listed(self.done)}\nanswers: {_listed(self.crowd.answers)}")
        for name, count in found.items():
            print(f"{name:<42}{count:>4}   target 0")
        if any(found.values()):
            print(*faults[:10], verified.stdout, verified.stderr, self.log.read_text()[-6000:], sep="\n")
        return int(any(found.values()))


def restart(service):
    service.kill()
    service.start()


def _listed(counts):
    return ", ".join(f"{name} {count}" for name, count in sorted(counts.items()))
