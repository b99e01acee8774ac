from datetime import date

import pytest

from hydro_site.register import verification, workflow
from hydro_site.register.inventory import editing, matching, standing, store
from hydro_site.register.inventory.models import Visit, Well
from tests.register.inventory.support import HERE, M3_A_YEAR, WORK, north, now, visit_of
from tests.register.support import SITE, decide

LATER, EARLIER = date(2026, 5, 1), date(2026, 1, 1)


def values(well):
    return Well.objects.values(*standing.FIELDS).get(pk=well.pk)


def test_only_an_accepted_statement_of_work_fits_a_well(listed, sent, officer, administrator, intact):
    well = listed(owner="Rossi", flow_before_ls=3.0, **HERE)
    own, submission = values(well), sent(well_code="P-1", owner="Neri", address="via Roma 1", **north(50), **WORK)
    assert values(well) == own
    decide(submission, officer, "accepted")
    assert values(well) == own | {
        "state": "fitted",
        "use": "domestic",
        "address": "via Roma 1",
        "outlet_in": 1,
        "reducer_in": 0.5,
        "flow_before_ls": 1,
        "flow_after_ls": 0.2,
        "estimated_saving_m3_year": pytest.approx(0.75 * M3_A_YEAR),
        "measured_saving_m3_year": pytest.approx(0.8 * M3_A_YEAR),
    }
    workflow.reopen(submission, administrator, "Errore", site_url=SITE)
    assert values(well) == own


def test_a_survey_saves_nothing_and_never_undoes_a_fitting(listed, sent, officer, intact):
    well = listed()
    decide(sent(well_code="P-1", measured_flow_ls=0.2), officer, "accepted")
    assert (now(well).state, now(well).flow_after_ls, now(well).estimated_saving_m3_year) == ("surveyed", None, None)
    decide(sent(well_code="P-1", **WORK), officer, "accepted")
    fitted = values(well)
    decide(sent(well_code="P-1", current_flow_ls=0.25), officer, "accepted")
    assert values(well) == fitted


@pytest.mark.parametrize(
    ("work", "estimate", "measured"),
    [
        ({"fitted_size_in": 0.75, "measured_flow_ls": None}, 1 - 0.75**2, None),
        ({"measured_flow_ls": 1.5}, 0.75, 0),
        ({"work_done": "valve", "fitted_size_in": None}, 0.8, 0.8),
        ({"work_done": "shut", "fitted_size_in": None, "measured_flow_ls": None}, 1, None),
    ],
)
def test_the_saving_is_that_of_the_work_done(sent, officer, intact, work, estimate, measured):
    well = visit_of(decide(sent(**WORK | work), officer, "accepted")).well
    assert well.estimated_saving_m3_year == pytest.approx(estimate * M3_A_YEAR)
    assert well.measured_saving_m3_year == (measured and pytest.approx(measured * M3_A_YEAR))


@pytest.mark.parametrize(
    ("work", "day", "flow", "state"),
    [
        ({}, LATER, 0.31, "checked"),
        ({}, LATER, 0.32, "fitted"),
        ({}, EARLIER, 0.25, "fitted"),
        ({"measured_flow_ls": 0.9}, LATER, 0.9, "fitted"),
        ({"fitted_size_in": 0.95}, LATER, 0.99, "fitted"),
        ({"work_done": "shut", "fitted_size_in": None, "measured_flow_ls": 0}, LATER, 0.05, "fitted"),
        ({"work_done": "shut", "fitted_size_in": None, "measured_flow_ls": 0}, LATER, 0, "checked"),
    ],
)
def test_a_well_is_checked_by_a_flow_that_bears_the_fitting_out(sent, officer, intact, work, day, flow, state):
    well = visit_of(decide(sent(**WORK | work), officer, "accepted")).well
    editing.measure(well, day, flow, "", officer)
    assert now(well).state == state
    assert now(well).measured_saving_m3_year == pytest.approx((1 - flow if day == LATER else flow - 0.2) * M3_A_YEAR)


def test_the_latest_measurement_decides_and_only_while_the_work_stands(sent, officer, administrator, desk, intact):
    submission = sent(**WORK)
    page = (well := visit_of(submission).well).get_absolute_url()
    for _twice in range(2):
        desk.post(page, {"flow_ls": "0,25", "day": "2026-05-01"})
    assert (now(well).state, now(well).flow_after_ls, well.measurements.count()) == ("to_survey", None, 1)
    decide(submission, officer, "accepted")
    assert now(well).state == "checked"
    desk.post(page, {"flow_ls": "0.9", "day": "2026-06-01"})
    assert now(well).state == "fitted" and "does not bear the fitting out" in desk.get(page).text
    desk.post(f"{page}measurements/{well.measurements.latest('pk').pk}/withdraw/")
    assert now(well).state == "checked"
    for wrong in ({"flow_ls": "-1"}, {"flow_ls": "nan"}, {"day": "2199-01-01"}, {"flow_ls": ""}):
        assert desk.post(page, {"flow_ls": "0.2", "day": "2026-06-01"} | wrong).status_code == 422
    workflow.reopen(submission, administrator, "Errore", site_url=SITE)
    assert (now(well).state, now(well).measured_saving_m3_year) == ("to_survey", None)


def test_a_well_fitted_by_the_offices_hand_is_checked_only_against_known_figures(listed, officer, intact):
    well = listed()
    editing.measure(well, EARLIER, 1.0, "", officer)
    assert (now(well).state, now(well).flow_before_ls) == ("surveyed", 1)
    editing.edit(well, {"state": "fitted"}, officer)
    editing.measure(well, LATER, 0.25, "", officer)
    assert now(well).state == "fitted"
    editing.edit(well, {"outlet_in": 1.0, "reducer_in": 0.5}, officer)
    assert (now(well).state, now(well).estimated_saving_m3_year) == ("checked", 0.75 * M3_A_YEAR)
    editing.edit(well, {"reducer_in": 0.25}, officer)
    assert (now(well).state, now(well).estimated_saving_m3_year) == ("fitted", 15 / 16 * M3_A_YEAR)


def test_what_the_office_writes_meanwhile_survives_the_undoing(listed, sent, officer, administrator, intact):
    well = listed()
    submission = decide(sent(well_code="P-1", owner="Neri", **HERE, **WORK), officer, "accepted")
    editing.edit(well, north(30), officer)
    with pytest.raises(workflow.Refusal) as refusal:
        editing.edit(well, {"state": "exempt"}, officer)
    assert refusal.value.field == "state"
    well = now(well)
    well.state, well.owner = "surveyed", "Rossi"
    matching.settle([well])
    store.save([well])
    assert now(well).state == "fitted"
    workflow.reopen(submission, administrator, "Errore", site_url=SITE)
    assert values(well).items() >= ({"state": "surveyed", "owner": "Rossi", "outlet_in": None} | north(30)).items()


@pytest.mark.parametrize(
    ("tamper", "said"),
    [
        (lambda: Well.objects.update(state="checked"), "differs from its submissions and measurements in state"),
        (lambda: Visit.objects.update(flow_after_ls=0.01), "differs from the frozen case in flow_after_ls"),
        (lambda: Visit.objects.all().delete(), "missing from the inventory"),
        (lambda: Visit.objects.update(well=None), "has no well"),
        (lambda: Well.objects.update(code="P-7"), "cannot be found by its code"),
    ],
)
def test_verify_finds_what_was_changed_behind_its_back(sent, officer, tamper, said):
    decide(sent(**WORK), officer, "accepted")
    tamper()
    assert said in "\n".join(verification.faults())
