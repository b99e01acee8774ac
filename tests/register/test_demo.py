import re

import pytest

from hydro_site.cases.registry import calculators
from hydro_site.register.accounts.models import Role, User
from hydro_site.register.models import Mail, State, Submission
from tests.register.support import command


@pytest.mark.django_db(transaction=True)
def test_the_demo_is_fictitious_complete_and_can_be_signed_in_to(client):
    is_done, said = command("demo")
    passwords = dict(re.findall(r"(\S+@demo\.invalid) +(\S+)", said))
    assert (is_done, len(set(passwords.values()))) == (True, User.objects.count())
    for email, password in passwords.items():
        assert client.post("/account/sign-in/", {"username": email, "password": password}).status_code == 302
    assert {user.role for user in User.objects.all()} == set(Role)

    held = list(Submission.objects.order_by("submitted_at"))
    assert [one.protocol for one in held] == sorted(one.protocol for one in held)
    assert ({one.state for one in held}, {one.kind for one in held}) == (set(State), set(calculators()))
    assert all(one.protocol.startswith("DEMO-") and one.submitter_name.endswith("di prova") for one in held)
    assert held[-1].is_likely_duplicate
    assert not Mail.objects.exists()
    assert command("verify")[0]


@pytest.mark.django_db(transaction=True)
def test_the_demo_keeps_out_of_a_real_installation(office):
    is_done, said = command("demo")
    assert (is_done, "has an office already" in said, User.objects.exists()) == (False, True, False)
