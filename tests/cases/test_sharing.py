"""What someone who is shown a case can do with it: through its address, and through a view link."""

import re

import pytest
from django.test import Client

from hydro_site.api import tokens
from hydro_site.cases import report, tasks
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.jobs.models import Job
from hydro_site.register import submitting
from hydro_site.register.models import Submission
from tests.register.support import PASSWORD, body, client_of, edit, new_case, new_office, new_user, plain_report

pytestmark = pytest.mark.django_db
JET = {"outlet_diameter_in": "1", "current_flow_ls": "1", "target_flow_ls": "0,6", "owner": "Ditta Prova"}
JET |= {"municipality": "Codroipo", "address": "Via Roma 1"}


@pytest.fixture(autouse=True)
def quick_reports(monkeypatch, settings, tmp_path, undrawn):
    settings.MEDIA_ROOT = tmp_path
    monkeypatch.setattr(submitting, "report_pdf", plain_report)
    monkeypatch.setattr(report, "html_to_pdf", lambda html, *given: html.encode())


@pytest.fixture
def address(client):
    """Of a case that `client` made without an account."""
    return client.post("/new/well/", JET).url


@pytest.fixture
def long_reports(monkeypatch):
    monkeypatch.setattr(tasks, "LONG_REPORT_ROWS", -1)


def submit(client, address, **data):
    data = {"office": new_office().pk, "version": "1", "key": "k" * 24} | data
    first, _repeat = (client.post(f"{address}submit/", data, follow=True) for _ in range(2))
    return first


def view_link(client, address):
    page = client.post(f"{address}share/", {"action": "create"}, follow=True)
    return re.search(r"http://testserver(/view/[\w-]+/)", page.text)[1]


def test_only_its_maker_deletes_a_case(client, address):
    with_own_cases = Client()
    with_own_cases.post("/new/well/", JET)
    for stranger in (Client(), with_own_cases, client_of(new_user("altro"))):
        assert stranger.post(f"{address}delete/").status_code == 403
        assert f"{address}delete/" not in stranger.get(address).text
    assert f"{address}delete/" in client.get(address).text
    client.post(f"{address}delete/")
    assert client.get(address).status_code == 404


def test_a_case_of_no_browser_is_not_that_of_a_visitor_with_none(client):
    assert client.post(f"{new_case(None).get_absolute_url()}delete/").status_code == 403


def test_the_api_does_not_delete_a_strangers_case(address):
    headers = {"Authorization": f"Bearer {tokens.issue(new_user('altro'), 'prova')}"}
    answer = Client().delete(f"/api/v1/drafts/{Case.objects.get().token}", headers=headers)
    assert (answer.status_code, Case.objects.count()) == (403, 1)


@pytest.mark.parametrize("is_long", [False, True])
def test_a_stranger_submits_a_copy_once_and_the_maker_keeps_the_case(client, address, is_long, request):
    if is_long:
        request.getfixturevalue("long_reports")
    original, stranger = Case.objects.get(), new_user("altro")
    page = submit(client_of(stranger), address)
    submission = Submission.objects.get()
    assert page.redirect_chain[-1][0] == submission.get_absolute_url()
    assert submission.case != original and Case.objects.count() == 2
    assert (submission.case.owner, submission.case.input) == (stranger, original.input)
    assert address in client.get("/").text and client.get(address).status_code == 200


def test_a_stranger_is_told_of_the_copy_and_a_faulty_form_makes_none(address):
    page = submit(client_of(new_user("altro")), address, office="")
    assert page.status_code == 422 and "ne invii una copia" in page.text
    assert Case.objects.count() == 1


def test_the_maker_signs_in_and_submits_the_case_itself(client, address):
    maker = new_user("autrice")
    client.post("/account/sign-in/", {"username": maker.email, "password": PASSWORD})
    submit(client, address)
    assert Submission.objects.get().case == Case.objects.get()


def test_a_view_link_shows_the_case_as_it_stands_until_it_is_revoked(client, address):
    link, reader = view_link(client, address), Client()
    assert view_link(client, address) == link
    edit(Case.objects.get(), target_flow_ls=0.25)
    assert "riduttore da ½″" in reader.get(link).text
    assert "Ditta Prova" in reader.get(f"{link}report.pdf").text
    client.post(f"{address}share/", {"action": "revoke"})
    assert view_link(client, address) != link
    assert [reader.get(link + page).status_code for page in ("", "report.pdf")] == [404, 404]


def test_a_view_link_is_no_key_to_the_case_and_a_stranger_neither_reads_nor_revokes_it(client, address):
    link, stranger = view_link(client, address), Client()
    assert stranger.get(link.replace("/view/", "/cases/")).status_code == 404
    assert stranger.get(f"{address}share/").status_code == 403
    assert stranger.post(f"{address}share/", {"action": "revoke"}).status_code == 403
    assert link not in stranger.get(address).text and stranger.get(link).status_code == 200


@pytest.mark.parametrize("kind", calculators())
def test_a_view_link_never_gives_the_address_away(kind):
    owner = new_user("autrice")
    for example in calculators()[kind].examples[:2]:
        case = new_case(owner, kind, **example.load())
        page = Client().get(view_link(client_of(owner), case.get_absolute_url()))
        assert page.status_code == 200 and case.token not in page.text
        assert 'method="post"' not in page.text.partition("<main")[2]


@pytest.mark.parametrize(("route", "data"), [("share/", {"action": "revoke"}), ("delete/", {})])
def test_a_long_report_reaches_the_reader_and_ends_with_the_link(long_reports, route, data):
    owner, reader = new_user("autrice"), Client()
    case, maker = new_case(owner, owner="Ditta Prova"), client_of(owner)
    link = view_link(maker, case.get_absolute_url())
    reader.get(f"{link}report.pdf")
    job = Job.objects.get()
    page = reader.get(job.get_absolute_url())
    assert link in page.text and case.token not in page.text
    assert b"Ditta Prova" in body(reader.get(f"{job.get_absolute_url()}file/"))
    maker.post(case.get_absolute_url() + route, data)
    assert reader.get(f"{job.get_absolute_url()}file/").status_code == 404


def test_reports_through_a_view_link_count_towards_the_rate_limit(client, address, settings, monkeypatch):
    link = view_link(client, address)
    settings.RATE_LIMIT = 1
    monkeypatch.setattr("hydro_site.operations.middleware._count", lambda key, seconds: 2)
    assert [client.get(link + page).status_code for page in ("", "report.pdf")] == [200, 429]
