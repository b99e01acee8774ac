from dataclasses import replace

import pytest
from django.core.files.base import ContentFile

from hydro_site.cases.registry import calculators
from hydro_site.register import batches, casework, workflow
from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Visit, Well
from hydro_site.register.models import Letter, Submission
from tests.api.conftest import Caller
from tests.register.support import SITE, client_of, command, decide, new_case, new_office, send


def ticked(*submissions):
    return [f"{one.protocol}:1" for one in submissions]


def accepted():
    return list(Submission.objects.filter(state="accepted").order_by("pk").values_list("number", flat=True))


def test_the_confirmation_lists_both_sides_and_only_its_button_accepts(sent, officer):
    clear, overtaken, lacking, client = sent(), sent(), sent(owner=""), client_of(officer)
    page = client.post("/desk/accept/", {"whole_page": 1, "listed": ticked(clear, overtaken, lacking)})
    assert [value in page.text for value in ticked(clear, overtaken, lacking)] == [True, True, False]
    assert (lacking.protocol in page.text, accepted()) == (True, [])
    twin = sent(address=overtaken.address)
    page = client.post("/desk/accept/", {"confirmed": 1, "case": ticked(clear, overtaken)})
    assert (page.status_code, twin.protocol in page.text, accepted()) == (409, True, [1])
    assert not Letter.objects.exists(), "nothing is typeset meanwhile"
    assert command("verify")[0]


def test_each_doubt_keeps_a_case_out(sent, officer, administrator, office, owner, settings):
    cases = {
        "own": sent(by=officer),
        "flags": sent(owner=""),
        "duplicate": sent(address="via Po 1"),
        "damaged": sent(options={"attachments": [ContentFile(b"pianta", "pianta.txt")]}),
        "signature": sent(options={"attachments": [ContentFile(b"0\x82 not signed", "relazione.pdf.p7m")]}),
        "unknown": send(new_case(owner), new_office("VEN")),
        **{code: sent() for code in ("state", "revision", "colleague", "reopened", "match")},
    }
    later_twin, clear = sent(address="via Po 1"), sent()
    (settings.MEDIA_ROOT / cases["damaged"].latest_revision().record["attachments"][0]["path"]).write_bytes(b"altro")
    for code in ("state", "revision", "reopened"):
        decide(cases[code], officer, "returned")
    send(cases["revision"].case, office, note="Ecco")
    workflow.reopen(cases["reopened"], administrator, "Errore", site_url=SITE)
    casework.assign(cases["colleague"], officer, administrator)
    Visit.objects.filter(submission=cases["match"]).update(doubt="changed")
    listed = {one.protocol: 1 for one in (*cases.values(), later_twin, clear)}
    *doubted, twin, _clear = batches.accept(officer, listed, SITE)
    assert [next(iter(verdict.reasons)) for verdict in doubted] == list(cases)
    assert ("duplicate" in twin.reasons, accepted()) == (True, [clear.number])


@pytest.mark.parametrize("code", ["fails", "warns"])
def test_the_frozen_checks_are_judged_and_shown_before_a_single_acceptance(sent, officer, owner, office, code):
    overfull = new_case(owner, "sewer-pipe", flow_ls=150, inner_diameter_mm=400, slope_permille=3)
    submission = send(overfull, office) if code == "fails" else sent(target_flow_ls=0.2)
    Submission.objects.update(check_status="pass")
    [verdict] = batches.accept(officer, {submission.protocol: 1}, SITE)
    assert (code in verdict.reasons, accepted()) == (True, [])
    assert verdict.reasons[code] in client_of(officer).get(submission.get_absolute_url()).context["hesitations"]


def test_an_earlier_method_and_requirements_that_came_later_keep_a_case_out(sent, officer, office, monkeypatch):
    listed = {sent().protocol: 1}
    office.required = ["parcel"]
    office.save()
    monkeypatch.setitem(calculators(), "well", replace(calculators()["well"], method_version="99"))
    assert list(batches.accept(officer, listed, SITE)[0].reasons) == ["method", "flags"]


def test_two_submissions_on_one_well_are_left_out_wherever_they_say_it_is(sent, officer):
    first, second = sent(owner="Rossi"), sent(owner="Rossi")
    Visit.objects.filter(submission=second).update(well=Visit.objects.get(submission=first).well, doubt="")
    verdicts = batches.accept(officer, {first.protocol: 1, second.protocol: 1}, SITE)
    assert [list(verdict.reasons) for verdict in verdicts] == [["duplicate", "record"]] * 2


def test_a_code_that_leads_to_another_owners_well_waits_for_an_officers_word(sent, officer, office):
    store.save([Well(office=office, code="P-12", owner="Maria Bianchi")])
    listed = {sent(well_code="P-12", owner="Luigi Verdi").protocol: 1}
    assert list(batches.accept(officer, listed, SITE)[0].reasons) == ["match"]
    Visit.objects.update(is_confirmed=True)
    assert not batches.accept(officer, listed, SITE)[0].reasons


def test_a_case_is_judged_again_under_its_lock(sent, officer, monkeypatch):
    submission, judge = sent(), batches.judge
    monkeypatch.setattr(batches, "judge", lambda *given: (judge(*given), sent(address=submission.address))[0])
    assert "duplicate" in batches.accept(officer, {submission.protocol: 1}, SITE)[0].reasons


def test_nothing_or_too_much_is_refused(officer):
    for cases in ([], ["\0:1"], [f"FVG-2020-{number:06}:1" for number in range(101)]):
        assert "da 1 a 100" in client_of(officer).post("/desk/accept/", {"case": cases}, follow=True).text


def test_the_api_judges_before_it_accepts(sent, officer):
    cases, desk = [{"protocol": one.protocol, "revision": 1} for one in (sent(), sent(owner=""))], Caller(officer)

    def outcomes(**options):
        return [one["outcome"] for one in desk("post", "/desk/accept", {"cases": cases, **options}).json()]

    assert (outcomes(), accepted()) == (["acceptable", "left_out"], [])
    assert desk("post", "/desk/accept", {"cases": cases * 2}).status_code == 422
    assert (outcomes(confirm=True), accepted()) == (["accepted", "left_out"], [1])
