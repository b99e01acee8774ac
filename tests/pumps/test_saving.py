import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hydro_site.findings import Refused
from tests.pumps.cases import FLOW, NAMEPLATE, PRESSURE, REFERENCE, run, warnings

PLAUSIBLE = {**NAMEPLATE, "flow_m3h": 300, "head_m": 18, "new_pump_efficiency_pct": 86, "new_motor_efficiency_pct": 94}
KEPT = {"new_motor_efficiency_pct": None}


@pytest.mark.parametrize("name", [name for name, case in REFERENCE.items() if "expect" in case])
def test_reference_case(name):
    result = run(REFERENCE[name]["input"]).result
    for key, expected in REFERENCE[name]["expect"].items():
        assert result[key] == (expected if isinstance(expected, str) else pytest.approx(expected[0], abs=expected[1]))


@pytest.mark.parametrize(("power_kw", "years"), [(19.99, 15), (20, 25), (75, 25)])
def test_duration_changes_at_20_kw(power_kw, years):
    assert run(NAMEPLATE, motor_power_kw=power_kw).result["lifetime_years"] == years


@pytest.mark.parametrize(
    ("pump_type", "c"), [("ESOB", 130.27), ("ESCC", 130.77), ("ESCCi", 133.69), ("MS-V", 133.95), ("MSS", 128.79)]
)
def test_each_pump_type_has_its_own_constant(pump_type, c):
    result = run(REFERENCE["pump-multistage"]["input"], pump_type=pump_type).result
    assert result["old_pump_efficiency_pct"] == pytest.approx(67.19027 + 133.95 - c)


def test_hours_a_day_and_pressure_give_the_same_as_hours_a_year_and_head():
    other = run(NAMEPLATE, hours_per_year=None, hours_per_day=18, head_m=None, pressure_kpa=15 * 9.81 * 0.9982)
    assert other.result["saving_mwh"] == pytest.approx(run(NAMEPLATE).result["saving_mwh"])
    assert run(NAMEPLATE, hours_per_year=None, hours_per_day=10, days_per_year=220).result["hours_per_year"] == 2200


def test_a_kept_motor_leaves_only_the_pumps_gain():
    result = run(NAMEPLATE, **KEPT).result
    assert result["motor_kept"]
    ratio = result["new_energy_kwh_year"] / result["old_energy_kwh_year"]
    assert ratio == pytest.approx(result["old_pump_efficiency_pct"] / 88.1)


def test_a_new_motor_by_class_and_its_drive_follow_the_new_power():
    result = run(FLOW, **KEPT, new_motor_class="IE4", new_motor_power_kw=15).result
    assert result["new_motor_efficiency_pct"] == pytest.approx(93.3, abs=0.05)
    assert result["drive_efficiency_pct"] == pytest.approx(93.08, abs=0.01)
    assert result["lifetime_years"] == 15


@pytest.mark.parametrize(("points", "mei"), [(0, 0.4), (-4.51, 0.1), (-20, 0.1), (4.51 / 3, 0.5), (10, 0.7)])
def test_new_pumps_index_follows_the_regulations_constants(points, mei):
    minimum = run(PLAUSIBLE).result["old_pump_efficiency_pct"]
    assert run(PLAUSIBLE, new_pump_efficiency_pct=minimum + points).result["new_pump_mei"] == pytest.approx(mei)


def test_without_static_head_the_cube_law_holds():
    result = run(FLOW, static_pressure_kpa=0, required_flow_m3h=90, new_pump_efficiency_pct=None, **KEPT).result
    assert result["reduced_speed_rpm"] == pytest.approx(1500)
    assert result["new_power_kw"] * result["drive_efficiency_pct"] / 100 == pytest.approx(29.5 / 8)


def test_pressure_correction_takes_the_limiters_loss_off_and_finds_the_open_duty():
    result = run(PRESSURE, new_pressure_kpa=None, limiter_loss_kpa=110, static_pressure_kpa=100).result
    assert result["saving_mwh"] == pytest.approx(839.4254)
    free = result["points"][1]
    assert free["flow_m3h"] == pytest.approx(180 * ((560 - 100) / (210 + 140)) ** 0.5)
    assert free["pressure_kpa"] == pytest.approx(100 + 210 * (free["flow_m3h"] / 180) ** 2)


def test_makers_figures_override_the_curves():
    result = run(FLOW, new_pressure_kpa=300, new_speed_rpm=2500, shutoff_pressure_kpa=500, max_flow_m3h=200).result
    assert (result["new_pressure_kpa"], result["reduced_speed_rpm"]) == (300, 2500)
    assert (result["shutoff_pressure_kpa"], result["best_efficiency_flow_m3h"]) == (500, 150)


@pytest.mark.parametrize(("other_pct", "best"), [(78, "resize"), (70, "variable_speed")])
def test_remedies_are_compared_with_what_each_gives_alone(other_pct, best):
    result = run(FLOW, alternative_pump_efficiency_pct=other_pct).result
    alone = run(FLOW, remedy="resize", new_pump_efficiency_pct=other_pct).result
    assert [row["saving_mwh"] for row in result["remedies"]] == [result["saving_mwh"], alone["saving_mwh"]]
    assert result["best_remedy"] == best


def test_no_comparison_without_a_figure_for_the_smaller_pump():
    result = run(FLOW, poles=6, old_pump_efficiency_pct=75).result
    assert ([row["id"] for row in result["remedies"]], result["best_remedy"]) == (["variable_speed"], None)


def test_money_is_apart_from_the_creditable_saving():
    result = run(PRESSURE, electricity_price_per_kwh=0.2, investment=18000).result
    assert result["saving_mwh"] == run(PRESSURE).result["saving_mwh"]
    assert result["cost_saving_per_year"] == pytest.approx(0.2 * (147500 - 102730.6), abs=0.1)
    assert result["payback_years"] == pytest.approx(2.01, abs=0.005)


def test_a_loss_is_reported_as_it_is_and_never_pays_back():
    outcome = run(NAMEPLATE, new_pump_efficiency_pct=70, electricity_price_per_kwh=0.2, investment=1000, **KEPT)
    assert outcome.result["saving_mwh"] < 0
    assert outcome.result["payback_years"] is None
    assert ("positive_saving", "") in warnings(outcome)


def test_the_same_pump_again_saves_exactly_nothing():
    outcome = run(NAMEPLATE, poles=6, old_pump_efficiency_pct=88.1, **KEPT)
    assert outcome.result["saving_mwh"] == 0
    assert ("positive_saving", "") in warnings(outcome)


@pytest.mark.parametrize("base", [PLAUSIBLE, FLOW, PRESSURE])
def test_a_sound_case_has_no_warning(base):
    assert not warnings(run(base, new_motor_efficiency_pct=94))


@pytest.mark.parametrize(
    ("base", "changes", "expected"),
    [
        (PLAUSIBLE, {"head_m": 8}, ("regulation_scope", "high_specific_speed")),
        (PLAUSIBLE, {"head_m": 91}, ("regulation_scope", "high_head")),
        (PLAUSIBLE, {"flow_m3h": 5}, ("regulation_scope", "low_flow")),
        (PLAUSIBLE, {"pump_type": "MS-V", "poles": 2, "stages": 2, "head_m": 60}, ("regulation_scope", "high_flow")),
        (PLAUSIBLE, {"motor_power_kw": 15}, ("old_motor_load", "high")),
        (PLAUSIBLE, {"new_motor_efficiency_pct": 98.9}, ("new_motor_plausible", "high")),
        (PLAUSIBLE, {"new_motor_efficiency_pct": 80}, ("new_motor_plausible", "low")),
        (PLAUSIBLE, {"new_pump_efficiency_pct": 94}, ("new_pump_plausible", "high")),
        (PLAUSIBLE, {"new_pump_efficiency_pct": 80}, ("new_pump_mei", "")),
        (PLAUSIBLE, {"old_pump_efficiency_pct": 60}, ("old_pump_efficiency", "")),
        (PLAUSIBLE, {"speed_rpm": 2900}, ("rated_speed", "high")),
        (FLOW, {"measured_power_kw": 20}, ("measured_power", "")),
        (FLOW, {"measured_power_kw": 23.5}, ("measured_power", "too_efficient")),
        (FLOW, {"new_motor_power_kw": 11}, ("new_motor_load", "high")),
        (FLOW, {"required_flow_m3h": 50, "static_pressure_kpa": 0}, ("speed_reduction", "")),
        (FLOW, {"new_speed_rpm": 1600}, ("declared_speed", "")),
    ],
)
def test_warning(base, changes, expected):
    assert expected in warnings(run(base, **changes))


def test_values_of_the_other_method_are_reported_and_change_nothing():
    outcome = run(PLAUSIBLE, measured_power_kw=40, remedy="resize")
    assert outcome.result["saving_mwh"] == run(PLAUSIBLE).result["saving_mwh"]
    assert outcome.checks[-1].details == {"fields": ["remedy", "measured_power_kw"]}


@pytest.mark.parametrize(
    ("base", "changes", "field"),
    [
        (NAMEPLATE, {"poles": 6}, "old_pump_efficiency_pct"),
        (NAMEPLATE, {"pump_type": "MSS"}, "old_pump_efficiency_pct"),
        (NAMEPLATE, {"flow_m3h": 1, "head_m": 200}, "old_pump_efficiency_pct"),
        (NAMEPLATE, {"pressure_kpa": 150}, "pressure_kpa"),
        (NAMEPLATE, {"hours_per_year": None}, "hours_per_year"),
        (NAMEPLATE, {"new_pump_efficiency_pct": None}, "new_pump_efficiency_pct"),
        (NAMEPLATE, {"motor": "replace", **KEPT}, "new_motor_efficiency_pct"),
        (NAMEPLATE, {"new_motor_class": "IE4"}, "new_motor_class"),
        (NAMEPLATE, {"investment": 5000}, "electricity_price_per_kwh"),
        (FLOW, {"measured_power_kw": None}, "measured_power_kw"),
        (FLOW, {"required_flow_m3h": 180}, "required_flow_m3h"),
        (FLOW, {"static_pressure_kpa": None}, "static_pressure_kpa"),
        (FLOW, {"static_pressure_kpa": 421}, "static_pressure_kpa"),
        (FLOW, {"shutoff_pressure_kpa": 420}, "shutoff_pressure_kpa"),
        (FLOW, {"new_shutoff_pressure_kpa": 200}, "new_shutoff_pressure_kpa"),
        (FLOW, {"best_efficiency_flow_m3h": 90}, "best_efficiency_flow_m3h"),
        (FLOW, {"max_flow_m3h": 170}, "max_flow_m3h"),
        (FLOW, {"new_speed_rpm": 3100}, "new_speed_rpm"),
        (FLOW, {"new_speed_rpm": 900, "new_pump_efficiency_pct": None}, "new_pump_efficiency_pct"),
        (PRESSURE, {"new_pressure_kpa": 420}, "new_pressure_kpa"),
        (PRESSURE, {"new_pressure_kpa": None}, "limiter_loss_kpa"),
        (PRESSURE, {"new_pressure_kpa": None, "limiter_loss_kpa": 420}, "limiter_loss_kpa"),
    ],
)
def test_refusal_names_the_field(base, changes, field):
    with pytest.raises(Refused) as refusal:
        run(base, **changes)
    assert [problem.field for problem in refusal.value.problems] == [field]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(flow=st.floats(0.1, 179.9), static=st.floats(0, 420), shutoff=st.floats(421, 2000))
def test_the_slowed_pump_meets_the_system_at_the_flow_needed(flow, static, shutoff):
    result = run(FLOW, required_flow_m3h=flow, static_pressure_kpa=static, shutoff_pressure_kpa=shutoff).result
    ratio = result["speed_ratio"]

    def at(name, flow):
        (curve,) = (row for row in result["curves"] if row["id"] == name)
        return curve["a"] * flow**2 + curve["b"] * flow + curve["c"]

    assert 0 < ratio < 1
    assert at("slowed_pump", flow) == pytest.approx(at("system", flow))
    assert at("old_pump", flow / ratio) * ratio**2 == pytest.approx(result["new_pressure_kpa"])
    assert 0 < at("slowed_efficiency", flow) <= result["best_efficiency_pct"] + 1e-9
    json.dumps(result, allow_nan=False)
