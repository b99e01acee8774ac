"""Health, outages, logs and the settings for HTTPS."""

import errno
import gzip
import logging
import os
import subprocess
import sys
from datetime import timedelta

import pytest
from django.db import OperationalError
from django.test import Client
from django.utils import timezone

from hydro_site import installation
from hydro_site.cases import access, store
from hydro_site.jobs.models import Job
from hydro_site.operations import health
from hydro_site.operations.logs import PrivateFormatter

pytestmark = pytest.mark.django_db
WELL = {"outlet_diameter_in": "2", "current_flow_ls": "1,50", "target_flow_ls": "0,4", "owner": "Proprietario Prova"}


def raising(error):
    def fail(*args, **kwargs):
        raise error

    return fail


def test_health_tells_down_from_degraded(client, monkeypatch):
    assert client.get("/health").json()["status"] == "ok"
    Job.objects.create(created_at=timezone.now() - timedelta(minutes=5))
    answer = client.get("/health/")
    assert (answer.status_code, answer.json()["status"], answer.json()["checks"]["workers"]) == (200, "degraded", False)
    monkeypatch.setattr(health, "_SPARE_BYTES", 1e30)
    assert client.get("/health").status_code == 503


@pytest.mark.parametrize("error", [OperationalError("gone"), OSError(errno.ENOSPC, "No space left on device")])
def test_an_outage_keeps_the_form(client, monkeypatch, error):
    monkeypatch.setattr(store, "create", raising(error))
    page = client.post("/new/well/", WELL)
    assert page.status_code == 503 and 'value="Proprietario Prova"' in page.text


def test_a_database_that_is_away_is_not_an_error_of_ours(monkeypatch):
    monkeypatch.setattr(access, "find_case", raising(OperationalError("gone")))
    page = Client(raise_request_exception=False).get("/cases/abc/")
    assert (page.status_code, page["Retry-After"]) == (503, "5")


def test_the_log_says_what_failed_and_where_but_not_for_whom(monkeypatch, caplog):
    caplog.set_level(logging.INFO, "hydro_site")
    caplog.handler.setFormatter(PrivateFormatter())
    monkeypatch.setattr(access, "find_case", raising(ValueError(WELL["owner"])))
    client = Client(raise_request_exception=False, REMOTE_ADDR="192.0.2.7")
    assert client.get("/cases/SecretToken/?name=Prova").status_code == 500
    logging.getLogger("library").error("Mail to %s failed %d times", "prova@example.org", 3)
    assert "500 GET /cases/<slug:token>/" in caplog.text and "ValueError" in caplog.text and "saved.py" in caplog.text
    assert "failed 3 times" in caplog.text
    assert not [word for word in ("SecretToken", "Prova", "prova@", "192.0.2.7") if word in caplog.text]


def test_an_unknown_host_is_told_what_to_set(client):
    assert "PORTATA_ALLOWED_HOSTS" in client.get("/", HTTP_HOST="other.example.org").text


def test_check_deploy_is_clean_behind_https(tmp_path):
    environment = {"PATH": os.environ["PATH"], "PORTATA_DATA_DIR": tmp_path, "PORTATA_URL": "https://p.example.org"}
    command = [sys.executable, "-m", "hydro_site", "check", "--deploy", "--fail-level=WARNING"]
    run = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert run.returncode == 0 and "no issues" in run.stdout, run.stderr


def test_a_font_is_sent_compressed(client):
    font = next(installation.font_dir("titillium_web").glob("*.ttf"))
    answer = client.get(f"/static/fonts/{font.name}", headers={"Accept-Encoding": "gzip"})
    assert gzip.decompress(answer.getvalue()) == font.read_bytes()
