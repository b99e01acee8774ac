import hashlib
import io
import json
from datetime import UTC, datetime

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.db import OperationalError
from django.utils import translation
from pypdf import PdfReader

from hydro_site.cases import casefile
from hydro_site.cases.report import report_pdf
from hydro_site.register import attachments, frozen, search, stamps, submitting, workflow
from hydro_site.register.duplicates import likely_duplicates
from hydro_site.register.models import Event, Mail, Revision, Submission, Unchangeable
from hydro_site.register.workflow import Refusal
from tests.register.support import SITE, command, decide, delivered, edit, new_case, new_office, new_user, send
from tests.support import pdf_text


def attached(submission):
    return [entry["name"] for entry in submission.latest_revision().record["attachments"]]


def test_numbers_run_by_office_and_by_the_local_year(owner, office):
    def at(place, *moment):
        return send(new_case(owner), place, clock=lambda: datetime(*moment, tzinfo=UTC)).protocol

    assert at(office, 2030, 12, 31, 22, 58) == "FVG-2030-000001"
    assert at(new_office("VEN"), 2030, 12, 31, 22, 58) == "VEN-2030-000001"
    assert at(office, 2030, 12, 31, 22, 59) == "FVG-2030-000002"
    assert at(office, 2030, 12, 31, 23, 1) == "FVG-2031-000001"


def test_the_report_is_italian_and_stamped_and_the_receipt_carries_the_manifest(case, office, monkeypatch):
    monkeypatch.setattr(submitting, "report_pdf", report_pdf)
    with translation.override("en"):
        submission = send(case, office, attachments=[ContentFile(b"plan", "pianta.pdf")])
    revision = submission.latest_revision()
    report, receipt = frozen.read(revision.record["report"]), stamps.receipt_pdf(revision)
    for text in map(pdf_text, (report, receipt)):
        assert f"Protocollo n. {submission.protocol}" in text
        assert submission.public_token in text.replace(" ", "")
    assert casefile.read_pdf(report).input == case.input
    assert submission.digest in pdf_text(receipt)
    assert hashlib.sha256(b"plan").hexdigest() in pdf_text(receipt)
    manifest = PdfReader(io.BytesIO(receipt)).attachments["manifest.json"][0]
    assert hashlib.sha256(manifest).hexdigest() == submission.digest
    assert json.loads(manifest)["report"]["sha256"] == hashlib.sha256(report).hexdigest()


def test_the_record_outlives_the_draft(submission, case):
    before = case.calculation()
    edit(case, current_flow_ls=3)
    case.delete()
    held = frozen.calculation_of(Submission.objects.get().latest_revision())
    assert (held.input, held.result, held.checks) == (before.input, before.result, before.checks)


def test_a_repeat_submits_once(case, office, officer):
    first = send(case, office, key="k", attachments=[ContentFile(b"x", "a.txt")])
    assert send(case, office, key="k") == first
    assert send(case, office, key="another tab", attachments=[ContentFile(b"x", "a.txt")]) == first
    decide(first, officer, "returned")
    edit(case, current_flow_ls=2)
    assert send(case, office, key="k").state == "returned"
    assert Revision.objects.count() == 1


def test_only_a_returned_case_with_a_change_can_be_sent_again(submission, case, office, officer):
    with pytest.raises(Refusal, match="già protocollato"):
        send(case, new_office("VEN"))
    with pytest.raises(Refusal, match="già protocollato"):
        send(case, office, note="Un ripensamento")
    decide(submission, officer, "returned")
    with pytest.raises(Refusal, match="Nulla è cambiato"):
        send(case, office)
    edit(case, current_flow_ls=2)
    corrected = send(case, office)
    assert (corrected.protocol, corrected.state, corrected.revision_number) == (submission.protocol, "submitted", 2)
    assert [frozen.calculation_of(one).input["current_flow_ls"] for one in corrected.revisions.all()] == [1, 2]
    assert corrected.water_saved_m3_year > submission.water_saved_m3_year


def test_a_correction_keeps_attachments_unless_they_are_dropped(case, office, officer):
    first = send(case, office, attachments=[ContentFile(b"a", "a.pdf"), ContentFile(b"b", "../b\n.PDF")])
    assert attached(first) == ["a.pdf", ".._b .PDF"]
    decide(first, officer, "returned")
    second = send(case, office, attachments=[ContentFile(b"c", "c.p7m")], dropped=[frozen.sha256(b"b")])
    assert attached(second) == ["a.pdf", "c.p7m"]
    assert command("verify")[0]


@pytest.mark.parametrize(
    "files",
    [
        [ContentFile(b"x", "page.html")],
        [ContentFile(b"", "empty.pdf")],
        [ContentFile(bytes(attachments.MAX_MEGABYTES * 2**20 + 1), "large.pdf")],
        [ContentFile(bytes([n]), f"{n}.pdf") for n in range(attachments.MAX_COUNT + 1)],
    ],
)
def test_unacceptable_attachments_are_refused(case, office, files):
    with pytest.raises(Refusal) as refused:
        send(case, office, attachments=files)
    assert refused.value.field == "attachments"
    assert not Submission.objects.exists()


def test_nobody_submits_for_another(case, office, officer):
    with pytest.raises(PermissionDenied):
        submitting.submit(case, office, officer, site_url=SITE)


def test_a_full_disk_spends_no_number_and_leaves_no_file(case, office, monkeypatch, settings):
    save = default_storage.save

    def fills_up(name, content):
        saved = save(name, content)
        if name.endswith(".pdf"):
            raise OSError(28, "No space left on device")
        return saved

    with monkeypatch.context() as patch, pytest.raises(submitting.NotStored):
        patch.setattr(default_storage, "save", fills_up)
        send(case, office, key="k")
    assert not [path for path in settings.MEDIA_ROOT.rglob("*") if path.is_file()]
    assert send(case, office, key="k").number == 1


def test_a_failure_in_the_last_write_spends_no_number_and_sends_no_mail(case, office, monkeypatch):
    def fail(*given):
        raise OperationalError("database or disk is full")

    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(search, "index", fail)
        send(case, office)
    assert not delivered()
    assert send(case, office).number == 1
    assert command("verify")[0]


def test_every_step_is_logged_and_mailed_in_the_submitters_language(case, office, officer, owner):
    owner.language = "en"
    owner.save()
    submission = send(case, office)
    decide(submission, officer, "returned", "L'indirizzo & la <foto>")
    decide(send(case, office, note="Fatto"), officer, "accepted", "")
    states = ["submitted", "under_review", "returned", "submitted", "under_review", "accepted"]
    assert [event.state for event in submission.events.all()] == states
    assert [one.subject for one in delivered()] == [
        f"Submission {submission.protocol}: {state.replace('_', ' ')}" for state in states
    ]
    assert {one.to[0] for one in delivered()} == {owner.email}
    assert "L'indirizzo & la <foto>" in delivered()[2].body
    assert submission.digest in delivered()[0].body


def test_mail_waits_for_a_server_that_is_down(submission, monkeypatch):
    def refuse(self):
        raise ConnectionRefusedError

    with monkeypatch.context() as patch:
        patch.setattr("django.core.mail.EmailMessage.send", refuse)
        assert not delivered()
    assert not delivered(), "it is not due yet"
    Mail.objects.update(due_at=submission.submitted_at)
    assert len(delivered()) == 1
    assert not Mail.objects.exists()


def test_the_workflow_keeps_its_order(submission, officer, office):
    def step(state, by=officer, **options):
        return workflow.review(submission, by, state, site_url=SITE, **options)

    with pytest.raises(Refusal, match="Presentata"):
        step("accepted")
    step("under_review")
    step("under_review")
    with pytest.raises(Refusal, match="In istruttoria"):
        step("under_review", by=new_user("collega", office))
    with pytest.raises(Refusal, match="motivo"):
        step("rejected", note=" ")
    with pytest.raises(Refusal, match="nuova revisione"):
        step("accepted", revision=2)
    assert step("accepted", revision=1).waiting_since is None
    with pytest.raises(Refusal, match="Accolta"):
        step("returned", note="Tardi")
    assert Event.objects.count() == 3


def test_only_colleagues_at_that_office_review(submission, office, officer, owner):
    own = send(new_case(officer), office)
    for subject, user in [(submission, owner), (submission, new_user("altro", new_office("VEN"))), (own, officer)]:
        with pytest.raises(PermissionDenied):
            workflow.review(subject, user, "under_review", site_url=SITE)


@pytest.mark.parametrize("model", [Revision, Event])
def test_revisions_and_the_log_refuse_changes(submission, model):
    row, rows = model.objects.get(), model.objects.all()
    for change in (row.save, row.delete, rows.delete, lambda: rows.update(digest="")):
        with pytest.raises(Unchangeable):
            change()


@pytest.mark.parametrize(
    ("second", "is_flagged"),
    [
        ({"municipality": "CODROIPO", "cadastral_reference": "12/345"}, True),
        ({"municipality": "Codroipo", "address": "via Roma, 1"}, True),
        ({"latitude": 46.0001, "longitude": 13.0001}, True),
        ({"latitude": 46.00017, "longitude": 13.00024}, False),
        ({"municipality": "Varmo", "cadastral_reference": "12/345", "address": "Via Roma 1"}, False),
        ({"municipality": "Codroipo"}, False),
    ],
)
def test_a_second_submission_for_a_well_is_flagged(owner, office, second, is_flagged):
    site = {"municipality": "Codroipo", "cadastral_reference": "Fg. 12 mapp. 345", "address": "Via Roma 1"}
    first = send(new_case(owner, **site, latitude=46, longitude=13), office)
    assert send(new_case(new_user("altro"), **second), office).is_likely_duplicate == is_flagged
    assert len(likely_duplicates(first)) == is_flagged
    assert not first.is_likely_duplicate


def test_neither_another_offices_nor_a_rejected_submission_is_a_duplicate(owner, office, officer):
    site = {"municipality": "Codroipo", "address": "Via Roma 1", "latitude": 46, "longitude": 13}
    send(new_case(owner, **site), new_office("VEN"))
    decide(send(new_case(owner, **site), office), officer, "rejected")
    assert not send(new_case(owner, **site), office).is_likely_duplicate
