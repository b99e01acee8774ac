from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hydro_site.cases.calculation import calculate
from hydro_site.cases.report import report_html, report_pdf
from hydro_site.findings import Check
from hydro_site.intake.pictures import data_uri
from tests.support import pdf_pages, picture
from wells.calculators import WELL
from wells.services import reducer, well

JET = {"outlet_diameter_in": 1, "current_flow_ls": 1, "target_flow_ls": 0.6}
HOUSE = WELL.examples[0].load()


def finding(calculation, check_id):
    (check,) = (check for check in calculation.checks if check.id == check_id)
    return check.status, calculation.message(check)


def test_a_size_that_misses_by_real_bores_warns_and_the_nearer_one_is_offered():
    found = calculate(WELL, JET | {"current_flow_ls": 1.5, "target_flow_ls": 0.2})
    status, message = finding(found, "near_target")
    assert (status, found.result["commercial_size_in"], found.result["nearer_size_in"]) == ("warn", 0.375, 0.25)
    assert "0,32" in message and "riduttore da ¼″" in message
    assert found.answer == "Montare un riduttore da ⅜″. Da controllare: portata lasciata rispetto all'obiettivo."


@given(st.sampled_from(reducer.TABLE_OUTLETS_IN), st.floats(0.005, 0.99))
def test_a_pass_is_near_by_both_estimates_and_an_offer_is_nearer(outlet, ratio):
    outcome = well.calculate(well.Well(outlet, 1.0, target_flow_ls=ratio))
    result, (check,) = outcome.result, [check for check in outcome.checks if check.id == "near_target"]
    misses = [abs(result[name] - ratio) for name in ("expected_flow_ls", "real_bore_flow_ls")]
    if check.status == "pass":
        assert max(misses) <= ratio * 0.250001 and result["nearer_size_in"] is None
    elif result["nearer_size_in"]:
        assert result["nearer_size_in"] < outlet and abs(result["nearer_size_flow_ls"] - ratio) < misses[1]
        assert result["nearer_size_in"] in [row["size_in"] for row in result["sizes"]]


@pytest.mark.parametrize(("outlet", "target"), [(0.75, 0.06), (2, 0.76)])
def test_no_larger_size_is_advised_where_real_bores_leave_enough(outlet, target):
    found = calculate(WELL, JET | {"outlet_diameter_in": outlet, "target_flow_ls": target})
    assert found.result["expected_flow_ls"] < 0.75 * target < found.result["real_bore_flow_ls"]
    status, message = finding(found, "near_target")
    assert status == "warn" and "misurata dopo il montaggio" in message and "misura superiore" not in message


@pytest.mark.parametrize(
    "data",
    [
        JET,
        HOUSE,
        HOUSE | {"target_flow_ls": 0.55},
        JET | {"target_flow_ls": 1.7},
        JET | {"use": "ornamental", "measured_flow_ls": 0},
    ],
)
def test_a_sound_well_raises_no_alarm(data):
    assert calculate(WELL, data).status == "pass"


def test_a_jet_trimmed_to_the_target_passes_its_measurement():
    found = calculate(WELL, JET | {"target_flow_ls": 0.4, "measured_flow_ls": 0.4})
    assert [finding(found, name)[0] for name in ("near_target", "measured_flow")] == ["warn", "pass"]


@pytest.mark.parametrize(
    ("data", "check_id", "words"),
    [
        (JET | {"target_flow_ls": 36}, "target_plausible", "portata da lasciare"),
        (JET | {"target_flow_ls": 2.5}, "target_plausible", "portata da lasciare"),
        (HOUSE | {"bucket_litres": 1, "fill_times_s": [0.2]}, "timing_length", "a mano"),
        (HOUSE | {"target_flow_ls": 1.9}, "target_plausible", "apparecchi"),
        (JET | {"current_flow_ls": 30}, "jet_plausible", "portata attuale sia in l/s"),
        (HOUSE | {"fill_times_s": [0.5]}, "jet_plausible", "in secondi"),
        (JET | {"outlet_diameter_in": 12, "target_flow_ls": 1}, "outlet_runs_full", "in pollici"),
        (JET | {"measured_flow_ls": 34}, "measured_flow", "non in l/min"),
        (JET | {"measured_flow_ls": 0}, "measured_flow", "valvola"),
    ],
)
def test_a_doubtful_value_is_named(data, check_id, words):
    status, message = finding(calculate(WELL, data), check_id)
    assert status == "warn" and words in message


def test_a_flow_that_grew_after_fitting_is_not_summed():
    assert calculate(WELL, JET | {"measured_flow_ls": 34}).facts.water_saved_m3_year is None


def test_the_scope_names_what_bears_on_the_case(undrawn):
    house = calculate(WELL, HOUSE)
    assert [phrase.split(" (")[0] for phrase in house.scope.defaults] == ["unità di carico"]
    assert "la portata dopo il montaggio" in report_html(house)
    measured = calculate(WELL, HOUSE | {"target_flow_ls": 0.5, "measured_flow_ls": 0.5}).scope
    assert not measured.defaults and "la portata dopo il montaggio" not in measured.unchecked


def test_a_warning_stored_by_method_1_still_reads():
    old = replace(calculate(WELL, JET), checks=[Check("near_target", "warn", value=1, limit=0.6, reason="high")])
    assert finding(old, "near_target")[1].endswith("Va regolata con la valvola.")


def test_a_report_full_of_warnings_is_still_three_pages():
    pipe = {"well_bore_mm": 35, "well_length_m": 200, "well_strickler": 60, "measured_flow_ls": 12}
    site = dict.fromkeys(["owner", "address", "cadastral_reference", "subject", "client", "place", "author"], "Testo")
    photo = data_uri(picture((1200, 1600)), "image/jpeg")
    site |= {"latitude": 45.9, "longitude": 12.7, "photos": [photo] * 4, "logo": photo}
    found = calculate(WELL, HOUSE | site | pipe | {"fill_times_s": [6, 9], "target_flow_ls": 0.13})
    assert sum(check.status == "warn" for check in found.checks) >= 4
    assert len(pdf_pages(report_pdf(found))) <= 3


def test_no_size_is_spoken_of_where_none_is_chosen(undrawn):
    found = calculate(WELL, {"outlet_diameter_in": 1.25, "current_flow_ls": 1.6, "target_flow_ls": 1.35})
    status, message = finding(found, "near_target")
    assert status == "pass" and message.startswith("Senza riduttore")
    assert "dalla misura scelta" not in report_html(found)
