import base64
import io
import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest
from asn1crypto import tsp
from cryptography.hazmat.primitives.asymmetric import rsa
from django.core.files.base import ContentFile
from django.utils import timezone
from pyhanko.pdf_utils.reader import PdfFileReader
from pyhanko.sign.timestamps import DummyTimeStamper
from pyhanko.sign.validation import async_validate_pdf_signature
from pyhanko_certvalidator import ValidationContext

from hydro_site.cases import casefile
from hydro_site.cases.report import report_pdf
from hydro_site.register import frozen, letters, submitting
from hydro_site.register.accounts.models import Role
from hydro_site.register.backups import database
from hydro_site.register.models import Counter, Submission
from hydro_site.register.seals import checking, keys, pades, sealing
from hydro_site.register.seals.management.commands import seal as seal_command
from hydro_site.register.seals.models import SealKey
from tests.register.seals.signing import PASSWORD, Person, apart, appended
from tests.register.support import body, client_of, command, decide, new_case, new_office, new_user, send
from tests.support import tiny_pdf

ROOT = Person("Autorità di prova", is_authority=True)
OWN = Person("Nome Riservato", ROOT)


def report_of(submission):
    return frozen.read(submission.latest_revision().record["report"])


def public_page(submission):
    return client_of(None).get(submission.public_path, {"language": "en"}).text


def upload(client, content, password=PASSWORD):
    return client.post("/desk/seal/?language=en", {"file": ContentFile(content, "k.p12"), "password": password})


@pytest.fixture
def administrator(office):
    return client_of(new_user("capo", office, Role.ADMINISTRATOR))


def test_the_offices_own_key_seals_report_receipt_and_letter(monkeypatch, undrawn, administrator, officer, case):
    monkeypatch.setattr(submitting, "report_pdf", report_pdf)
    assert upload(administrator, OWN.p12()).status_code == 302
    submission = decide(send(case, officer.office), officer, "accepted")
    receipt = body(administrator.get(f"{submission.get_absolute_url()}revisions/1/receipt.pdf"))
    for pdf in (report_of(submission), receipt, letters.letter(submission, submission.events.count())[1]):
        (signature,) = PdfFileReader(io.BytesIO(pdf)).embedded_signatures
        assert signature.sig_object["/SubFilter"] == "/ETSI.CAdES.detached"
        assert apart(async_validate_pdf_signature(signature, ValidationContext([ROOT.asn1]))).bottom_line
    assert casefile.read_pdf(report_of(submission)).input == case.input
    page = public_page(submission)
    assert "Seal intact<" in page and OWN.asn1.sha256.hex() in page and "Riservato" not in page
    assert command("verify")[0]
    SealKey.objects.update(fingerprint="0")
    assert "does not carry the office's seal" in command("verify")[1]


def test_a_first_key_is_self_issued_and_its_seals_outlast_it(submission, office, owner, administrator):
    assert "Seal intact, self-issued" in public_page(submission)
    assert "Self-issued" in administrator.get("/desk/seal/?language=en").text
    upload(administrator, OWN.p12())
    second = send(new_case(owner), office)
    administrator.post("/desk/seal/self-issue/", {"confirm": "on"})
    assert pades.read(report_of(second)).fingerprint == OWN.asn1.sha256.hex()
    assert [bool(key.secret) for key in SealKey.objects.order_by("pk")] == [False, False, True]
    assert command("verify")[0]


def test_the_private_key_is_not_in_the_database_in_clear(office):
    key = keys.install(office, OWN.p12(), PASSWORD)
    scalar, rows = OWN.key.private_numbers().private_value.to_bytes(32), b"".join(database.dump(SealKey))
    assert scalar in keys.opened(key) and scalar not in base64.urlsafe_b64decode(key.secret)
    assert b"PRIVATE" not in rows and b"parola" not in rows


@pytest.mark.parametrize(
    ("content", "password", "words"),
    [
        (OWN.p12, "altra", "password does not open"),
        (OWN.p12, "", "password does not open"),
        (lambda: OWN.p12(with_key=False), PASSWORD, "no private key"),
        (lambda: Person("a", days=(-9, -1)).p12(), PASSWORD, "expired on"),
        (lambda: Person("a", days=(2, 9)).p12(), PASSWORD, "not valid before"),
        (lambda: Person("a", signs=False).p12(), PASSWORD, "does not allow signing"),
        (lambda: Person("a", key=rsa.generate_private_key(65537, 1024)).p12(), PASSWORD, "at least 2048"),
        (lambda: OWN.p12()[:300], PASSWORD, "not a PKCS#12"),
        (OWN.pem.encode, PASSWORD, "not a PKCS#12"),
        (lambda: bytes(200_000), PASSWORD, "over 100 kB"),
    ],
)
def test_a_bad_key_is_explained_and_replaces_nothing(administrator, office, content, password, words):
    before, response = keys.current(office), upload(administrator, content(), password)
    assert response.status_code == 422 and words in response.text and "parola" not in response.text
    assert keys.current(office) == before


def test_the_command_installs_a_key(monkeypatch, office, tmp_path):
    monkeypatch.setattr(seal_command, "migrate", lambda: None)
    (file := tmp_path / "k.p12").write_bytes(OWN.p12())
    monkeypatch.setattr("sys.stdin", io.StringIO(f"altra\n{PASSWORD}\n"))
    assert "password does not open" in command("seal", "fvg", "--file", file)[1]
    assert "issued by Autorità di prova" in command("seal", "fvg", "--file", file)[1]
    assert "self-issued" in command("seal", "FVG", "--self-issued")[1]


@pytest.mark.parametrize("words", ["scaduto", "non può essere aperta"])
def test_an_office_that_cannot_seal_issues_nothing_and_spends_no_number(settings, submission, office, owner, words):
    if words == "scaduto":
        SealKey.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    else:
        settings.SECRET_KEY = "another"
    with pytest.raises(submitting.NotStored, match=words):
        send(case := new_case(owner), office)
    assert (Submission.objects.count(), Counter.objects.get().last) == (1, 1)
    receipt = client_of(owner).get(f"{submission.get_absolute_url()}revisions/1/receipt.pdf")
    assert receipt.status_code == 503 and words in receipt.text
    is_intact, said = command("verify")
    assert is_intact and "Warning, FVG" in said
    keys.self_issue(office)
    assert send(case, office).number == 2


FORGERIES = {
    "no seal": lambda sealed: tiny_pdf(),
    "a byte changed": lambda sealed: sealed.replace(b"595 842", b"595 843"),
    "bytes appended": lambda sealed: sealed + b"%\n",
    "a page replaced": lambda sealed: appended(sealed, "content"),
    "another office's": lambda sealed: sealing.seal(tiny_pdf(), new_office("VEN"), "r"),
}


@pytest.mark.parametrize("forgery", FORGERIES)
def test_a_forged_report_is_found_though_every_digest_agrees(monkeypatch, case, office, forgery):
    sealed, claim = sealing.seal_and_describe(tiny_pdf(), office, "r")
    forged = FORGERIES[forgery](sealed)
    if found := pades.read(forged):
        claim["certificate_sha256"] = found.fingerprint
    monkeypatch.setattr(sealing, "seal_and_describe", lambda *given: (forged, claim))
    page = public_page(send(case, office))
    assert "The seal does not hold" in page and "Seal intact" not in page
    is_intact, said = command("verify")
    assert not is_intact and "seal" in said


def test_only_a_revision_older_than_the_first_key_may_be_unsealed(monkeypatch, case, office, owner):
    monkeypatch.setattr(sealing, "seal_and_describe", lambda pdf, *given: (pdf, None))
    older = send(case, office)
    keys.current(office)
    assert "Unsealed" in public_page(older) and command("verify")[0]
    send(new_case(owner), office)
    assert "000002: revision 1: it has no seal" in command("verify")[1]


def test_the_public_page_does_not_read_the_report_at_every_visit(monkeypatch, submission):
    public_page(submission)
    monkeypatch.setattr(checking, "check", None)
    assert "Seal intact" in public_page(submission)


@pytest.fixture
def authority(settings):
    """A time-stamp authority on loopback, whose `mood` says how it answers."""
    person = Person("Marche temporali", key=rsa.generate_private_key(65537, 2048))
    stamper = DummyTimeStamper(person.asn1, person.asn1_key)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            server.logins.append(self.headers["Authorization"])
            request = tsp.TimeStampReq.load(self.rfile.read(int(self.headers["Content-Length"])))
            if server.mood == "of something else":
                request["message_imprint"] = {"hash_algorithm": {"algorithm": "sha256"}, "hashed_message": bytes(32)}
            answer = (
                b"<html>" if server.mood == "nonsense" else apart(stamper.async_request_tsa_response(request)).dump()
            )
            self.send_response({"down": 503, "moved": 307}.get(server.mood, 200))
            self.send_header("Location", "/elsewhere")
            self.end_headers()
            self.wfile.write(answer)

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.mood, server.logins = "", []
        settings.TIME_STAMP_URL = f"http://ufficio:segreto@127.0.0.1:{server.server_port}/"
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()
    sealing._failed_at.clear()


def test_a_seal_takes_one_time_stamp(authority, submission):
    assert authority.logins == ["Basic " + base64.b64encode(b"ufficio:segreto").decode()]
    assert abs(pades.read(report_of(submission)).time_stamped_at - timezone.now()) < timedelta(minutes=1)
    assert "It has a time stamp" in public_page(submission) and command("verify")[0]


@pytest.mark.parametrize("mood", ["down", "moved", "nonsense", "of something else"])
def test_without_its_authority_the_office_seals_and_says_so(authority, office, owner, mood):
    authority.mood = mood
    for _ in range(2):
        page = public_page(send(new_case(owner), office))
        assert "Seal intact" in page and "It has no time stamp" in page
    assert len(authority.logins) == 1
