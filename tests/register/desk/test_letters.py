import io
import zipfile

from django.db import connection
from pypdf import PdfReader

from hydro_site.register import casework, frozen, workflow
from hydro_site.register.models import Letter
from hydro_site.register.seals import pades, sealing
from tests.register.support import SITE, client_of, command, decide
from tests.support import pdf_text


def fetch(user, submission, line=3):
    return client_of(user).get(f"{submission.get_absolute_url()}letters/{line}.pdf", headers={"Accept-Language": "en"})


def test_a_letter_is_italian_sealed_kept_and_says_when_it_no_longer_holds(sent, officer, administrator, owner):
    decide(submission := sent(), officer, "returned", "Manca <la> foto")
    casework.set_number(submission, officer, "4587/P")
    first = fetch(owner, submission).content
    text = " ".join(pdf_text(first).split())
    for words in ("Richiesta di integrazioni", "Manca <la> foto", "4587/P", submission.digest, officer.name):
        assert words in text
    assert PdfReader(io.BytesIO(first)).xmp_metadata.pdfaid_part == "3"
    assert (bool(pades.read(first)), "riaperta" in text) == (True, False)
    assert fetch(officer, submission).content == first
    workflow.reopen(submission, administrator, "La foto c'era", site_url=SITE)
    assert "non è più valida" in pdf_text(fetch(owner, submission).content)
    assert {fetch(owner, submission, line).status_code for line in (0, 1, 2, 4, 5)} == {404}
    assert command("verify")[0]


def test_backups_and_verify_know_a_stored_letter(sent, officer, plain_letters, settings, tmp_path):
    decide(submission := sent(), officer, "accepted")
    content, entry = fetch(officer, submission).content, Letter.objects.get().file
    assert command("backup", tmp_path / "copy.zip")[0]
    with zipfile.ZipFile(tmp_path / "copy.zip") as backup:
        assert backup.read(f"files/{entry['path']}") == content
    (settings.MEDIA_ROOT / entry["path"]).write_bytes(b"forged")
    assert fetch(officer, submission).status_code == 503
    assert f"{entry['path']} was altered" in command("verify")[1]
    Letter._base_manager.update(file=entry | {"sha256": frozen.sha256("forged")})
    assert "does not carry the office's seal" in command("verify")[1]


def test_no_letter_is_issued_unsealed_or_for_an_altered_log(sent, officer, plain_letters, monkeypatch):
    decide(submission := sent(), officer, "rejected")
    with monkeypatch.context() as patch:
        patch.setattr(sealing, "_sealed", lambda *given: None)
        assert fetch(officer, submission).status_code == 503
    with connection.cursor() as cursor:
        cursor.execute("UPDATE register_event SET state = 'accepted' WHERE state = 'rejected'")
    assert fetch(officer, submission).status_code == 503
    assert not Letter.objects.exists()
