import pytest
from django.core.exceptions import PermissionDenied

from hydro_site.register import batches, workflow
from hydro_site.register.inventory import editing, matching
from hydro_site.register.inventory.models import Well
from tests.register.inventory.support import HERE, WORK, north, now, visit_of
from tests.register.support import SITE, client_of, decide, edit, new_office, send

pytestmark = pytest.mark.usefixtures("intact")
PARCEL, OTHER_PARCEL = {"cadastral_reference": "Fg. 12 mapp. 345"}, {"cadastral_reference": "12/346"}
CODE = {"well_code": " p-1"}


@pytest.mark.parametrize(
    ("wells", "stated", "matched_by"),
    [
        ([{}], CODE, "code"),
        ([north(190)], CODE | HERE, "code"),
        ([PARCEL, PARCEL], CODE | PARCEL, "code"),
        ([PARCEL, OTHER_PARCEL], {"cadastral_reference": "12/345"}, "parcel"),
        ([north(19), north(-21)], HERE, "distance"),
        ([HERE | {"owner": "ROSSI MARIO"}], HERE | {"owner": "Mario Rossi"}, "distance"),
    ],
)
def test_evidence_that_agrees_finds_the_well(listed, sent, wells, stated, matched_by):
    first, *_ = [listed(f"P-{n}", **fields) for n, fields in enumerate(wells, 1)]
    visit = visit_of(sent(**stated))
    assert (visit.well, visit.matched_by, visit.is_confirmed) == (first, matched_by, False)


@pytest.mark.parametrize(
    ("wells", "stated", "doubt"),
    [
        ([north(210)], CODE | HERE, "far"),
        ([north(900) | PARCEL], PARCEL | HERE, "far"),
        ([{"municipality": "Udine"}], CODE, "other_town"),
        ([OTHER_PARCEL], CODE | PARCEL, "other_parcel"),
        ([OTHER_PARCEL | HERE], HERE | PARCEL, "other_parcel"),
        ([north(80), HERE], CODE | HERE, "other_well"),
        ([PARCEL | HERE, PARCEL | north(60)], PARCEL | HERE, "several"),
        ([PARCEL, HERE], PARCEL | HERE, "several"),
        ([{"address": "VIA ROMA, 1"}], {"address": "via Roma 1"}, "same_address"),
        ([{"address": "Via Garibaldi 5"}], {"address": "Via G. Garibaldi n. 5"}, "same_address"),
        ([{"address": "Via Giuseppe Verdi 1A"}], {"address": "V. Verdi 1/A"}, "same_address"),
        ([{"owner": "Mario Rossi"}], HERE | {"owner": "ROSSI Mario"}, "same_owner"),
        ([{}], {"well_code": "P1"}, "unlisted_code"),
        ([{}], {"well_code": "001"}, "unlisted_code"),
        ([HERE], HERE | {"well_code": "P-11"}, "unknown_code"),
        ([HERE | {"owner": "Mario Rossi"}], HERE | {"owner": "Anna Rossi"}, "other_owner"),
        ([HERE], HERE | {"position_accuracy_m": 300}, "vague"),
        ([PARCEL | {"state": "fitted"}], PARCEL | WORK, "fitted_before"),
    ],
)
def test_doubtful_evidence_credits_no_well(listed, sent, officer, desk, wells, stated, doubt):
    for n, fields in enumerate(wells, 1):
        listed(f"P-{n}", **fields)
    before, submission = list(Well.objects.values()), sent(**stated)
    assert "match" in batches.judge(officer, {submission.protocol: 1})[0].reasons
    decide(submission, officer, "accepted")
    assert (visit_of(submission).well, visit_of(submission).doubt) == (None, doubt)
    assert list(Well.objects.values()) == before
    assert submission.protocol in desk.get("/desk/wells/to-match/").text
    assert 'name="well" value="P-1"' in desk.get(submission.get_absolute_url()).text


def test_no_match_makes_a_well_whose_code_the_office_cannot_take(listed, sent, office, officer):
    listed(office=new_office("VEN"), **HERE)
    well = visit_of(sent(owner="Bianchi", address="via Roma 1", **CODE, **HERE)).well
    assert (well.office, well.owner, well.state, well.flow_before_ls) == (office, "Bianchi", "to_survey", None)
    assert well.code == f"AUTO-{well.visits.get().submission.protocol}"
    assert visit_of(sent(**CODE)).well == well
    with pytest.raises(workflow.Refusal, match=r"riservat|kept"):
        editing.add(office, {"code": "auto-FVG-2099-000007"}, officer)


def test_a_house_number_a_parcel_or_a_position_tells_wells_apart(listed, sent):
    listed(address="via Roma 12")
    listed("P-2", owner="Bianchi", **OTHER_PARCEL)
    listed("P-3", owner="Bianchi", **north(900))
    assert visit_of(sent(owner="Bianchi", address="via Roma 1", **PARCEL, **HERE)).matched_by == "new"


def test_a_rejection_takes_away_the_well_that_it_made_and_reopening_brings_it_back(sent, officer, administrator):
    submission = decide(sent(owner="Bianchi"), officer, "rejected")
    assert not Well.objects.exists()
    workflow.reopen(submission, administrator, "Errore", site_url=SITE)
    assert Well.objects.get().owner == "Bianchi"


def test_a_well_that_the_office_worked_on_outlives_the_rejection(sent, officer):
    submission = sent(owner="Bianchi")
    editing.edit(visit_of(submission).well, {"note": "Visto"}, officer)
    decide(submission, officer, "rejected")
    assert Well.objects.values_list("owner", "note").get() == ("Bianchi", "Visto")


def corrected(submission, officer, **data):
    decide(submission, officer, "returned")
    submission.case.refresh_from_db()
    edit(submission.case, **data)
    return visit_of(send(submission.case, submission.office))


def test_a_correction_is_matched_again(listed, sent, officer):
    first, second, submission = listed(), listed("P-2"), sent(owner="Bianchi")
    assert corrected(submission, officer, owner="Neri").well.owner == "Neri"
    assert corrected(submission, officer, **CODE).well == first
    assert Well.objects.count() == 2
    editing.match(submission, first, officer)
    assert corrected(submission, officer, current_flow_ls=2).is_confirmed
    visit = corrected(submission, officer, well_code=second.code)
    assert (visit.well, visit.doubt) == (None, "changed")


def test_an_officer_moves_an_accepted_submission_with_all_that_it_gave(listed, sent, officer, desk):
    first, second = listed(), listed("P-2")
    submission = decide(sent(owner="Bianchi", **CODE, **WORK), officer, "accepted")
    address, digest = f"/desk/wells/to-match/{submission.protocol}/", submission.digest
    for wrong in ({}, {"code": "P-9"}, {"well": "P-1", "code": "P-2"}, {"code": "P-2", "revision": 2}):
        assert desk.post(address, wrong).status_code == 422
    assert desk.post(address, {"code": "p-2", "revision": 1}).status_code == 302
    assert (now(first).state, now(first).owner, now(first).measured_saving_m3_year) == ("to_survey", "", None)
    assert (now(second).state, visit_of(submission).is_confirmed) == ("fitted", True)
    assert [well.changes.latest("pk").actor_name for well in (first, second)] == [officer.name] * 2
    for _twice in range(2):
        desk.post(address, {"well": "*"})
    assert [well.state for well in Well.objects.order_by("pk")] == ["to_survey", "to_survey", "fitted"]
    assert submission.latest_revision().digest == digest


def test_nobody_matches_their_own_submission_nor_sees_the_offices_wells(listed, sent, owner, office):
    well, submission = listed(owner="Vicino Riservato"), sent(**CODE)
    assert "Riservato" not in client_of(owner).get(submission.get_absolute_url()).text
    owner.office = office
    with pytest.raises(PermissionDenied):
        editing.match(submission, well, owner)


def test_a_merge_counts_one_saving_and_the_old_codes_find_the_survivor(listed, sent, officer, office, desk):
    first, second = listed(owner="Rossi", **HERE), listed("P-2", owner="Neri", address="via Roma 1")
    decide(sent(**CODE, **WORK | {"work_date": "2026-04-01", "measured_flow_ls": 0.25}), officer, "accepted")
    decide(sent(well_code="P-2", **WORK), officer, "accepted")
    address = f"/desk/wells/{first.pk}/merge/"
    page = desk.get(address, {"code": "P-2"})
    assert "only one saving counts" in page.text
    editing.edit(second, {"note": "Cambiato"}, officer)
    page = desk.post(address, {"code": "P-2", "seen": page.context["seen"]})
    assert page.status_code == 422 and Well.objects.count() == 2
    desk.post(address, {"code": "P-2", "seen": page.context["seen"]})
    kept = Well.objects.get()
    assert (kept.code, kept.owner, kept.latitude, kept.flow_after_ls) == ("P-2", "Neri", HERE["latitude"], 0.25)
    assert "Rossi" in desk.get(kept.get_absolute_url()).text

    editing.merge(kept, last := listed("P-3"), officer)
    assert matching.by_codes(office, ["p-1", "P-2", "P-3", "P-4"]) == dict.fromkeys(["P-1", "P-2", "P-3"], last)
    assert visit_of(sent(**CODE)).well == last
    assert list(desk.get("/desk/wells/?text=p-1").context["page"].rows) == [last]
    assert desk.post("/desk/wells/new/", {"code": "P-1"}).status_code == 422
