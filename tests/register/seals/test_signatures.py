import base64
import io
import random
from datetime import UTC, datetime

import pytest
from asn1crypto import cms, core
from cryptography.hazmat.primitives.serialization.pkcs7 import PKCS7Options
from django.core.files.base import ContentFile
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pyhanko.sign.fields import SigFieldSpec, append_signature_field
from pypdf import PdfWriter

from hydro_site.register import frozen
from hydro_site.register.seals import signatures, wording
from hydro_site.register.seals.reading import case_digest
from hydro_site.register.seals.reading.files import MOST_SIGNERS, examine
from tests.register.seals.signing import Person, appended, p7m
from tests.register.support import body, client_of, decide, edit, send
from tests.support import tiny_pdf

ROOT = Person("Autorità di prova", is_authority=True)
ANNA, BRUNO = Person("Anna <b>Prova", ROOT), Person("Bruno Prova")
CASE = b'{"kind": "well", "input": {"flow": 1}, "result": {}}'


def carrying(case, pages=b"% the report"):
    writer = PdfWriter(clone_from=io.BytesIO(tiny_pdf(pages)))
    writer.add_attachment("portata-case.json", case)
    writer.write(out := io.BytesIO())
    return out.getvalue()


REPORT = carrying(CASE)


def found(content, roots=""):
    known, now = [(len(REPORT), frozen.sha256(REPORT))], datetime.now(UTC).isoformat()
    return examine(content, {"reports": known, "case": case_digest(CASE), "roots": roots, "received_at": now})


def in_base64(content):
    return b"-----BEGIN PKCS7-----\r\n%s-----END PKCS7-----\r\n" % base64.encodebytes(content).replace(b"\n", b"\r\n")


SMALL, WHOLE_PAGE = (300, 50, 500, 110), (0, 0, 595, 842)
FILES = {
    "pades": (lambda: ANNA.pades(REPORT), "same", "intact"),
    "two, drawn": (lambda: BRUNO.pades(ANNA.pades(REPORT, SMALL), (50, 50, 250, 110)), "same", "extended intact"),
    "p7m": (lambda: p7m(REPORT, ANNA), "same", "intact"),
    "base64": (lambda: base64.b64encode(p7m(REPORT, ANNA)), "same", "intact"),
    "side by side": (lambda: p7m(REPORT, ANNA, BRUNO), "same", "intact intact"),
    "nested": (lambda: in_base64(p7m(in_base64(p7m(ANNA.pades(REPORT), BRUNO)), ANNA)), "same", "intact intact intact"),
    "altered p7m": (lambda: p7m(REPORT, ANNA).replace(b"the report", b"the retort"), "unknown_pages", "broken"),
    "altered pades": (
        lambda: ANNA.pades(REPORT).replace(b"the report", b"the retort"),
        "unknown_pages",
        "broken",
    ),
    "page replaced after": (lambda: appended(ANNA.pades(REPORT), "content"), "additions", "changed"),
    "note added after": (lambda: appended(ANNA.pades(REPORT), "note"), "additions", "changed"),
    "bytes after": (lambda: ANNA.pades(REPORT) + b"% more\n", "additions", "changed"),
    "page replaced before": (lambda: ANNA.pades(appended(REPORT, "content")), "additions", "intact"),
    "replaced, in a p7m": (lambda: p7m(appended(REPORT, "content"), ANNA), "additions", "intact"),
    "replaced between": (lambda: BRUNO.pades(appended(ANNA.pades(REPORT), "content")), "additions", "changed intact"),
    "a signature over the page": (lambda: ANNA.pades(REPORT, WHOLE_PAGE), "additions", "intact"),
    "right case, other pages": (lambda: ANNA.pades(carrying(CASE, b"% other")), "unknown_pages", "intact"),
    "another case": (lambda: p7m(carrying(CASE.replace(b"1", b"2")), ANNA), "other_case", "intact"),
    "another document": (lambda: p7m(b"a letter", ANNA), "no_case", "intact"),
}


@pytest.mark.parametrize("name", FILES)
def test_what_is_found_in_a_signed_file(name):
    make, report, integrity = FILES[name]
    finding = found(make())
    assert (finding.get("report"), [each["integrity"] for each in finding["signers"]]) == (report, integrity.split())
    assert {each["trust"] for each in finding["signers"]} == {"no_roots"}
    assert bool(finding.get("has_marks")) == ("drawn" in name)


def test_an_envelope_written_in_pieces_is_read():
    def open_ended(tag, *parts):
        return bytes([tag, 0x80]) + b"".join(parts) + bytes(2)

    whole = cms.ContentInfo.load(p7m(REPORT, ANNA))
    signed = {name: whole["content"][name].dump() for name in whole["content"]}
    pieces = (core.OctetString(REPORT[at : at + 300]).dump() for at in range(0, len(REPORT), 300))
    document = open_ended(0xA0, open_ended(0x24, *pieces))
    signed["encap_content_info"] = open_ended(0x30, cms.ContentType("data").dump(), document)
    finding = found(
        open_ended(0x30, whole["content_type"].dump(), open_ended(0xA0, open_ended(0x30, *signed.values())))
    )
    assert (finding["report"], finding["signers"][0]["integrity"]) == ("same", "intact")


def test_only_a_certificate_in_force_under_a_configured_root_is_trusted():
    impostor = Person("Anna <b>Prova", Person("Autorità di prova", is_authority=True))
    others = [BRUNO, impostor, Person("x", ANNA), Person("x", ROOT, days=(-9, -1)), Person("x", ROOT, signs=False)]
    trust = [found(p7m(REPORT, person), ROOT.pem)["signers"][0]["trust"] for person in [ANNA, *others]]
    assert trust == ["trusted"] + ["untrusted"] * len(others)
    assert found(appended(ANNA.pades(REPORT), "note"), ROOT.pem)["signers"][0]["trust"] == "untrusted"


def test_the_right_report_under_a_broken_signature_gets_no_pass():
    signed = p7m(REPORT, ANNA)
    finding = found(signed[:-1] + bytes([signed[-1] ^ 1]), ROOT.pem)
    shown = wording.shown(signatures.Signed(1, "r.p7m", finding), set())
    assert [shown["report"][0], *(verdict[0] for verdict in shown["signers"][0]["verdicts"])] == ["warn", "fail"]


def test_files_that_cannot_be_read_say_why():
    assert found(p7m(REPORT, ANNA, options=[PKCS7Options.DetachedSignature]))["problem"] == "detached"
    assert found(p7m(REPORT, *[ANNA] * (MOST_SIGNERS + 1)))["problem"] == "too_many"
    assert found(p7m(REPORT, ANNA)[:-40])["problem"] == found(b"\xff\x00")["problem"] == "damaged"
    assert found(REPORT) == {"signers": []}


def test_no_changed_byte_of_what_was_signed_leaves_a_signature_intact():
    chance, signed = random.Random(1), ANNA.pades(REPORT)
    digits = signed.index(b"/Contents <") + 10
    for at in chance.sample([*range(digits), *range(signed.index(b">", digits) + 1, len(signed))], 60):
        finding = found(signed[:at] + bytes([signed[at] ^ chance.randrange(1, 256)]) + signed[at + 1 :])
        assert not {each["integrity"] for each in finding["signers"]} & {"intact", "extended"}


def test_the_officer_sees_who_signed_the_downloaded_report(monkeypatch, settings, tmp_path, undrawn, case, officer):
    (roots := tmp_path / "roots.pem").write_text(ROOT.pem)
    settings.SIGNER_ROOTS = str(roots)
    report = body(client_of(case.owner).get(f"{case.get_absolute_url()}report.pdf"))
    files = [ContentFile(ANNA.pades(report, SMALL), "firmata.pdf"), ContentFile(report, "semplice.pdf")]
    submission = send(case, officer.office, attachments=files)

    def card():
        page = client_of(officer).get(submission.get_absolute_url(), {"language": "en"}).text
        return page.split('id="signatures"')[1].split("</section>")[0]

    first = card()
    for words in ("Anna &lt;b&gt;Prova", "It is this case", "Trusted issuer", "Revocation", "may hide"):
        assert words in first
    assert "semplice" not in first
    monkeypatch.setattr(signatures, "run_confined", None)
    assert card() == first

    monkeypatch.setattr(signatures, "_examined", examine)
    roots.write_text("nonsense")
    assert "Trusted issuer" not in card()
    decide(submission, officer, "returned")
    edit(case, target_flow_ls=0.3)
    send(case, officer.office)
    case.delete()
    assert "It is not this case" in card()
    assert signatures.signed_attachments(submission.revisions.get(number=1))[0].finding["report"] == "same"


def test_the_frozen_report_can_come_back_signed(monkeypatch, submission, case, officer):
    monkeypatch.setattr(signatures, "_examined", examine)
    report = frozen.read(submission.latest_revision().record["report"])
    decide(submission, officer, "returned")
    files = {"firmata.pdf": BRUNO.pades(report), "tale.pdf": report, "rotta.p7m": b"nulla"}
    send(case, officer.office, attachments=[ContentFile(content, name) for name, content in files.items()])
    page = client_of(officer).get(submission.get_absolute_url(), {"language": "en"}).text
    assert page.count("It is this case") == page.count("Identity not verified") == 1
    assert "Nobody has signed it" in page and "the file is damaged" in page


@pytest.mark.parametrize("name", [b"/ByteRange", b"/Contents <", b"/AcroForm"])
def test_a_signature_that_cannot_be_read_is_not_no_signature(name):
    signed = ANNA.pades(REPORT)
    assert name in signed
    assert found(signed.replace(name, b"/X" + name[2:])) == {"signers": [], "problem": "damaged"}


def test_an_empty_signature_field_is_no_signature():
    append_signature_field(writer := IncrementalPdfFileWriter(io.BytesIO(REPORT)), SigFieldSpec("Firma"))
    writer.write(out := io.BytesIO())
    assert found(out.getvalue()) == {"signers": []}
