"""The site with its files on a real S3 server. `make test-s3` installs one, and names its program in `WEED`."""

import os
import secrets
import socket
import zipfile
from pathlib import Path

import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.core.files.uploadedfile import SimpleUploadedFile

from hydro_site.api import tokens
from hydro_site.cases import report, tasks
from hydro_site.jobs.models import Job
from hydro_site.register import submitting
from hydro_site.register.models import Submission
from tests.register.support import WELL, body, client_of, command, new_case, new_office, new_user, plain_report, send
from tests.servers import HOST, ObjectStore, scratch_folder

pytestmark = pytest.mark.skipif(not os.environ.get("WEED"), reason="needs SeaweedFS: make test-s3")


@pytest.fixture(scope="module")
def server():
    with pytest.MonkeyPatch.context() as patch, scratch_folder() as folder:
        # The client must find no real account, and ask no other host for one.
        for name in [name for name in os.environ if name.startswith("AWS_") or name.lower().endswith("_proxy")]:
            patch.delenv(name)
        for name in ("AWS_CONFIG_FILE", "AWS_SHARED_CREDENTIALS_FILE", "BOTO_CONFIG"):
            patch.setenv(name, os.devnull)
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("AWS_MAX_ATTEMPTS", "1")
        with ObjectStore(os.environ["WEED"], folder) as started:
            yield started


@pytest.fixture
def use_store(server, settings, monkeypatch, db):
    """Starts on a new bucket. Calling it changes some of the storage's options."""
    monkeypatch.setattr(submitting, "report_pdf", plain_report)
    options = server.options_for(f"portata-{secrets.token_hex(4)}")

    def use(**changes):
        store = {"BACKEND": "storages.backends.s3.S3Storage", "OPTIONS": options | changes}
        settings.STORAGES = settings.STORAGES | {"default": store}

    use(access_key="administrator")
    default_storage.bucket.create()
    use()
    return use


@pytest.fixture(params=["no bucket", "wrong key", "no answer"])
def break_store(request, use_store):
    # It holds a port on which nothing listens.
    with socket.socket() as silent:
        silent.bind((HOST, 0))
        changes = {
            "no bucket": {"bucket_name": "absent"},
            "wrong key": {"secret_key": "wrong"},
            "no answer": {"endpoint_url": f"http://{HOST}:{silent.getsockname()[1]}"},
        }
        yield lambda: use_store(**changes[request.param])


@pytest.fixture
def submission(use_store):
    return send(new_case(new_user("installatore")), new_office(), attachments=[ContentFile(b"foto", "foto.txt")])


def site_for(user):
    client = client_of(user)
    client.raise_request_exception = False
    return client


def bearer(user):
    return {"Authorization": f"Bearer {tokens.issue(user, 'prova')}"}


def test_a_sound_store_keeps_serves_verifies_and_backs_up(submission, client, tmp_path):
    assert client.get("/health").json()["status"] == "ok"
    page = site_for(submission.submitter).get(f"{submission.get_absolute_url()}revisions/1/report.pdf")
    assert submission.protocol in page.text
    assert command("verify")[0] and command("backup", tmp_path / "backup.zip")[0]
    assert sum(name.startswith("files/") for name in zipfile.ZipFile(tmp_path / "backup.zip").namelist()) == 3


def test_a_file_that_is_gone_from_a_sound_store_is_damage(submission):
    default_storage.delete(path := submission.latest_revision().record["report"]["path"])
    is_done, said = command("verify")
    assert not is_done and f"{path} is missing" in said


def test_health_is_down(break_store, client):
    break_store()
    answer = client.get("/health")
    assert (answer.status_code, answer.json()["checks"]["storage"]) == (503, False)


def test_submitting_answers_503_and_can_be_repeated(break_store, use_store):
    user, office = new_user("installatore"), new_office()
    well = new_case(user, owner="Ditta Prova", municipality="Codroipo", address="Via Roma 1")
    address, site = f"{well.get_absolute_url()}submit/", site_for(user)

    def post():
        data = {"office": office.pk, "version": 1, "key": "k" * 24, "note": "Nota mia"}
        return site.post(address, data | {"attachments": SimpleUploadedFile("foto.txt", b"foto")})

    break_store()
    page = post()
    assert page.status_code == 503 and "Nota mia" in page.text
    case = {"kind": "well", "input": WELL, "office": office.code}
    answer = site.post("/api/v1/cases", case, "application/json", headers=bearer(user) | {"Idempotency-Key": "k" * 24})
    assert answer.status_code == 503
    use_store()
    assert post().status_code == 302 and Submission.objects.get().number == 1


def test_verify_blames_the_store_and_no_file(submission, break_store):
    break_store()
    is_done, said = command("verify")
    assert not is_done and "PORTATA_STORAGE_OPTIONS" in said and "missing" not in said


def test_a_stored_report_is_unavailable_and_not_damaged(submission, break_store):
    break_store()
    site, headers = site_for(submission.submitter), bearer(submission.submitter)
    page = site.get(f"{submission.get_absolute_url()}revisions/1/report.pdf")
    digest = submission.latest_revision().record["report"]["sha256"]
    answer = site.get(f"/api/v1/cases/{submission.protocol}/files/{digest}", headers=headers)
    assert [(one.status_code, one.get("Retry-After")) for one in (page, answer)] == [(503, "5")] * 2


def test_a_good_backup_is_not_replaced_by_one_without_files(submission, break_store, tmp_path):
    backup = tmp_path / "backup.zip"
    assert command("backup", backup)[0]
    before = backup.read_bytes()
    break_store()
    is_done, said = command("backup", backup)
    assert not is_done and "No backup was written" in said and backup.read_bytes() == before


def test_a_jobs_file_outlasts_the_outage(break_store, use_store, monkeypatch):
    monkeypatch.setattr(tasks, "LONG_REPORT_ROWS", -1)
    monkeypatch.setattr(report, "report_html", lambda *given: "report")
    monkeypatch.setattr(report, "html_to_pdf", lambda html, *given: html.encode())
    site = site_for(None)
    assert body(site.get(f"{new_case(None).get_absolute_url()}report.pdf")) == b"report"
    address = f"{Job.objects.get().get_absolute_url()}file/"
    break_store()
    assert site.get(address).status_code == 503
    use_store()
    assert body(site.get(address)) == b"report"


def test_restoring_says_that_the_store_is_away_and_then_succeeds(transactional_db, use_store):
    backup = Path(__file__).parents[1] / "releases/data/0.1.0.zip"
    use_store(secret_key="wrong")
    is_done, said = command("restore", backup)
    assert not is_done and "Nothing was restored" in said
    use_store()
    is_done, said = command("restore", backup)
    assert is_done and "intact (submissions: 1" in said, said
