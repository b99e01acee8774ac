import re

import pytest

from hydro_site.cases.registry import calculators
from hydro_site.intake.places import municipality, position_doubt
from hydro_site.register.accounts.models import Role, User
from hydro_site.register.inventory.models import Visit, Well, WellState
from hydro_site.register.models import Mail, State, Submission
from hydro_site.register.rounds import handing
from hydro_site.register.rounds.models import Round
from hydro_site.register.seals import checking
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

    wells, visits = Well.objects.all(), Visit.objects.all()
    assert len(wells) > 300 and {well.state for well in wells} == set(WellState.values)
    assert all("fittizio" in well.owner and municipality(well.municipality) for well in wells)
    assert not any(position_doubt(well.latitude, well.longitude, well.municipality) for well in wells)
    assert {(visit.matched_by, visit.doubt) for visit in visits} == {("code", "")}
    assert {visit.well.state for visit in visits if visit.submission.state == "accepted"} == {"surveyed", "fitted"}
    handed = Round.objects.get()
    tally = handing.tally(handed.stops.count(), list(handing.submissions_of(handed).values()))
    assert tally.to_do and tally.submitted and tally.accepted
    assert {checking.check(one.latest_revision(), one.office_id)["state"] for one in held} == {"valid"}
    assert not Mail.objects.exists()
    assert command("verify")[0]


@pytest.mark.django_db(transaction=True)
def test_the_demo_keeps_out_of_a_real_installation(office):
    is_done, said = command("demo")
    assert (is_done, "has an office already" in said, User.objects.exists()) == (False, True, False)
