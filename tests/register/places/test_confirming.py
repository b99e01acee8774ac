from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from hydro_site.api import tokens
from hydro_site.register.accounts import confirmation, staff
from hydro_site.register.accounts.models import User
from hydro_site.register.models import Submission
from tests.register.support import PASSWORD, WELL, client_of, delivered, link_in, new_case

ADDRESS = "nuovo@example.org"


@pytest.fixture(autouse=True)
def mail_is_configured(settings, office):
    settings.CONFIRM_EMAIL = True
    office.required = []
    office.save()


def sign_up(client):
    client.post("/account/sign-up/", {"name": "Nuovo Prova", "email": ADDRESS, "password": PASSWORD})
    return User.objects.get(email=ADDRESS)


def submit(client, user, office):
    case = new_case(user)
    sent = {"office": office.pk, "key": "k", "version": case.version}
    return client.post(reverse("register:submit", args=[case.token]), sent).status_code


def is_confirmed(user):
    return User.objects.get(pk=user.pk).is_email_confirmed


def test_a_new_account_submits_once_it_has_pressed_the_button(client, office):
    user = sign_up(client)
    link = link_in(delivered()[0])
    assert ADDRESS in Client().get(link).text and not is_confirmed(user)
    assert submit(client, user, office) == 422
    headers = {"Authorization": f"Bearer {tokens.issue(user, 'test')}"}
    body = {"office": "FVG", "kind": "well", "input": WELL}
    assert client.post("/api/v1/cases", body, content_type="application/json", headers=headers).status_code == 403
    assert not Submission.objects.exists()

    elsewhere = Client()
    assert elsewhere.post(link).status_code == 302 and "_auth_user_id" not in elsewhere.session
    assert submit(client, user, office) == 302


def test_nothing_is_asked_where_mail_is_not_configured(client, office, settings):
    settings.CONFIRM_EMAIL = False
    user = sign_up(client)
    assert delivered() == [] and submit(client, user, office) == 302


def test_links_are_throttled_and_expire(client, monkeypatch):
    user = sign_up(client)
    assert client.post("/account/confirm/", {"next": "//example.org/"}).url == "/account/"
    assert len(delivered()) == 1
    User.objects.update(confirmation_sent_at=timezone.now() - timedelta(minutes=3))
    client.post("/account/confirm/")
    link = link_in(delivered()[1])
    for wrong in (link[:-3] + "/", "/account/confirm/x/", "/account/confirm/٣.é.é/"):
        assert client.post(wrong).status_code == 404
    monkeypatch.setattr(confirmation, "LASTS", timedelta(seconds=-1))
    assert client.post(link).status_code == 404 and not is_confirmed(user)


def test_a_changed_address_is_confirmed_again_and_not_by_an_earlier_link(owner, office):
    client = client_of(owner)
    assert submit(client, owner, office) == 302
    for address in ("prima@example.org", "seconda@example.org"):
        User.objects.update(confirmation_sent_at=None)
        client.post("/account/email/", {"email": address, "password": PASSWORD})
    first, second = (link_in(message) for message in delivered()[-2:])
    assert client.post(first).status_code == 404 and submit(client, owner, office) == 422
    client.post(second)
    assert submit(client, owner, office) == 302


def test_a_password_reset_confirms_the_address(client):
    user, visitor = sign_up(client), Client()
    visitor.post("/account/reset/", {"email": ADDRESS})
    page = visitor.get(link_in(delivered()[-1])).url
    visitor.post(page, {"new_password1": PASSWORD + "!", "new_password2": PASSWORD + "!"})
    assert is_confirmed(user)


def test_an_invitation_confirms_the_address(client, office):
    client.post(staff.invite(office, ADDRESS, "officer", ""), {"name": "Nuovo Prova", "password": PASSWORD})
    assert User.objects.get(email=ADDRESS).is_email_confirmed and len(delivered()) == 1
