import pytest

from hydro_site.register.importing import merging
from hydro_site.register.inventory import matching, store
from hydro_site.register.inventory.models import FormerCode, Measurement, Well
from hydro_site.register.progress import totals
from tests.register.importing.lists import LIST, bring, counts, well, workbook
from tests.register.support import decide, new_case, new_office, send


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
