import uuid

import pytest

from hydro_site.cases.models import Case
from hydro_site.register import frozen
from hydro_site.register.inventory import editing
from hydro_site.register.models import Submission
from hydro_site.register.rounds import handing
from hydro_site.register.rounds.models import Round
from tests.register.rounds.support import hand, new_wells
from tests.register.support import SITE, client_of, decide, delivered, new_office, new_user

JET = {"outlet_diameter_in": "1", "current_flow_ls": "1", "target_flow_ls": "0,6"}


@pytest.fixture
def wells(office):
    return new_wells(office, "Rossi", "Bianchi", "Verdi")


@pytest.fixture
def handed(wells, officer, owner):
    return hand(wells[:2], officer, owner)


def lists(user):
    return client_of(user).get("/lists/wells.json").json()["lists"]


def parcel(user, **changes):
    """What the phone posts for the first well of its list."""
    (kept,) = lists(user)
    well = kept["wells"][0]
    errand = {"list_account": user.pk, "list_office": kept["office"], "list_stop": well["stop"], "list_submit": "true"}
    return JET | well["fields"] | errand | {"key": str(uuid.UUID(int=1)), "version": "1"} | changes


def test_the_filtered_wells_are_handed_once_and_the_installer_sees_no_others(wells, officer, owner):
    desk, address = client_of(officer), "/desk/lists/new/?text=rossi"
    assert [well for well, _ in desk.get(address).context["rows"]] == wells[:1]
    data = {"installer": owner.email.upper(), "name": "Nord", "key": "k", "well": wells[0].pk}
    assert desk.post(address, data).url == desk.post(address, data).url == Round.objects.get().get_absolute_url()
    assert [well["fields"]["owner"] for one in lists(owner) for well in one["wells"]] == ["Rossi"]
    assert "Nota interna" not in str(lists(owner)) and lists(new_user("altro")) == lists(None) == []
    (message,) = delivered()
    assert message.to == [owner.email] and "/lists/" in message.body


def test_a_list_is_refused_whole_for_an_unknown_address_a_taken_well_or_another_offices(handed, wells, officer, owner):
    (foreign,) = new_wells(new_office("VEN"), "Neri")
    free = {"installer": owner.email, "name": "Sud", "key": "k", "well": [wells[2].pk]}
    for change in [
        {"installer": "x@example.org"},
        {"well": []},
        *({"well": [wells[2].pk, w.pk]} for w in (wells[0], foreign)),
    ]:
        page = client_of(officer).post("/desk/lists/new/", free | change)
        assert page.status_code == 422 and 'value="Sud"' in page.text and "Neri" not in page.text
    assert Round.objects.count() == 1


def test_an_unconfirmed_address_gets_no_list(wells, officer, settings):
    settings.CONFIRM_EMAIL = True
    data = {
        "installer": new_user("nuovo", is_email_confirmed=False).email,
        "name": "N",
        "key": "k",
        "well": wells[0].pk,
    }
    assert "non ha ancora confermato" in client_of(officer).post("/desk/lists/new/", data).text


def test_a_withdrawn_list_leaves_the_phone_but_work_already_done_arrives(handed, wells, officer, owner):
    waiting = parcel(owner)
    client_of(officer).post(handed.get_absolute_url())
    assert lists(owner) == [] and hand(wells[:1], officer, new_user("altro"), "Di nuovo")
    assert client_of(owner).post("/outbox/well/", waiting).json()["submission"]["state"] == "submitted"


def test_a_marked_well_is_submitted_once_and_an_edit_after_a_lost_reply_is_not_passed_off_as_received(handed, owner):
    phone, data = client_of(owner), parcel(owner)
    first = phone.post("/outbox/well/", data).json()
    assert first == phone.post("/outbox/well/", data).json() and not first["reason"]
    assert first["submission"]["protocol"] == Submission.objects.get().protocol
    edited = phone.post("/outbox/well/", data | {"version": "2", "current_flow_ls": "2"}).json()
    assert "modificato" in edited["reason"] and Submission.objects.get().revision_number == 1


def test_a_well_that_is_only_saved_or_lacks_something_is_not_submitted(handed, owner):
    phone = client_of(owner)
    saved = phone.post("/outbox/well/", parcel(owner, list_submit="false")).json()
    assert (saved["submission"], saved["reason"]) == (None, "") and lists(owner)[0]["wells"][0]["url"] == saved["url"]
    lacking = phone.post("/outbox/well/", parcel(owner, owner="", version="2")).json()
    assert lacking["submission"] is None and "proprietario" in lacking["reason"] and not Submission.objects.exists()


@pytest.mark.parametrize("work", ["", "valve"])
def test_the_list_offers_to_state_the_work_only_after_a_mere_survey(handed, owner, work):
    client_of(owner).post("/outbox/well/", parcel(owner, work_done=work))
    assert [well["is_surveyed"] for well in lists(owner)[0]["wells"]] == [not work, False]


def test_nothing_is_saved_under_no_account_or_another(handed, owner):
    for user in (None, new_user("altro")):
        assert client_of(user).post("/outbox/well/", parcel(owner)).status_code == 409
    assert client_of(owner).post("/outbox/well/", parcel(owner, list_office="x")).status_code == 400
    assert not Case.objects.exists()


def test_a_full_disk_leaves_the_well_to_be_sent_again(handed, owner, monkeypatch):
    def full(*given):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(frozen.Folder, "add", full)
        assert client_of(owner).post("/outbox/well/", parcel(owner)).status_code == 503
    assert client_of(owner).post("/outbox/well/", parcel(owner)).json()["submission"]


@pytest.mark.parametrize(
    ("state", "counts"), [("accepted", (1, 0, 0, 1)), ("returned", (1, 0, 1, 0)), ("rejected", (2, 0, 0, 0))]
)
def test_a_lists_progress_follows_the_decision(handed, officer, owner, state, counts):
    def progress():
        return client_of(officer).get(handed.get_absolute_url()).context["tally"]

    client_of(owner).post("/outbox/well/", parcel(owner))
    assert progress() == handing.Tally(2, 1, 1, 0, 0)
    decide(Submission.objects.get(), officer, state)
    assert progress() == handing.Tally(2, *counts)


def test_the_next_well_after_a_submission_is_on_the_list_while_there_is_one(handed, officer, owner):
    address = client_of(owner).post("/outbox/well/", parcel(owner)).json()["submission"]["url"]
    assert 'href="/lists/">Pozzo successivo' in client_of(owner).get(address).text
    assert "Pozzo successivo" not in client_of(officer).get(address).text
    handing.withdraw(handed, officer, SITE)
    assert f'?after={Case.objects.get().token}">Pozzo successivo' in client_of(owner).get(address).text


def test_a_list_follows_its_well_into_a_merge_and_never_holds_it_twice(handed, wells, officer, owner):
    editing.merge(wells[0], wells[2], officer)
    assert [well["fields"]["well_code"] for well in lists(owner)[0]["wells"]] == ["P-2", "P-3"]
    editing.merge(wells[1], wells[2], officer)
    assert handed.stops.get().well == wells[2]
