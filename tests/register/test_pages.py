import pytest
from django.core.files.base import ContentFile
from django.core.files.storage import default_storage
from django.utils.html import escape

from hydro_site.cases import tasks
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.intake.pictures import data_uri
from hydro_site.jobs.models import Job
from hydro_site.register import changes
from hydro_site.register.models import Revision, Submission
from hydro_site.reports.charts import Chart
from tests.register.support import WELL, client_of, decide, edit, new_case, new_user, send
from tests.support import picture


def post(user, case, office, **data):
    data = {"office": office.pk, "key": "k", "version": case.version} | data
    site = {"owner": "Ditta Segreta", "municipality": "Codroipo", "address": "Via Roma 1"}
    return client_of(user).post(f"/cases/{case.token}/submit/", data | site)


def test_a_double_click_on_an_unowned_case_submits_it_once(owner, office):
    case = new_case(None)
    pages = [post(owner, case, office, attachments=ContentFile(b"<script>", "nota.txt")).url for _ in range(2)]
    assert pages == [Submission.objects.get().get_absolute_url()] * 2
    download = client_of(owner).get(f"{pages[0]}revisions/1/attachments/1/")
    assert (download.content, download["Content-Type"]) == (b"<script>", "application/octet-stream")
    assert client_of(owner).get(f"{pages[0]}revisions/1/attachments/0/").status_code == 404
    assert client_of(owner).get(f"{pages[0]}revisions/{10**30}/").status_code == 404


def test_a_case_edited_since_the_page_was_opened_is_not_sent_unseen(owner, case, office):
    edit(case, current_flow_ls=2)
    response = post(owner, case, office, version=1, note="La mia nota")
    assert response.status_code == 409
    assert "La mia nota" in response.text
    assert not Submission.objects.exists()
    assert post(owner, case, office, version=response.context["form"]["version"].value()).status_code == 302


def test_a_case_with_a_long_report_is_submitted_by_a_job(owner, case, office, officer, monkeypatch):
    def post_and_follow(**data):
        waiting = post(owner, case, office, **data).url
        assert waiting == Job.objects.latest("pk").get_absolute_url()
        return client_of(owner).get(waiting, follow=True).text

    monkeypatch.setattr(tasks, "LONG_REPORT_ROWS", -1)
    assert post(owner, case, office, attachments=ContentFile(b"MZ", "a.exe")).status_code == 422
    for _twice in range(2):
        assert "ha ricevuto la pratica" in post_and_follow(note="Nota", attachments=ContentFile(b"\xff", "a.pdf"))
    submission = Revision.objects.get().submission
    assert client_of(officer).get(f"{submission.get_absolute_url()}revisions/1/attachments/1/").content == b"\xff"
    decide(submission, officer, "returned")
    refused = post_and_follow(key="again", note="Nota")
    assert "Nulla è cambiato" in refused
    assert "Nota</textarea>" in refused
    assert "ha ricevuto la pratica" in post_and_follow(key="again", note="Altra nota")
    assert Submission.objects.get().revision_number == 2


def test_two_people_editing_a_draft_do_not_overwrite_each_other(owner, case):
    address = f"/cases/{case.token}/edit/"
    assert client_of(owner).post(address, WELL | {"version": 1, "notes": "Primo"}).status_code == 302
    late = client_of(owner).post(address, WELL | {"version": 1, "notes": "Secondo"})
    assert (late.status_code, Case.objects.get().input["notes"]) == (409, "Primo")
    assert "Secondo" in late.text


def test_a_deleted_draft_is_made_again_to_be_corrected(submission, case, owner, officer, office):
    decide(submission, officer, "returned")
    data = case.input
    case.delete()
    edits = {client_of(owner).post(f"{submission.get_absolute_url()}correct/").url for _ in range(2)}
    draft = Case.objects.get()
    assert (edits, draft.input) == ({f"/cases/{draft.token}/edit/"}, data)
    post(owner, draft, office, note="Ecco")
    assert Submission.objects.get().revision_number == 2


@pytest.mark.parametrize("meanwhile", ["accepted", "returned"])
def test_a_decision_that_comes_too_late_keeps_its_note(submission, officer, meanwhile):
    decide(submission, officer, meanwhile)
    step = {"state": "rejected", "note": "Motivo <lungo>", "revision": 1, "seen": "under_review"}
    response = client_of(officer).post(submission.get_absolute_url(), step)
    assert response.status_code == 409
    assert "Motivo &lt;lungo&gt;" in response.text


def test_the_public_page_confirms_and_tells_nothing_personal(client, submission, owner, officer):
    decide(submission, officer, "returned", "Nota riservata")
    page = client.get(submission.public_path).text
    for shown in (submission.protocol, submission.digest, "Restituita", f"{submission.year}"):
        assert shown in page
    for hidden in (owner.name, owner.email, owner.fiscal_code, officer.name, "Segreta", "Codroipo", "riservata"):
        assert hidden not in page
    assert len(submission.public_token) >= 22
    for guess in (submission.protocol, submission.number, submission.digest):
        assert client.get(f"/verify/{guess}/").status_code == 404


def test_an_altered_file_is_not_handed_out(submission, officer, settings):
    record, client = Revision.objects.get().record, client_of(officer)
    (settings.MEDIA_ROOT / record["report"]["path"]).write_bytes(b"%PDF forged")
    default_storage.delete(record["case"]["path"])
    assert client.get(f"{submission.get_absolute_url()}revisions/1/report.pdf").status_code == 503
    assert "manca o è stato alterato" in client.get(submission.get_absolute_url()).text


@pytest.mark.parametrize("kind", calculators())
def test_every_kind_is_shown_from_its_frozen_revision(kind, owner, office, officer, monkeypatch):
    monkeypatch.setattr(Chart, "svg", lambda *given: "<svg/>")
    for example in calculators()[kind].examples:
        case = new_case(owner, kind, **example.load())
        page = client_of(officer).get(f"{send(case, office).get_absolute_url()}revisions/1/").text
        assert escape(case.calculation().answer) in page
        assert all(escape(check["message"]) in page for check in case.calculation().as_json()["checks"][:1])
        assert case.token not in page


def rows(found):
    return [(change.label, change.before, change.after) for change in found]


def test_a_revision_shows_what_changed(owner, office, officer):
    photo = data_uri(picture(), "image/jpeg")
    case = new_case(owner, fixtures={"bidet": 1, "shower": 1}, owner="<b>Prima</b>")
    decide(send(case, office, attachments=[ContentFile(b"a", "a.pdf")]), officer, "returned")
    edit(case, current_flow_ls=1.5, fixtures={"shower": 1}, pump="none", owner="Dopo", photos=[photo])
    submission = send(case, office, attachments=[ContentFile(b"b", "b.pdf")])
    response = client_of(officer).get(submission.get_absolute_url())
    found = response.context["changes"]
    assert [row[1:] for row in rows(found.input)] == [
        ("1", "1,5"),
        ("1", "—"),
        ("—", "Senza pompa"),
        ("<b>Prima</b>", "Dopo"),
        ([], case.input["photos"]),
    ]
    assert rows(found.attachments) == [("Aggiunto", "—", "b.pdf")]
    assert any("m³/anno" in change.label for change in found.result)
    assert "<b>Prima" not in response.text


def test_tables_are_compared_by_id_and_long_lists_are_cut():
    def gas(nodes):
        return Calculation(calculators()["gas"], {"nodes": nodes}, {}, [], "1")

    old = [{"id": "A", "users": 1}, {"id": "B", "users": 2}, {"id": "C", "users": 3}]
    found = changes.changes(gas(old), gas([{"id": "D"}, {"id": "C", "users": 4}, old[0]])).input
    assert [(change.label.split(" · ")[1], change.before == "—", change.after == "—") for change in found] == [
        ("B", False, True),
        ("C", False, False),
        ("D", True, False),
    ]
    assert (found[1].before, found[1].after) == ("3", "4")
    assert "altro ordine" in changes.changes(gas(old), gas(old[::-1])).input[0].after
    long = changes.changes(gas([]), gas([{"id": str(n)} for n in range(changes.MAX_LISTED + 7)]))
    assert (len(long.input), long.unlisted) == (changes.MAX_LISTED, 7)


def test_a_submitter_is_warned_of_their_own_earlier_submission_alone(owner, office):
    def page(user):
        return client_of(user).get(f"/cases/{new_case(user, latitude=46, longitude=13).token}/submit/").text

    first, stranger = send(new_case(owner, latitude=46.0001, longitude=13), office), new_user("estraneo")
    send(new_case(stranger), office)
    assert first.protocol in page(owner)
    assert first.protocol not in page(stranger)


def test_rejecting_an_abandoned_submission_clears_the_flag_of_its_replacement(owner, office, officer):
    first, second, third = (send(new_case(owner, latitude=46, longitude=13), office) for _ in range(3))
    decide(first, officer, "returned")
    client, step = client_of(officer), {"note": "Mai corretta", "revision": 1}
    assert client.post(first.get_absolute_url(), step | {"state": "accepted"}).status_code == 409
    assert client.post(first.get_absolute_url(), step | {"state": "rejected"}).status_code == 302
    assert (second.is_likely_duplicate, third.is_likely_duplicate) == (True, True)
    assert list(Submission.objects.filter(is_likely_duplicate=True)) == [third]
