"""The station's verdict is deserved, and says what it leaves out."""

import pytest
from django.utils import translation

from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.report import report_html
from hydro_site.findings import Refused
from sewer.station.calculators import STATION
from tests.sewer.station.stations import STRUCTURE, TIRRENIA, profile, run

SOUND = {
    **{"inflow_ls": 10, "pump_flow_ls": 12, "duty_pumps": 1, "standby_pumps": 1, "starts_per_hour": 10},
    **{"main_length_m": 300, "main_outer_diameter_mm": 160, "main_wall_mm": 9.5, "main_roughness_mm": 0.1},
    **{"main_pressure_class_bar": 10, "main_elastic_modulus_mpa": 900, "static_head_m": 12, "stop_time_s": 8},
}


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def test_a_sound_station_raises_no_alarm():
    assert calculate(STATION, SOUND).answer.endswith("Every check that was made is met.")


def test_the_answer_says_which_point_needs_attention():
    assert calculate(STATION, SOUND | {"low_inflow_ls": 0.2}).answer.endswith("needs attention: retention time.")


def test_no_inflow_is_refused():
    with pytest.raises(Invalid):
        calculate(STATION, SOUND | {"inflow_ls": 0})
    with pytest.raises(Refused):
        run(inflow_ls=0)


@pytest.mark.parametrize(
    ("changes", "check"),
    [
        ({"inflow_ls": 0.01}, "small_flow"),
        ({"inflow_ls": 0.01, "pump_flow_ls": 0.012}, "small_flow"),
        ({"main_length_m": 1.2}, "short_length"),
        ({"main_length_m": 10}, "rise_above_length"),
        ({"main_profile": profile((0, 100), (20, 0), (300, 112))}, "rise_above_length"),
        ({"riser_diameter_mm": 16}, "small_bore"),
        ({"riser_diameter_mm": 160}, "nominal_bore"),
        ({"main_roughness_mm": 0.0001}, "low_roughness"),
        ({"main_pressure_class_bar": 100}, "high_class"),
        ({"main_wall_mm": 0.95}, "thin_wall"),
        ({"static_head_m": 110, "main_pressure_class_bar": 16}, "wall_class"),
    ],
)
def test_doubtful_data_warns(changes, check):
    calculation = calculate(STATION, SOUND | {"stop_time_s": None} | changes)
    found = [each for each in calculation.checks if each.id == check]
    assert found
    assert all(each.status == "warn" and calculation.message(each) for each in found)


def test_a_typed_flow_does_not_hide_a_broken_limit():
    assert run()[1]["main_flow"] == "fail"
    assert run(main_pressure_class_bar=16)[1]["main_flow"] == "warn"
    assert run(main_pressure_class_bar=16, max_surge_bar=5)[1]["main_flow"] == "fail"


def test_a_class_broken_by_all_the_pumps_is_never_called_kept(undrawn):
    calculation = calculate(STATION, TIRRENIA)
    assert "With all the duty pumps running, the main's pressure class is exceeded." in calculation.answer
    assert "The class is not exceeded" not in report_html(calculation)


def test_only_a_trip_that_holds_without_power_clears_the_downsurge(undrawn):
    brisk = SOUND | {"pump_flow_ls": 18}
    one_of_two_pumps = {"duty_pumps": 2, "main_flow_ls": 18}
    statuses = [
        next(check.status for check in calculate(STATION, brisk | changes).checks if check.id == "downsurge")
        for changes in ({}, {"stop_time_s": None}, {"stop_time_s": 0}, one_of_two_pumps)
    ]
    assert statuses == ["pass", "warn", "warn", "warn"]
    assert "rests on the estimated stopping time" in report_html(calculate(STATION, brisk))


def test_the_scope_follows_the_data_given(undrawn):
    bare, built = calculate(STATION, TIRRENIA), calculate(STATION, TIRRENIA | STRUCTURE)
    assert report_html(bare).count("as the structure is not given") == 1
    assert not any("uplift" in phrase for phrase in [*built.scope.unchecked, *bare.scope.defaults])
    assert any("uplift" in phrase for phrase in built.scope.defaults)
    assert not any("efficiency" in phrase or "local losses" in phrase for phrase in built.scope.defaults)
