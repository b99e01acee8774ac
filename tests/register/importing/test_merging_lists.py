import pytest

from hydro_site.register import workflow
from hydro_site.register.accounts.models import Role, User
from hydro_site.register.importing import merging
from hydro_site.register.inventory import matching, store
from hydro_site.register.inventory.models import FormerCode, Measurement, Well
from hydro_site.register.progress import totals
from tests.register.importing.lists import LIST, bring, counts, well, workbook
from tests.register.support import SITE, decide, new_case, new_office, new_user, send


@pytest.fixture(autouse=True)
def listed(office):
    bring(office, LIST)


def test_a_second_import_updates_and_never_doubles(office):
    stamp = well("007").updated_at
    assert counts(bring(office, LIST)) == (0, 0, 2, 0) and well("007").updated_at == stamp
    changed = LIST.replace("B-2;Società Beta", "b-2;Gamma")
    assert counts(bring(office, changed, writes=False)) == (0, 1, 1, 0) and well("B-2").owner == "Società Beta"
    assert counts(bring(office, changed)) == (0, 1, 1, 0) and Well.objects.count() == 2
    assert well("B-2").changes.latest("pk").details["fields"] == {"owner": ["Società Beta", "Gamma"]}
    assert counts(bring(new_office("VEN"), LIST)) == (2, 0, 0, 0) and not list(totals.faults())


def test_blanks_and_halves_erase_nothing(office):
    text = "Codice;Proprietario;Via;Civico;Foglio;Mappale;Lat;Lon;Stato\n007;;Via Roma;;12;;;;-"
    assert counts(bring(office, text)) == (0, 0, 1, 0)
    for note in ("Cane", "Cancello", "Cane"):
        bring(office, f"Codice;Note\n007;{note}")
    assert well("007").note == "Cane\nCancello"


def test_a_code_that_lost_its_zeros(office):
    outcome = bring(office, workbook(["Codice", "Uso"], [7.0, "Irriguo"]), "a.xlsx")
    assert counts(outcome) == (0, 1, 0, 0) and "007" in outcome.first_findings(1)[0]["message"]
    assert counts(bring(office, "Codice;Uso\n7.0;Irriguo")) == (0, 0, 1, 0)
    assert counts(bring(office, "Codice;Proprietario\n7;Un altro")) == (0, 0, 0, 1)
    assert counts(bring(office, "Codice;Uso\n7;a\n07;b")) == (0, 0, 0, 2)
    assert counts(bring(office, "Codice;Uso\n7;a\n007;b")) == (1, 1, 0, 0)
    assert counts(bring(office, workbook(["Codice", "Uso"], [7, "c"]), "a.xlsx")) == (0, 0, 0, 1)


def test_a_former_code_finds_its_well(office):
    FormerCode.objects.create(office=office, well=well("B-2"), code_key="OLD")
    assert counts(bring(office, "Codice;Uso\nold;a")) == (0, 1, 0, 0) and well("B-2").use == "a"
    assert counts(bring(office, "Codice;Uso\nold;b\nB-2;c")) == (0, 0, 0, 2)


def test_a_state_only_rises_and_never_to_checked(office):
    bring(
        office, "Codice;Stato;Riduttore\n007;Verificato;1/2\nB-2;Da censire;\nC;Verificato;\nD;Adeguato;\nE;Adeguato?;"
    )
    states = dict(Well.objects.values_list("code", "state"))
    assert states == {"007": "fitted", "B-2": "surveyed", "C": "surveyed", "D": "fitted"}


def test_accepted_and_measured_figures_stay(office, owner, officer):
    case = new_case(owner, well_code="007", work_done="reducer", fitted_size_in=0.5, municipality="Codroipo")
    decide(send(case, office), officer, "accepted")
    assert (well("007").state, well("007").flow_before_ls) == ("fitted", 1)
    other = LIST.replace("1 1/4;90", "2;120")
    outcome = bring(office, other)
    assert counts(outcome) == (0, 0, 2, 0) and len(list(outcome.findings())) == 3
    assert (well("007").state, well("007").outlet_in, well("007").flow_before_ls) == ("fitted", 1, 1)

    bring(office, "Codice;Stato;Riduttore\nB-2;Adeguato;3/8")
    Measurement.objects.create(well=well("B-2"), day="2026-01-01", flow_ls=0.12, after_work=True)
    matching.refresh(well("B-2").pk, "", "Measured")
    assert counts(bring(office, "Codice;Portata (l/s)\nB-2;0,2")) == (0, 0, 1, 0) and well("B-2").state == "checked"


def test_an_interrupted_import_can_be_run_again(office, monkeypatch):
    text, save = "Codice;Uso\n" + "\n".join(f"P{n};a" for n in range(10)), store.save

    def fail_later(wells):
        save(wells)
        if wells[0].code == "P4":
            raise KeyboardInterrupt

    monkeypatch.setattr(merging, "BATCH", 4)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(store, "save", fail_later)
        bring(office, text)
    assert counts(bring(office, text)) == (6, 0, 4, 0) and not list(totals.faults())


def reopen(submission):
    chief = new_user(f"capo{User.objects.count()}", submission.office, Role.ADMINISTRATOR)
    workflow.reopen(submission, chief, "Errore", site_url=SITE)
    submission.refresh_from_db()


def said(outcome):
    return {(each["code"], each["column"]): each["message"] for each in outcome.findings()}


@pytest.mark.parametrize("state", ["Regolato", "Controllato"])
def test_an_older_export_does_not_bring_back_a_rejected_fitting(office, owner, officer, state):
    case = new_case(owner, well_code="007", work_done="reducer", fitted_size_in=0.5, municipality="Codroipo")
    submission = send(case, office)
    decide(submission, officer, "accepted")
    export = f"Codice;Stato;Diametro;Riduttore;Portata (l/s);Note\n007;{state};1;0,5;1;Cane"
    reopen(submission)
    workflow.review(submission, officer, "rejected", note="No", site_url=SITE)
    remarks = said(bring(office, export))
    assert len(remarks) == 4 and all("una pratica che non vale più" in each for each in remarks.values())
    kept = well("007")
    assert (kept.state, kept.outlet_in, kept.reducer_in, kept.flow_before_ls) == ("to_survey", 1.25, None, 1.5)
    assert kept.note == "Cane" and not said(bring(office, LIST))
    assert not said(bring(office, "Codice;Stato;Diametro\n007;Censito;2")) and well("007").outlet_in == 2


def test_an_older_export_does_not_bring_back_a_well_that_a_rejected_submission_made(office, owner, officer):
    submission = send(new_case(owner, work_done="reducer", fitted_size_in=0.5, municipality="Zoppola"), office)
    decide(submission, officer, "accepted")
    code = Well.objects.get(state="fitted").code
    export = f"Codice;Stato;Diametro;Riduttore\n{code};Regolato;1;0,5"
    assert counts(outcome := bring(office, export)) == (0, 0, 1, 0) and not said(outcome)
    reopen(submission)
    workflow.review(submission, officer, "rejected", note="No", site_url=SITE)
    assert counts(bring(office, export)) == (0, 0, 0, 1)
    reopen(submission)
    assert counts(bring(office, export)) == (0, 0, 1, 0) and well(code).state == "to_survey"


def test_generated_codes_and_totals_are_not_added(office):
    text = "Codice;Stato\nauto-FVG-2026-000008;Regolato\nTotale;\nTOTALE POZZI: 6;\nTotal 1;\nAUTOLAVAGGIO;"
    assert counts(bring(office, text)) == (2, 0, 0, 3)


def test_a_changed_half_is_remarked(office):
    assert not said(bring(office, "Codice;Mappale;Civico\n007;345;3"))
    assert set(said(bring(office, "Codice;Mappale;Civico\n007;12;13"))) == {("007", "Mappale"), ("007", "Civico")}
    assert (well("007").address, well("007").cadastral_reference) == ("Via Roma 3", "Fg. 12 mapp. 345")


def test_a_clash_of_codes(office):
    outcome = bring(office, "Codice;Proprietario;Comune;Foglio;Mappale\n007;Neri;Zoppola;3;4\nB-2;Neri;Bertiolo;3;5")
    assert counts(outcome) == (0, 1, 0, 1) and well("007").owner == "Azienda Alfa"
    assert "Società Beta" in said(outcome)["B-2", "Codice"]


@pytest.mark.parametrize("writes", [False, True])
def test_a_well_under_a_second_code(office, writes):
    text = "Codice;Lat;Lon\nB 2;45,9431;13,0552\nb2;;\nC;45,9431;13,0552\nD;45,95;13\nE;45,95;13"
    outcome = bring(office, text, writes=writes)
    assert counts(outcome) == (4, 0, 0, 1)
    assert set(said(outcome)) == {("B 2", "Codice"), ("b2", "Codice"), ("C", "Lat, Lon"), ("E", "Lat, Lon")}
