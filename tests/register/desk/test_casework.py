from datetime import date, datetime, timedelta
from importlib import import_module
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.utils import timezone

from hydro_site.register import casework, lists, submitting, workflow
from hydro_site.register.accounts import staff
from hydro_site.register.filters import Filters
from hydro_site.register.models import Submission
from tests.api.conftest import Caller
from tests.register.support import (
    SITE,
    archive,
    body,
    client_of,
    command,
    decide,
    delivered,
    new_office,
    new_user,
    plain_report,
    send,
)

SECRET = "Confidenzialissimo"


def on(month, day):
    return lambda: timezone.make_aware(datetime(2020, month, day, 23, 30))


def step(submission, officer, state, **options):
    return workflow.review(submission, officer, state, note="Motivo", take_on=True, site_url=SITE, **options)


def listed(user, address):
    return [one.number for one in client_of(user).get(address).context["page"].rows]


def test_a_decision_takes_one_page_one_mail_and_keeps_the_logs_order(sent, officer):
    submission = sent()
    posted = {"state": "accepted", "revision": 1, "seen": "submitted"}
    assert [client_of(officer).post(submission.get_absolute_url(), posted).status_code for _ in "12"] == [302, 302]
    assert [event.state for event in submission.events.all()] == ["submitted", "under_review", "accepted"]
    assert [message.subject.split(": ")[1] for message in delivered()] == ["presentata", "accolta"]
    assert command("verify")[0]


def test_a_refused_decision_takes_nothing_on(sent, officer):
    submission, client = sent(), client_of(officer)
    for posted, status in [({"state": "returned", "revision": 1}, 422), ({"state": "accepted", "revision": 2}, 409)]:
        assert client.post(submission.get_absolute_url(), posted).status_code == status
    assert submission.events.count() == 1


def test_the_deadline_stops_while_the_case_is_with_its_sender_or_decided(sent, officer, administrator, office):
    submission = sent(options={"clock": on(3, 1)})
    assert submission.due_on == date(2020, 3, 31)
    returned = step(submission, officer, "returned", clock=on(3, 11))
    assert (returned.due_on, returned.days_left, returned.days_overdue) == (None, 20, 0)
    assert send(submission.case, office, note="Ecco", clock=on(5, 1)).due_on == date(2020, 5, 21)
    step(submission, officer, "returned", clock=on(5, 6))
    step(submission, officer, "rejected", clock=on(6, 1))
    reopened = workflow.reopen(submission, administrator, "Errore", site_url=SITE, clock=on(7, 1))
    assert reopened.due_on == date(2020, 7, 16)


def test_the_migration_reads_officer_and_deadline_from_the_log(sent, officer, office):
    corrected, accepted, abandoned, _untouched = (sent(options={"clock": on(3, 1)}) for _ in range(4))
    step(corrected, officer, "returned", clock=on(3, 11))
    send(corrected.case, office, note="Ecco", clock=on(5, 1))
    gone = new_user("uscito", office)
    step(accepted, gone, "accepted", clock=on(3, 2))
    step(abandoned, gone, "under_review", clock=on(3, 2))
    staff.remove(gone)
    columns = Submission.objects.order_by("pk").values_list("assignee", "officer_name", "counted_from")
    first = date(2020, 3, 1)
    expected = [(officer.pk, officer.name, date(2020, 4, 21)), (None, gone.name, first), *[(None, "", first)] * 2]
    assert list(columns.all()) == expected
    Submission.objects.update(assignee=None, officer_name="", counted_from=None)
    migration = import_module("hydro_site.register.migrations.0004_officers_and_deadlines")
    migration.fill(apps, SimpleNamespace(connection=connection))
    assert list(columns.all()) == expected


def test_the_inbox_shows_mine_the_unassigned_and_the_overdue_in_any_order(sent, officer, administrator):
    def ago(days):
        return {"clock": lambda: timezone.now().replace(hour=12) - timedelta(days)}

    late = sent(options=ago(32), municipality="Varmo")
    sent(options=ago(29), municipality="Bertiolo")
    mine = sent()
    client_of(administrator).post("/desk/assign/", {"case": f"{mine.protocol}:1", "assignee": officer.pk})
    queries = ("", "show=mine", "show=unassigned", "show=overdue", "sort=newest", "sort=municipality", "sort=%00")
    expected = [[1, 2, 3], [3], [1, 2], [1], [3, 2, 1], [2, 3, 1], [1, 2, 3]]
    assert [listed(officer, f"/desk/?{query}") for query in queries] == expected
    assert listed(officer, "/desk/search/?sort=oldest") == [1, 2, 3]
    assert listed(administrator, f"/desk/search/?officer={officer.pk}") == [3]
    assert client_of(officer).get("/desk/").text.count("is-overdue") == 1
    assert [one["protocol"] for one in Caller(officer)("get", "/cases?inbox=overdue").json()["items"]] == [
        late.protocol
    ]


@pytest.mark.skipif(connection.vendor != "sqlite", reason="It reads SQLite's plan.")
def test_an_index_serves_each_order(office, officer):
    found = [lists.in_order(lists.waiting(office, officer, "all"), order) for order in lists.INBOX_ORDERS.values()]
    found += [lists.waiting(office, officer, shown) for shown in lists.SHOWN]
    found += [lists.in_order(Filters({}, office).apply(), order) for order in lists.REGISTER_ORDERS.values()]
    assert [plan for each in found if "TEMP B-TREE" in (plan := each[:51].explain())] == []


def test_a_case_goes_only_to_somebody_who_may_review_it(sent, officer, administrator, owner):
    submission, client = sent(by=officer), client_of(administrator)
    for wrong in (officer, owner, new_user("altro", new_office("VEN"))):
        assert client.post(f"{submission.get_absolute_url()}assign/", {"assignee": wrong.pk}).status_code == 422
    decide(submission, administrator, "accepted")
    assert client.post(f"{submission.get_absolute_url()}assign/", {}).status_code == 409
    assert Submission.objects.get().officer_name == administrator.name


def test_whoever_leaves_hands_over_what_is_open_and_keeps_their_name_on_the_rest(sent, officer, administrator, office):
    heir = new_user("erede", office)
    for submission, state in [(sent(), "returned"), (sent(), "accepted"), (sent(by=heir), "under_review")]:
        step(submission, officer, state)
    staff_page = client_of(administrator).get("/desk/staff/").text
    address = next(part for part in staff_page.split('"') if f"/{officer.pk}/remove" in part)
    assert "2 pratiche aperte" in client_of(administrator).get(address).text
    client_of(administrator).post(address, {"successor": heir.pk})
    held = Submission.objects.order_by("pk").values_list("assignee", "officer_name")
    assert list(held.all()) == [(heir.pk, heir.name), (None, officer.name), (None, "")]
    staff.close_account(heir)
    assert held.first() == (None, "")


@pytest.mark.parametrize("is_staff", [False, True])
def test_a_submitter_never_sees_an_internal_note(sent, owner, officer, office, is_staff, plain_letters):
    sender = new_user("collega", office) if is_staff else owner
    submission = sent(by=sender)
    page, case = submission.get_absolute_url(), f"/cases/{submission.protocol}"
    for _ in "12":
        client_of(officer).post(f"{page}notes/", {"text": f"<b>{SECRET}"})
    decide(submission, officer, "returned")
    assert client_of(officer).get(page).text.count(f"&lt;b&gt;{SECRET}") == 1
    assert Caller(officer)("get", f"{case}/notes").json()[0]["text"] == f"<b>{SECRET}"

    client, caller = client_of(sender), Caller(sender)
    pages = [page, f"{page}letters/3.pdf", submission.public_path, "/submissions/", "/desk/export.csv"]
    seen = [body(client.get(address)) for address in pages]
    seen += [caller("get", address).content for address in (case, "/cases", f"{case}/notes")]
    seen += [client.post(f"{page}notes/", {}).content, *(message.body.encode() for message in delivered())]
    own_data = archive(client.get("/account/data.zip"))
    seen += map(own_data.read, own_data.namelist())
    assert not [content for content in seen if SECRET.encode() in content]
    assert listed(officer, f"/desk/search/?text={SECRET}") == []


def test_the_authoritys_number_is_found_until_it_is_changed(sent, officer, office):
    submission, _other = sent(), sent()

    def number(text):
        return client_of(officer).post(f"{submission.get_absolute_url()}number/", {"authority_protocol": text})

    def found(*texts):
        return [listed(officer, f"/desk/search/?text={text}") for text in texts]

    number("Roma 0045871/P")
    assert found("45871", "0045871/P") == [[1], [1]]
    decide(submission, officer, "returned")
    send(submission.case, office, note="Ecco")
    assert found("45871") == [[1]]
    number("AOO-2026-777")
    assert found("45871", "aoo-2026-777", "roma") == [[], [1], [2, 1]]
    refused = number("9" * 61)
    assert (refused.status_code, "9" * 61 in refused.text) == (422, True)


def test_a_correction_being_typeset_undoes_nothing_at_the_desk(sent, officer, administrator, office, monkeypatch):
    decide(submission := sent(), officer, "returned")

    def meanwhile(*given):
        workflow.reopen(submission, administrator, "Errore", site_url=SITE)
        step(submission, officer, "returned")
        casework.set_number(submission, officer, "4587")
        casework.assign(submission, officer, administrator)
        return plain_report(*given)

    monkeypatch.setattr(submitting, "report_pdf", meanwhile)
    send(submission.case, office, note="Ecco")
    assert listed(administrator, "/desk/?show=mine") == listed(officer, "/desk/search/?text=4587") == [1]
    assert command("verify")[0]


def test_reopening_adds_to_the_log_and_the_public_page_and_the_well_follow(sent, officer, administrator, client):
    submission = sent(work_done="reducer", fitted_size_in=0.375, work_date="2020-01-01")
    decide(submission, officer, "accepted")
    digests, address = [event.digest for event in submission.events.all()], f"{submission.get_absolute_url()}reopen/"
    assert Submission.objects.get().visit.well.state == "fitted"
    assert client_of(administrator).post(address, {"reason": " "}).status_code == 422
    late = client_of(administrator).post(address, {"reason": "Tardivo", "seen": "rejected"})
    assert (late.status_code, "Tardivo" in late.text) == (409, True)
    for _ in "12":
        assert client_of(administrator).post(address, {"reason": "Altro pozzo", "seen": "accepted"}).status_code == 302
    assert [event.digest for event in submission.events.all()][:-1] == digests
    current = Submission.objects.get()
    assert (current.state, current.assignee, current.visit.well.state == "fitted") == ("under_review", officer, False)
    public = client.get(submission.public_path).text
    assert ("In istruttoria" in public, "Accolta" in public, "Altro pozzo" in public) == (True, False, False)
    assert "riaperta" in delivered()[-1].subject
    assert "Altro pozzo" in delivered()[-1].body
    assert command("verify")[0]


def test_a_reopened_rejection_makes_its_replacement_a_likely_duplicate_again(sent, officer, administrator):
    decide(first := sent(address="via Po 1"), officer, "rejected")
    assert not (second := sent(address="via Po 1")).is_likely_duplicate
    workflow.reopen(first, administrator, "Errore", site_url=SITE)
    assert Submission.objects.get(pk=second.pk).is_likely_duplicate


def test_the_api_has_the_desks_actions(sent, officer, administrator, owner, plain_letters):
    case, desk = f"/cases/{sent().protocol}", Caller(administrator)
    assert [one["email"] for one in desk("get", "/desk/staff").json()] == [administrator.email, officer.email]
    assert desk("put", f"{case}/assignee", {"assignee": owner.email}).json()["errors"][0]["field"] == "assignee"
    assert desk("put", f"{case}/assignee", {"assignee": officer.email.upper()}).json()["officer_name"] == officer.name
    desk("put", f"{case}/authority-protocol", {"authority_protocol": "45/P"})
    assert [desk("get", f"/cases?authority_protocol={text}").json()["count"] for text in ("45/p", "4")] == [1, 0]
    assert [Caller(owner)("get", case).json()[name] for name in ("officer_name", "due_on")] == [None, None]
    assert desk("post", f"{case}/notes", {"text": " "}).status_code == 422
    assert desk("post", f"{case}/reopen", {"reason": "Presto"}).status_code == 409
    assert desk("post", f"{case}/review", {"state": "accepted"}).status_code == 409
    assert desk("post", f"{case}/review", {"state": "accepted", "take_on": True}).json()["state"] == "accepted"
    events = desk("post", f"{case}/reopen", {"reason": "Errore"}).json()["events"]
    assert [event["is_reopening"] for event in events] == [False, False, False, True]
    assert [Caller(owner)("get", url).content[:4] for event in events if (url := event["letter_url"])] == [b"%PDF"]
