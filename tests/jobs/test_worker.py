"""The real worker, on the tests' database: SQLite, or PostgreSQL and Redis where the environment names them."""

import logging
import os
import signal
import time
import urllib.request
from urllib.parse import urlsplit

import pytest
from django.db import connection

from hydro_site.jobs import services
from hydro_site.jobs.models import Job, State, pack
from hydro_site.jobs.queue import announce
from hydro_site.jobs.worker import Reminders
from tests.servers import Portata, Redis, children, is_running, wait_for

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def portata(tmp_path):
    """Makes a `serve` or a `worker` that shares this test's database, queue and files."""

    def make(*arguments, **variables):
        name = connection.settings_dict["NAME"]
        database = urlsplit(os.environ.get("DATABASE_URL", ""))._replace(path=f"/{name}").geturl()
        variables["DATABASE_URL"] = f"sqlite:///{name}" if connection.vendor == "sqlite" else database
        variables["DJANGO_SETTINGS_MODULE"] = "tests.jobs.trial.settings"
        return Portata(*arguments, environment=os.environ | variables, log=tmp_path / "log")

    return make


class Trial:
    """A job of the task that waits."""

    def __init__(self, folder, megabytes=0):
        self.folder = folder
        folder.mkdir()
        arguments = pack({"folder": str(folder), "bytes": megabytes * 10**6})
        self.job = Job.objects.create(task="trial.wait", language="it", packed_arguments=arguments)

    def process(self):
        def running():
            return [pid for file in self.folder.glob("*.pid") if is_running(pid := int(file.stem))]

        return wait_for(running, "the task to begin")[0]

    def reaches(self, **values):
        return wait_for(Job.objects.filter(pk=self.job.pk, **values).first, values)

    def finish(self):
        (self.folder / "go").touch()
        with self.reaches(state=State.DONE).file.open() as file:
            return file.read()


def ends(*pids):
    return wait_for(lambda: not any(map(is_running, pids)), "processes to end")


def test_serve_runs_jobs_and_takes_its_worker_with_it(portata, tmp_path):
    with portata("serve", "--workers=1") as site:
        first, unwanted = Trial(tmp_path / "a"), Trial(tmp_path / "b")
        announce(first.job.pk)  # The other's message is lost.
        first.reaches(state=State.RUNNING, progress=0.5)
        pid = unwanted.process()
        services.cancel(unwanted.job)
        ends(pid)
        assert first.finish() == b"done"
        with urllib.request.urlopen(f"{site.url}/health") as health:
            assert b'"ok"' in health.read()

        last = Trial(tmp_path / "c")
        family = [last.process(), *children(site.process.pid)]
        assert site.stop() == 0
    assert not any(map(is_running, family))
    assert last.reaches(state=State.QUEUED).interruptions == 0
    assert site.log.read_text().count("\n") == 1


@pytest.mark.long
def test_a_job_outlives_its_process_and_its_worker(portata, tmp_path):
    with portata("serve", "--workers=1", PORTATA_JOB_LEASE_SECONDS="4") as site:
        trial = Trial(tmp_path / "a")
        os.kill(pid := trial.process(), signal.SIGKILL)
        ends(pid)
        pid = trial.process()
        (worker,) = [child for child in children(site.process.pid) if pid in children(child)]
        os.kill(worker, signal.SIGKILL)
        ends(pid)
        assert trial.finish() == b"done"
    assert Job.objects.get().interruptions == 2


@pytest.mark.parametrize(
    ("limit", "megabytes", "reason"),
    [({"PORTATA_JOB_SECONDS": "2"}, 0, "limite di 2 secondi"), ({"PORTATA_JOB_MEGABYTES": "300"}, 400, "300 MB")],
)
def test_a_job_is_stopped_at_its_limit(portata, tmp_path, limit, megabytes, reason):
    with portata("worker", **limit) as worker:
        assert reason in Trial(tmp_path / "a", megabytes).reaches(state=State.FAILED).reason
        wait_for(lambda: not children(worker.process.pid), "the job's process to end")


def test_a_worker_says_once_that_redis_is_away(portata, tmp_path):
    with portata("worker", REDIS_URL=Redis(tmp_path).url) as worker:  # That server is never started.
        wait_for(lambda: "Error reading schedule" in worker.log.read_text(), "the first complaint")
        time.sleep(2.5)
    log = worker.log.read_text()
    assert (log.count("Error reading from queue"), log.count("Error reading schedule")) == (1, 1)
    assert len(log) < 50_000


def test_a_lasting_outage_is_logged_again_after_an_hour_and_other_errors_always(monkeypatch):
    reminders = Reminders()

    def is_logged(second, message="Error reading from queue", error=OSError):
        with monkeypatch.context() as patch:
            patch.setattr(time, "monotonic", lambda: second)
            return reminders.filter(logging.makeLogRecord({"msg": message, "exc_info": (error, error(), None)}))

    assert [is_logged(second) for second in (0, 1, 3599, 3600, 3601)] == [True, False, False, True, False]
    assert is_logged(3602, error=ValueError)
    assert is_logged(3602, "Unhandled error") and is_logged(3603, "Unhandled error")
