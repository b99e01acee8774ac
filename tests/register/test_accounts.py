import json
from datetime import timedelta

import pytest
from axes.models import AccessAttempt
from django.test import Client
from django.utils import timezone

from hydro_site.cases.models import Case
from hydro_site.register import frozen, housekeeping
from hydro_site.register.accounts.models import Invitation, Role, User
from hydro_site.register.management.commands import create_administrator
from hydro_site.register.models import Submission
from tests.register.support import (
    PASSWORD,
    WELL,
    archive,
    client_of,
    command,
    decide,
    delivered,
    link_in,
    new_case,
    new_office,
    new_user,
)

pytestmark = pytest.mark.django_db
NEWCOMER = {"name": "Nuova Persona", "email": "Nuova@Example.org", "password": PASSWORD}


def sign_in(client, email, password=PASSWORD, **further):
    return client.post("/account/sign-in/", {"username": email, "password": password, **further})


def test_cases_made_before_signing_up_or_in_come_along(client):
    client.post("/new/well/", WELL)
    someone_elses = new_case(None)
    assert client.post("/account/sign-up/", NEWCOMER | {"next": "/cases/"}).url == "/cases/"
    client.post("/account/sign-out/")
    client.post("/new/well/", WELL | {"current_flow_ls": 2})
    assert sign_in(client, " NUOVA@example.org", next="//example.org/").url == "/"
    assert User.objects.get(email="nuova@example.org").cases.count() == 2
    assert Case.objects.get(owner=None) == someone_elses


@pytest.mark.parametrize(
    ("field", "value", "words"),
    [
        ("email", "INSTALLATORE@example.org", "Esiste già"),
        ("email", "a\x00@example.org", "valido"),
        ("name", " ", ""),
        ("password", "password123", "comune"),
        ("password", "nuova@example.org", "simile"),
        ("fiscal_code", "RCCMNL83S18D969A", "ultimo carattere"),
        ("fiscal_code", "RCCMNL83", "16 caratteri"),
        ("vat_number", "00743110158", "ultimo carattere"),
        ("vat_number", "0074311015٧", "non è valido"),
    ],
)
def test_sign_up_says_what_is_wrong(client, owner, field, value, words):
    response = client.post("/account/sign-up/", NEWCOMER | {field: value})
    assert list(response.context["form"].errors) == [field]
    assert words in " ".join(response.context["form"].errors[field])
    assert User.objects.count() == 1


def test_tax_codes_are_kept_in_one_spelling(owner):
    details = {"name": "A", "language": "en", "fiscal_code": "rcc mnl 83s18 d969h", "vat_number": "IT 00743110157"}
    client_of(owner).post("/account/", details | {"role": "administrator"})
    stored = User.objects.values_list("name", "fiscal_code", "vat_number", "role").get()
    assert stored == ("A", "RCCMNL83S18D969H", "00743110157", "professional")


def test_failed_sign_ins_are_throttled_for_a_while(client, owner):
    spellings = [owner.email, owner.email.upper(), f" {owner.email}", owner.email.title(), owner.email]
    assert [sign_in(client, email, "wrong").status_code for email in spellings] == [200] * 4 + [429]
    assert sign_in(Client(), owner.email).status_code == 429
    assert sign_in(Client(), new_user("altro").email).status_code == 302
    AccessAttempt.objects.update(attempt_time=timezone.now() - timedelta(minutes=16))
    assert sign_in(client, owner.email).status_code == 302


def test_a_reset_link_works_once_lifts_the_lock_and_ends_other_sessions(client, owner):
    elsewhere = client_of(owner)
    for _ in range(5):
        sign_in(Client(), owner.email, "wrong")
    assert client.post("/account/reset/", {"email": "nobody@example.org"}).url == "/account/sign-in/"
    assert client.post("/account/reset/", {"email": owner.email.upper()}).url == "/account/sign-in/"
    [message] = delivered()
    client.post(client.get(link_in(message)).url, dict.fromkeys(["new_password1", "new_password2"], "tutta un'altra"))
    assert client.get("/account/").status_code == 200
    assert elsewhere.get("/account/").status_code == 302
    assert sign_in(Client(), owner.email, "tutta un'altra").status_code == 302
    assert "scaduto" in Client().get(link_in(message)).text


def test_password_and_address_change_only_with_the_present_password(owner):
    client, new = client_of(owner), dict.fromkeys(["new_password1", "new_password2"], "tutta un'altra")
    taken = new_user("altro").email
    assert client.post("/account/email/", {"email": "b@example.org", "password": "no"}).status_code == 422
    assert client.post("/account/email/", {"email": taken, "password": PASSWORD}).status_code == 422
    assert client.post("/account/password/", new | {"old_password": "no"}).status_code == 422
    client.post("/account/email/", {"email": "b@example.org", "password": PASSWORD})
    client.post("/account/password/", new | {"old_password": PASSWORD})
    assert client.get("/account/").status_code == 200
    assert sign_in(Client(), "b@example.org", "tutta un'altra").status_code == 302


def test_the_first_administrator_gets_a_random_password(client, owner, monkeypatch):
    monkeypatch.setattr(create_administrator, "migrate", lambda: None)
    assert "--office-name" in command("create_administrator", "a@example.org", "--office", "FVG")[1]
    assert not command("create_administrator", "a@example.org", "--office", "1-x", "--office-name", "U")[0]
    said = [
        command("create_administrator", f"{login}@example.org", "--office", "fvg", "--office-name", "Ufficio")[1]
        for login in ("a", "b", "installatore")
    ]
    passwords = [text.split("Password: ")[1].split()[0] for text in said[:2]]
    assert passwords[0] != passwords[1]
    assert sign_in(client, "a@example.org", passwords[0]).url == "/desk/"
    assert "/invitation/" in said[2]
    assert User.objects.get(pk=owner.pk).role == Role.PROFESSIONAL


@pytest.fixture
def administrator(office):
    return new_user("capo", office, Role.ADMINISTRATOR)


def invite(administrator, email, role="officer"):
    client_of(administrator).post("/desk/staff/", {"email": email, "role": role})
    return link_in(delivered()[-1])


def test_an_invited_newcomer_becomes_an_officer_until_removed(client, administrator, submission):
    link = invite(administrator, "Collega@example.org")
    assert client.post(link, NEWCOMER).url == "/desk/"
    colleague = User.objects.get(email="collega@example.org", role=Role.OFFICER)
    assert client.get(submission.get_absolute_url()).status_code == 200
    assert Client().get(link).status_code == 404
    client_of(administrator).post(f"/desk/staff/{colleague.pk}/remove/")
    assert client.get(submission.get_absolute_url()).status_code == 404
    assert client.get("/desk/").status_code == 403


def test_an_invitation_serves_its_own_address_for_a_week(administrator, owner, office):
    link, stranger = invite(administrator, owner.email), new_user("altro")
    for client in (Client(), client_of(stranger)):
        assert "accedi come" in client.post(link, NEWCOMER).text
    Invitation.objects.update(expires_at=timezone.now())
    assert client_of(owner).post(link).status_code == 404
    assert list(office.staff.all()) == [administrator]
    assert client_of(owner).post(invite(administrator, owner.email)).url == "/desk/"
    busy = new_user("veneto", new_office("VEN"))
    assert "altro ufficio" in client_of(busy).post(invite(administrator, busy.email)).text


def test_an_office_keeps_an_administrator(administrator, officer):
    client = client_of(administrator)
    client.post(f"/desk/staff/{administrator.pk}/remove/")
    client.post(invite(administrator, administrator.email, "officer"))
    assert "deve avere un amministratore" in client.post("/account/close/", {"password": PASSWORD}).text
    client_of(officer).post(invite(administrator, officer.email, "administrator"))
    client.post("/account/close/", {"password": PASSWORD})
    assert list(User.objects.values_list("email", "role")) == [(officer.email, "administrator")]


def test_the_data_export_holds_the_account_its_cases_and_its_submissions(submission, owner, case):
    data, folder = archive(client_of(owner).get("/account/data.zip")), f"submissions/{submission.protocol}"
    assert json.loads(data.read("account.json"))["fiscal_code"] == owner.fiscal_code
    assert owner.password.encode() not in data.read("account.json")
    assert json.loads(data.read("cases/1-well.json"))["input"] == case.input
    assert frozen.sha256(data.read(f"{folder}/r1/manifest.json")) == submission.digest
    assert data.read(f"{folder}/r1/2-{submission.protocol}-r1.pdf").startswith(b"%PDF")
    assert json.loads(data.read(f"{folder}/log.json"))[0]["state"] == "submitted"


def test_closing_an_account_leaves_the_offices_record(submission, owner, officer):
    client = client_of(owner)
    assert client.post("/account/close/", {"password": "wrong"}).status_code == 422
    client.post("/account/close/", {"password": PASSWORD})
    assert list(User.objects.all()) == [officer]
    assert not Case.objects.exists()
    assert decide(Submission.objects.get(), officer, "accepted").state == "accepted"
    assert "Installatore Prova" in client_of(officer).get(submission.get_absolute_url()).text
    assert client_of(new_user("installatore")).get(submission.get_absolute_url()).status_code == 404
    assert command("verify")[0]


def test_unowned_cases_expire_on_the_day_that_their_page_states(client, owner, settings):
    owned, expired, fresh = new_case(owner), new_case(None), new_case(None)
    limit = timezone.now() - timedelta(days=settings.UNOWNED_CASE_DAYS)
    Case.objects.update(calculated_at=limit)
    Case.objects.filter(pk=fresh.pk).update(calculated_at=limit + timedelta(days=1))
    housekeeping.run()
    assert set(Case.objects.all()) == {owned, fresh}
    assert client.get(expired.get_absolute_url()).status_code == 404
    tomorrow = timezone.localdate(limit + timedelta(days=settings.UNOWNED_CASE_DAYS + 1))
    assert f"fino al {tomorrow:%d/%m/%Y}" in client.get(fresh.get_absolute_url()).text
